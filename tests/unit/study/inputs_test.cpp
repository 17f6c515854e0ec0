#include <algorithm>
#include <set>

#include "unit/study/study_text.h"
#include "values/words.h"

namespace throng {
namespace {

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
    EXPECT_EQ(comparison.relation, StudyComparison::Relation::different);
    EXPECT_TRUE(has(join(comparison.differences, "\n"), "7, is now"));
  }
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

}  // namespace
}  // namespace throng
