#include <algorithm>
#include <set>

#include "unit/study/study_text.h"
#include "values/words.h"

namespace throng {
namespace {

using Relation = StudyComparison::Relation;

const std::string swept_text =
    room_text + "[sweep]\n'model.k_s' = [1, 2]\n'model.friction' = [0, 0.3]\n";

std::string designed_text(const std::string& method) {
  return room_text + "[design]\nmethod = '" + method + R"('
samples = 8
[design.factors]
"model.k_s" = { loguniform = [1, 5] }
"exits.door.width" = { choice = [2, 3, 4] }
"crowds.all.count" = { integers = [10, 30] }
"model.k_d" = { normal = [0, 1] }
"model.choice" = { choice = ["sample", "best"] }
)";
}

Relation relation(const std::string& text, const Sets& before, const Sets& after) {
  return compare(study_of(text, before), study_of(text, after)).relation;
}

void expect_rebuilt(const Study& study) {
  const Study rebuilt = Study::from_inputs(study.inputs());
  EXPECT_EQ(rebuilt.inputs(), study.inputs());
  EXPECT_EQ(rebuilt.survey().exit_names, study.survey().exit_names);
  ASSERT_EQ(rebuilt.run_count(), study.run_count());
  for (std::uint64_t point = 0; point < study.point_count(); ++point) {
    EXPECT_EQ(rebuilt.identity(point), study.identity(point));
    EXPECT_EQ(rebuilt.effective(point), study.effective(point));
    EXPECT_EQ(rebuilt.seed({point, 1}), study.seed({point, 1}));
  }
}

TEST(Inputs, DoNotDependOnLayoutOrOnWhereAValueWasGiven) {
  const Study tidy = study_of(room_text + "[model]\nk_s = 3\nfriction = 0.5");
  const Study untidy = Study::parse(R"(# The same.
model = { friction = 5e-1, k_s = 1 }
"crowds.all.count" = 2_0.0
units = 'grid'
exits.door = { width = 2.0, wall = "north" }
[record]
[plan]
room = [ 10.0,
         8, ]
)",
                                    "other.toml", {{"model.k_s=3.0"}, 3});
  EXPECT_EQ(untidy.inputs().settings, tidy.inputs().settings);
}

TEST(Inputs, RebuildTheStudyWithNoOtherFile) {
  std::optional<Study> study;
  {
    const Scratch scratch;
    scratch.write("a.txt", "#E#\n#.#\n#.#\n###\n");
    scratch.write("b.txt", "###\n#.#\n#.#\n#E#\n");
    scratch.write("field.csv", "0,0,0\n0,1,0\n0,2,0\n0,0,0\n");
    scratch.write("t.csv", "model.k_s;model.preset;model.k_d\n1,5;attraction;0\n2;classic;1\n");
    study = Study::load(scratch.write("s.toml", R"(units = "grid"
title = "a \"quoted\"\n\\ \u0001 title"
plan.file = "a.txt"
crowds.all = { count = 1, area = [1, 1, 1, 2] }
run = { seeds = 2, master_seed = 9007199254740993 }
design = { method = "table", file = "t.csv" }
[exits.exit_1]
[variants."1.5 m"]
model.field_file = "field.csv"
[variants.south]
plan.file = "b.txt"
crowds.all.area.y = 2
[variants.plain]
)"),
                        {{"model.k_d=0.5"}});
  }
  EXPECT_EQ(study->inputs().files.size(), 4U);
  EXPECT_EQ(study->setup(0).scenario.field.kind, FieldKind::file);
  EXPECT_EQ(study->setup(0).scenario.rules.k_d, 0.5);
  EXPECT_TRUE(has(study->inputs().settings, "9007199254740993"));
  expect_rebuilt(*study);
  expect_rebuilt(
      study_of(swept_text, {"model.k_s=4", "sweep.exits.door.at={from=0, to=1, step=0.5}"}));
  for (const char* method : {"sobol", "morris", "lhs", "random"}) {
    expect_rebuilt(study_of(designed_text(method)));
  }
}

TEST(Inputs, PinDefaultsAndPresetsAgainstLaterVersions) {
  const Study today = study_of(room_text, {"model.preset=attraction"});
  for (const auto& [now, then] : {std::pair("\"model.decay\" = 0.8", "\"model.decay\" = 0.7"),
                                  std::pair("\"model.k_s\" = 2", "\"model.k_s\" = 7")}) {
    StudyInputs inputs = today.inputs();
    inputs.settings.replace(inputs.settings.find(now), std::string(now).size(), then);
    const Study earlier = Study::from_inputs(inputs);
    const Rules rules = earlier.setup(0).scenario.rules;
    EXPECT_TRUE(rules.decay == 0.7 || rules.k_s == 7);
    const StudyComparison comparison = compare(earlier, today);
    EXPECT_EQ(comparison.relation, Relation::different);
    EXPECT_TRUE(has(join(comparison.differences, "\n"), "7, is now"));
  }
}

TEST(Compare, MoreOfTheSameIsAnExtension) {
  EXPECT_EQ(relation(swept_text, {}, {"model.decay=0.3"}), Relation::same);
  EXPECT_EQ(relation(swept_text, {}, {"sweep.model.k_s={from=1, to=2, step=1}"}), Relation::same);
  EXPECT_EQ(relation(swept_text, {}, {"run.seeds=4"}), Relation::extension);
  EXPECT_EQ(relation(swept_text, {}, {"sweep.model.k_s=[0.5, 1, 1.5, 2]"}), Relation::extension);
  EXPECT_EQ(relation(swept_text, {}, {"sweep.model.decay=[0.1, 0.3]"}), Relation::extension);
  EXPECT_EQ(relation(swept_text, {"model.k_s=2"}, {}), Relation::extension);
  for (const char* method : {"sobol", "morris", "random"}) {
    EXPECT_EQ(relation(designed_text(method), {}, {"design.samples=16"}), Relation::extension);
    EXPECT_EQ(relation(designed_text(method), {}, {"design.samples=4"}), Relation::different);
  }
  EXPECT_EQ(relation(designed_text("sobol"), {}, {"design.second_order=true"}),
            Relation::extension);
}

TEST(Compare, AnyOtherChangeIsShown) {
  for (const auto& [change, shown] : std::vector<std::pair<std::string, std::string>>{
           {"model.decay=0.4", "model.decay: was not given, is now 0.4"},
           {"run.seeds=2", "run.seeds: was 3, is now 2"},
           {"run.master_seed=2", "run.master_seed"},
           {"run.max_time=99", "run.max_time"},
           {"model.k_s=1", "sweep.model.k_s: was [1, 2], is now [1]"},
           {"exits.door.wall=east", "was \"north\", is now \"east\""},
           {"crowds.all.area=[0, 0, 9, 8]", "crowds.all.area"},
           {"record.series=['inside']", "record.series"},
           {"record.exit_times=true", "record.exit_times"},
           {"run={min_seeds=2, precision={metric='steps', tolerance=1}}", "run.precision.metric"},
           {"title=Other", "title"}}) {
    const StudyComparison comparison =
        compare(study_of(swept_text), study_of(swept_text, {change}));
    EXPECT_EQ(comparison.relation, Relation::different) << change;
    EXPECT_TRUE(has(join(comparison.differences, "\n"), shown));
  }
  const std::string latin = designed_text("lhs");
  EXPECT_TRUE(
      has(compare(study_of(latin), study_of(latin, {"design.samples=16"})).differences.back(),
          "does not nest"));
  const std::string pillar = "obstacles.a={area=[4, 4, 1, 1]}";
  EXPECT_EQ(relation(room_text, {pillar}, {pillar, "model.static_field=straight"}),
            Relation::different);
}

TEST(Compare, AChangedPlanFileIsAnotherStudy) {
  const Scratch scratch;
  const auto with_plan = [&](const std::string& rows) {
    scratch.write("p.txt", rows);
    return Study::load(
        scratch.write("s.toml", "units = 'grid'\nplan.file = 'p.txt'\ncrowds.a.count = 1"));
  };
  const StudyComparison comparison = compare(with_plan("E..\n"), with_plan("E.#\n"));
  EXPECT_EQ(comparison.relation, Relation::different);
  EXPECT_TRUE(has(comparison.differences.at(0), "p.txt: the file has changed, from byte 3"));
}

TEST(Identity, TellsAllPointsOfASweepApart) {
  const Study study =
      study_of(room_text, {"sweep.model.k_s=[0, 1, 2]", "sweep.model.k_d=[0, 1, 2]",
                           "sweep.plan.room=[[8, 10], [10, 8]]", "sweep.model.k_p=[0, 1]"});
  std::set<std::uint64_t> identities;
  for (std::uint64_t point = 0; point < 36; ++point) identities.insert(study.identity(point));
  EXPECT_EQ(identities.size(), 36U);
}

TEST(Factors, ChoicesGetEqualSharesAndRowsOfASampleShareSeeds) {
  const Study sobol =
      study_of(designed_text("sobol"), {"design.samples=256", "sweep.model.decay=[0.1, 0.2]"});
  ASSERT_EQ(sobol.point_count(), 2 * 256 * 7U);
  EXPECT_EQ(sobol.seed({7, 1}), sobol.seed({13, 1}));
  EXPECT_NE(sobol.seed({7, 1}), sobol.seed({14, 1}));
  EXPECT_EQ(sobol.seed({7, 1}), sobol.seed({256 * 7 + 7, 1}));
  const std::vector<double> widths = column_of(sobol, 2);
  for (const double width : {2, 3, 4}) {
    int count = 0;
    for (std::size_t sample = 0; sample < 256; ++sample)
      count += widths[7 * sample] == width ? 1 : 0;
    // Each of 256 strata holds one point, and a third cuts through at most two.
    EXPECT_NEAR(count, 256 / 3.0, 1.5);
  }
  EXPECT_EQ(sobol.setup(100).scenario.plan->exits[0].width, widths[100]);
  const std::vector<double> latin =
      column_of(study_of(designed_text("lhs"), {"design.samples=99"}), 1);
  EXPECT_EQ(std::count(latin.begin(), latin.end(), 3), 33);
}

TEST(Factors, MorrisLevelsSpanTheWholeRange) {
  const Study study = study_of(designed_text("morris"), {"design.samples=20"});
  const auto levels = [&](std::size_t key) {
    const std::vector<double> values = column_of(study, key);
    return std::set<double>(values.begin(), values.end());
  };
  EXPECT_EQ(*levels(0).begin(), 1);
  EXPECT_EQ(*levels(0).rbegin(), 5);
  EXPECT_EQ(levels(2), (std::set<double>{10, 17, 23, 30}));
  EXPECT_NEAR(*levels(3).rbegin(), 1.1503494, 1e-6);  // the normal quantile at 7/8
}

Study study_with_table(const std::string& table) {
  const Scratch scratch;
  scratch.write("t.csv", table);
  return Study::load(
      scratch.write("s.toml", room_text + "[design]\nmethod = 'table'\nfile = 't.csv'"));
}

TEST(DesignTable, ReadsWhatSpreadsheetsSave) {
  const std::string plain =
      "model.k_s,exits.door.width,model.may_stay,model.choice\n1.5,2,true,best\n0.125,3,false,"
      "sample\n";
  const Study expected = study_with_table(plain);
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
  EXPECT_EQ(column_of(study_with_table("model.k_s\n1,5\n2,125\n"), 0), (std::vector{1.5, 2.125}));
  EXPECT_EQ(compare(expected, study_with_table(plain + "3,1,true,best")).relation,
            Relation::extension);
  expect_rebuilt(study_with_table(
      "crowds.all.speed,plan.room\n0.5,\"[9, 9]\"\n\"{uniform=[0.5,1]}\",\"[8,8]\""));
}

TEST(DesignTable, NamesTheCauseWhereItIsWrongOrAmbiguous) {
  for (const auto& [table, says] : std::vector<std::pair<std::string, std::string>>{
           {"model.k_s;model.k_d\n1.234;1\n", "t.csv:2: 1.234 is ambiguous"},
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

TEST(Requests, AreReadWithTheirDefaults) {
  const Study study = study_of(
      room_text + R"(precision = { metric = "exit_count.door", quantile = 0.9, tolerance = 2 }
[analysis]
require = { metric = "evacuation_time", quantile = 0.99, below = 30 }
)",
      {"run.seeds=500"});
  const stats::StoppingRule& rule = study.precision()->rule;
  EXPECT_EQ(std::tuple(*rule.quantile, rule.tolerance, rule.confidence),
            std::tuple(0.9, 2.0, 0.95));
  EXPECT_EQ(std::pair(rule.min_seeds, rule.max_seeds), std::pair(20UL, 500UL));
  EXPECT_EQ(study.analysis().require->below, 30);
  expect_rebuilt(study);
}

}  // namespace
}  // namespace throng
