#include "unit/points/experiment_text.h"

namespace throng {
namespace {

Experiment study_with_table(const std::string& table) {
  const Scratch scratch;
  return Experiment::parse(room_text + "[design]\nmethod = 'table'\nfile = 't.csv'",
                           scratch.write("t.csv", table).replace_filename("s.toml"));
}

TEST(DesignTable, ReadsWhatSpreadsheetsSave) {
  const std::string plain =
      "model.k_s,exits.door.width,model.may_stay,model.choice\n1.5,2,true,best\n0.125,3,false,"
      "sample\n";
  const Experiment expected = study_with_table(plain);
  EXPECT_EQ(expected.requested(1), (std::vector<Scalar>{0.125, 3.0, false, std::string("sample")}));
  for (const char* saved :
       {"\xEF\xBB\xBFMy "
        "points;;;\r\n;;;\r\nModel.K_S;EXITS.DOOR.WIDTH;model.may_stay;model.choice\r\n"
        "1,5;2;TRUE;Best\r\n;;;\r\n0,125;3,0;FALSE;sample\r\n\r\n",
        "sep=;\nmodel.k_s;exits.door.width;model.may_stay;model.choice;\n1.5;2;1;best;\n1.25E-1;3;"
        "0;sample;",
        "model.k_s\texits.door.width\tmodel.may_stay\tmodel.choice\r1.5\t2\tTrue\tbest\r."
        "125\t3\tFalse\tsample",
        "\"\",\"model.k_s\", \"exits.door.width\" ,model.may_stay,model.choice\n"
        "0,\"1,5\", 2 ,true,best\n# a note\n1,\"0,125\",3,false,\"sample\"\n"}) {
    EXPECT_EQ(study_with_table(saved).inputs(), expected.inputs()) << saved;
  }
  EXPECT_EQ(study_with_table("model.k_s\n1,5\n2,125\n").requested(1)[0], Scalar(2.125));
  EXPECT_EQ(study_with_table("model.k_s\n1.125\n").requested(0)[0], Scalar(1.125));
  EXPECT_EQ(study_with_table("crowds.all.count,model.k_s\n2.000,1.000\n").requested(0)[0],
            Scalar(2.0));
  EXPECT_EQ(compare(expected, study_with_table(plain + "3,1,true,best")).relation,
            StudyComparison::Relation::extension);
  const Experiment mixed = study_with_table(
      "crowds.all.speed,plan.room\n0.5,\"[9, 9]\"\n\"{uniform=[0.5,1]}\",\"[8,8]\"");
  EXPECT_EQ(Experiment::from_inputs(mixed.inputs()).inputs(), mixed.inputs());
}

TEST(DesignTable, NamesTheCauseWhereItIsWrongOrAmbiguous) {
  for (const auto& [table, says] : std::vector<std::pair<std::string, std::string>>{
           {"model.k_s;model.k_d\n1.234;1\n", "t.csv:2: 1.234 is ambiguous"},
           {"crowds.all.count\n20\n2.000\n", "t.csv:3: 2.000 is ambiguous"},
           {"model.k_s\tcrowds.all.count\n1\t3.000\n", "t.csv:2: 3.000 is ambiguous"},
           {"model.k_s\n1,234\n", "t.csv:2: 1,234 is ambiguous"},
           {"model.k_s;model.k_d\n1.5;1\n2;0,5\n", "t.csv:3: 0,5 has a comma"},
           {"model.k_s,model.k_d\n1,5,0,5\n", "t.csv:2: column 3 has a value but no heading"},
           {"model.k_s,model.frictoin\n1,1\n",
            "t.csv:1: model.frictoin: unknown key\n  Did you mean friction?"},
           {"model.frictoin\n1\n", "Did you mean friction?"},
           {"model.k_s,model.k_d\n1,\n", "t.csv:2: model.k_d: the cell is empty"},
           {"model.friction\n\n0.5\n1.5\n", "t.csv:4: model.friction: 1.5 is not allowed"},
           {"model.friction\n#N/A\n", "t.csv:2: model.friction"},
           {"model.k_s,model.k_s\n1,1\n", "varies already"},
           {"model.k_s\n\"1\n", "never closed"},
           {"model.k_s\n", "no rows"},
           {"model.k_s,note\n1,x\n", "t.csv:1: note: heads a column, but is no dotted key"},
           {"model.k_s;model.k_d\n1.250,5;1\n", "no mark for thousands"},
           {"1,2\n", "no row names the columns"},
           {"", "no row names the columns"}}) {
    const std::string& text = table;
    EXPECT_TRUE(has(message_of([&] { study_with_table(text); }), says));
  }
}

}  // namespace
}  // namespace throng
