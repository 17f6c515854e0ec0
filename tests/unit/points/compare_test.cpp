#include <set>

#include "unit/points/experiment_text.h"
#include "values/words.h"

namespace throng {
namespace {

using Relation = StudyComparison::Relation;

Relation relation(const std::string& text, const Sets& before, const Sets& after) {
  return compare(experiment_of(text, before), experiment_of(text, after)).relation;
}

TEST(Inputs, DoNotDependOnLayoutOrOnWhereAValueWasGiven) {
  const Experiment tidy = experiment_of(room_text + "[model]\nk_s = 3\nfriction = 0.5");
  const Experiment untidy = Experiment::parse(R"(# The same.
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
           {"record.exit_times=true", "record.exit_times"}}) {
    const StudyComparison comparison =
        compare(experiment_of(swept_text), experiment_of(swept_text, {change}));
    EXPECT_EQ(comparison.relation, Relation::different) << change;
    EXPECT_TRUE(has(join(comparison.differences, "\n"), shown));
  }
  const std::string latin = designed_text("lhs");
  EXPECT_TRUE(has(
      compare(experiment_of(latin), experiment_of(latin, {"design.samples=16"})).differences.back(),
      "does not nest"));
  const std::string pillar = "obstacles.a={area=[4, 4, 1, 1]}";
  EXPECT_EQ(relation(room_text, {pillar}, {pillar, "model.static_field=straight"}),
            Relation::different);
}

TEST(Identity, TellsAllPointsOfASweepApart) {
  const Experiment study =
      experiment_of(room_text, {"sweep.model.k_s=[0, 1, 2]", "sweep.model.k_d=[0, 1, 2]",
                                "sweep.plan.room=[[8, 10], [10, 8]]", "sweep.model.k_p=[0, 1]"});
  std::set<std::uint64_t> identities;
  for (std::uint64_t point = 0; point < 36; ++point) identities.insert(study.identity(point));
  EXPECT_EQ(identities.size(), 36U);
}

TEST(Compare, AFileCountsByItsContent) {
  const Scratch scratch;
  const auto with_plan = [&](const std::string& name, const std::string& rows) {
    scratch.write(name, rows);
    return Experiment::parse("units = 'grid'\ncrowds.a.count = 1", scratch.write("s.toml", ""),
                             {{"plan.file=" + name}});
  };
  const Experiment first = with_plan("p.txt", "E..\n");
  const StudyComparison changed = compare(first, with_plan("p.txt", "E.#\n"));
  EXPECT_EQ(changed.relation, Relation::different);
  EXPECT_TRUE(has(changed.differences.at(0), "p.txt: the file has changed, from byte 3"));
  const StudyComparison renamed = compare(first, with_plan("q.txt", "E..\n"));
  EXPECT_EQ(renamed.relation, Relation::same);
  EXPECT_TRUE(renamed.restated);
}

TEST(Compare, WhatCannotChangeARunMakesNoOtherStudy) {
  const auto after = [](const Sets& sets) {
    return compare(experiment_of(swept_text), experiment_of(swept_text, sets));
  };
  for (const char* change :
       {"title=Other", "record.run_groups=0", "analysis.pareto=['steps', 'entered']",
        "analysis.require={metric='steps', quantile=0.5, below=9}"}) {
    EXPECT_EQ(after({change}).relation, Relation::same) << change;
    EXPECT_TRUE(after({change}).restated) << change;
  }
  const StudyComparison precise =
      after({"run={min_seeds=2, precision={metric='steps', tolerance=1}}"});
  EXPECT_EQ(precise.relation, Relation::same);
  EXPECT_TRUE(precise.other_precision);
  EXPECT_FALSE(after({"model.decay=0.3"}).restated);
  EXPECT_EQ(after({"title=Other", "model.decay=0.4"}).differences.size(), 1U);
}

TEST(Compare, AHigherMaxTimeExtendsAStudy) {
  using Points = std::vector<std::uint64_t>;
  const auto between = [](const Sets& before, const Sets& after) {
    return compare(experiment_of(swept_text, before), experiment_of(swept_text, after));
  };
  const StudyComparison longer =
      between({"run.max_time=50"}, {"run.max_time=60", "sweep.model.k_s=[2, 3, 1]"});
  EXPECT_EQ(longer.relation, Relation::extension);
  EXPECT_TRUE(longer.higher_max_time);
  EXPECT_EQ(longer.points, (Points{4, 5, 0, 1}));
  const StudyComparison swept = between({"run.max_time=50"}, {"sweep.run.max_time=[60, 50, 40]"});
  EXPECT_FALSE(swept.higher_max_time);
  EXPECT_EQ(swept.points, (Points{1, 4, 7, 10}));
  EXPECT_EQ(between({"run.max_time=60"}, {"run.max_time=50"}).relation, Relation::different);
  EXPECT_EQ(between({"run.duration=50"}, {"run.duration=60"}).relation, Relation::different);
  EXPECT_EQ(between({"run.duration=50"}, {"run.max_time=60"}).relation, Relation::different);
}

TEST(Continuing, AdoptsTheOlderRulesForGood) {
  const Experiment today = experiment_of(room_text);
  StudyInputs inputs = today.inputs();
  const std::string line = "\"model.stubs_slant\" = false\n";
  inputs.settings.erase(inputs.settings.find(line), line.size());
  const Experiment older = Experiment::from_inputs(inputs);
  EXPECT_EQ(compare(older, today).relation, Relation::different);

  const Experiment continued = today.continuing(older);
  EXPECT_EQ(compare(older, continued).relation, Relation::same);
  const Experiment stored = Experiment::from_inputs(continued.inputs());
  EXPECT_EQ(compare(stored, experiment_of(room_text, {"run.seeds=9"}).continuing(stored)).relation,
            Relation::extension);
  EXPECT_EQ(compare(older, experiment_of(room_text, {"model.stubs_slant=false"}).continuing(older))
                .relation,
            Relation::different);
}

}  // namespace
}  // namespace throng
