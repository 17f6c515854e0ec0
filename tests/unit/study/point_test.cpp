#include <algorithm>
#include <set>
#include <thread>

#include "base/random.h"
#include "settings/presets.h"
#include "settings/tables.h"
#include "study/explain.h"
#include "unit/study/study_text.h"

namespace throng {
namespace {

using Numbers = std::vector<double>;

TEST(Sweep, TheLastKeyVariesFastestAndVariantsSlowest) {
  const Study study = study_of(room_text + R"([sweep]
"model.k_s" = [3, 1]
exits.door.width = [1, 2, 4]
"model.may_stay" = [true, false]
[variants.wide]
plan.room = [12, 8]
[variants.extra]
"exits.back" = { wall = "south", width = 1 }
)");
  ASSERT_EQ(study.point_count(), 24U);
  EXPECT_EQ(study.run_count(), 72U);
  EXPECT_EQ(study.varied()[2].key, "exits.door.width");
  EXPECT_EQ(study.varied()[2].units, "cells");
  EXPECT_EQ(study.varied()[3].type, VariedKey::Type::boolean);
  EXPECT_EQ(study.requested(9), (std::vector<Scalar>{std::string("wide"), 1.0, 2.0, false}));
  EXPECT_EQ(study.setup(9).scenario.plan->width, 14);
  const Scenario last = study.setup(23).scenario;
  EXPECT_EQ(last.plan->width, 12);
  EXPECT_EQ(last.plan->exits[0].cells.size(), 4U);
  EXPECT_EQ(study.survey().exit_names, (std::vector<std::string>{"door", "back"}));
  EXPECT_EQ(study.seed({23, 2}), run_seed(1, 0, 2));
}

TEST(Sweep, DecimalRangesGiveTheNumbersAsWritten) {
  const auto values = [](const std::string& range) {
    return column_of(study_of(room_text, {"sweep.model.k_d={" + range + "}"}), 0);
  };
  EXPECT_EQ(values("from=0, to=0.7, step=0.1"), (Numbers{0, 0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7}));
  EXPECT_EQ(values("from=0.3, to=-0.3, step=-0.15"), (Numbers{0.3, 0.15, 0, -0.15, -0.3}));
  EXPECT_EQ(values("from=1e-9, to=3e-9, step=1e-9"), (Numbers{1e-9, 2e-9, 3e-9}));
  EXPECT_EQ(values("from=1000.1, to=1000.4, step=0.1"), (Numbers{1000.1, 1000.2, 1000.3, 1000.4}));
  EXPECT_EQ(values("from=2, to=2, step=1"), Numbers{2});
  EXPECT_EQ(values("from=0, to=1, step=0.3333333333333333").back(), 1);
}

TEST(Sweep, ComponentsChangeOnePartOfAValue) {
  const Study study = study_of(
      room_text + R"([sweep]
"crowds.all.area.x" = [1, 2.4]
"crowds.all.speed.mean" = [0.6]
)",
      {"crowds.all.area=[0, 0, 5, 4]", "crowds.all.speed={normal=[0.5, 0.1], min=0.2, max=1}"});
  const Scenario scenario = study.setup(1).scenario;
  EXPECT_EQ(scenario.crowds[0].area->front(), scenario.plan->cell(3, 1));
  EXPECT_EQ(scenario.crowds[0].speed,
            (Distribution{Distribution::Family::normal, {0.6, 0.1}, 0.2, 1}));
  EXPECT_EQ(column_of(study, 0, true), (Numbers{1, 2}));
}

TEST(Overrides, PinSweptKeysVariantsAndFactors) {
  const std::string text = room_text + R"([sweep]
"model.k_s" = [1, 2, 3]
[variants.a]
model.decay = 0.1
[variants.b]
model.decay = 0.2
[design]
method = "random"
samples = 5
factors = { "model.k_d" = { uniform = [0, 1] }, "model.friction" = { uniform = [0, 1] } }
)";
  const Study study =
      study_of(text, {"model.k_s=7", "variant=b", "model.k_d=0.25", "design.samples=4"});
  ASSERT_EQ(study.point_count(), 4U);
  const Rules rules = study.setup(3).scenario.rules;
  EXPECT_EQ((Numbers{rules.k_s, rules.decay, rules.k_d}), (Numbers{7, 0.2, 0.25}));
  EXPECT_EQ(scenario_of(text, {"model.decay=0.9"}).rules.decay, 0.9);
  EXPECT_EQ(scenario_of(room_text, {"crowds.all.density=0.5"}).crowds[0].count, 40);
}

TEST(Units, WholeCellsAndStepsSurviveDecimals) {
  for (int count = 1; count <= 60; ++count) {
    const auto tenths = [&](int each) { return std::to_string(count * each) + "e-1"; };
    const Scenario scenario =
        scenario_of(metric_text, {"plan.room=[" + tenths(4) + ", 8]",
                                  "exits.door.width=" + tenths(4), "run.duration=" + tenths(3),
                                  "crowds.all.rate=1", "crowds.all.end=" + tenths(3)});
    EXPECT_EQ(scenario.plan->width, count + 2);
    EXPECT_EQ(scenario.plan->exits[0].width, count);
    EXPECT_EQ(scenario.last_step, count);
    EXPECT_EQ(scenario.crowds[0].end, count);
  }
}

TEST(Units, MetricSettingsBecomeCellsAndSteps) {
  const PointSetup setup = study_of(metric_text + R"(max_time = 10
[model]
ticks_per_step = 3
[crowds.late]
area = [0, 0, 2, 2]
density = 2.5
rate = 2
start = 1
end = 2
speed = 4
delay = { integers = [0, 3] }
[incidents.fall]
at = [1.0, 1.0]
start = 1
[doors.gate]
area = [0, 2.4, 0.8, 0.4]
opens = 1
[zones.stair]
area = [0, 0, 0.4, 0.8]
speed_factor = 0.5
[lines.across]
from = [0, 2]
to = [4, 2]
end = 3
[areas.front]
area = [1.6, 2.4, 0.8, 0.8]
)")
                               .setup(0);
  const Scenario& scenario = setup.scenario;
  const Crowd& crowd = scenario.crowds[1];
  EXPECT_EQ(scenario.last_step, 34);
  EXPECT_EQ(crowd.count, 10);
  EXPECT_DOUBLE_EQ(crowd.rate, 0.6);
  EXPECT_EQ(std::pair(crowd.start, crowd.end), std::pair(Step{3}, Step{6}));
  EXPECT_DOUBLE_EQ(crowd.speed->highest(), 3);
  EXPECT_LE(crowd.speed->highest(), 3);
  EXPECT_DOUBLE_EQ(crowd.delay->quantile(0.3), 1 / 0.3);
  const Incident& incident = scenario.incidents[0];
  EXPECT_EQ(incident.at, scenario.plan->cell(3, 3));
  EXPECT_EQ((Numbers{incident.inner_radius, incident.outer_radius}), (Numbers{1.5, 6.25}));
  EXPECT_EQ(incident.stay, (Distribution{Distribution::Family::integers, {33, 500}}));
  EXPECT_EQ(incident.start, 4);
  EXPECT_EQ(scenario.doors.at(0).opens, 4);
  EXPECT_EQ(scenario.zones.at(0).cells.size(), 2U);
  EXPECT_EQ(setup.recording.lines.at(0).end, 10);
  EXPECT_EQ(setup.recording.areas.at(0).cells.size(), 4U);
}

TEST(Units, LinesInGridUnitsBecomeMetres) {
  const Study study = study_of(room_text, {"lines.a={from=[0, 5], to=[10, 5]}"});
  EXPECT_EQ(study.setup(0).recording.lines[0].to, (std::array<double, 2>{4, 2}));
}

TEST(Units, EffectiveValuesAreThoseOfTheGridAndTheClock) {
  const auto effective = [](const std::string& sweep) {
    const Sets sets{"incidents.a={at=[1, 1]}", "areas.a={area=[0, 0, 1, 1]}", "sweep." + sweep};
    return column_of(study_of(metric_text, sets), 0, true);
  };
  EXPECT_EQ(effective("exits.door.width=[0.9, 1.1, 1.2]"), (Numbers{0.8, 1.2, 1.2}));
  EXPECT_EQ(effective("exits.door.at=[0.1, 0.7]"), (Numbers{0, 0.8}));
  EXPECT_EQ(effective("plan.room.height=[3.3, 3.5]"), (Numbers{3.2, 3.6}));
  EXPECT_EQ(effective("areas.a.area.width=[0.7, 1.1]"), (Numbers{0.8, 1.2}));
  EXPECT_EQ(effective("incidents.a.at.y=[0.5, 0.9]"), (Numbers{0.6, 1.0}));
  EXPECT_EQ(effective("run.max_time=[0.9, 1]"), (Numbers{0.9, 1.2}));
  EXPECT_EQ(effective("crowds.all.density=[1]"), Numbers{1.015625});
}

TEST(Text, ByteOrderMarkLineEndsAndAccentsAreWelcome) {
  const Scratch scratch;
  scratch.write("étage.txt", "#E#\r\n#.#\r\n#.#\r\n###\r\n");
  const Study study = Study::load(scratch.write(
      "étude.toml",
      "\xEF\xBB\xBFtitle = 'Fête'\r\nunits = 'grid'\r\n[plan]\r\nfile = 'étage.txt'\r\n"
      "[crowds.'élèves, 1.5']\r\ncount = 2.0\r\n[sweep]\r\n'crowds.élèves, 1.5.count' = [1.0, "
      "2]\r\n"));
  EXPECT_EQ(study.title(), "Fête");
  EXPECT_EQ(study.survey().crowd_names, std::vector<std::string>{"élèves, 1.5"});
  EXPECT_EQ(study.setup(0).scenario.crowds[0].count, 1);
  EXPECT_EQ(Study::from_inputs(study.inputs()).inputs(), study.inputs());
}

TEST(Crowds, PeopleDrawnInAMapNeedNoTable) {
  const Scenario scenario = scenario_of("units = 'grid'\nplan.map = \"#E##\\n#.p#\\n#p.#\\n####\"");
  EXPECT_EQ(scenario.crowds.at(0).positions, (Cells{5, 10}));
}

Scalar resolved(const Study& study, const std::string& key, std::uint64_t point = 0) {
  for (const ResolvedSetting& setting : study.settings(point)) {
    if (setting.key == key) return setting.value;
  }
  return std::string("absent");
}

TEST(Presets, OneSweepComparesThemAllWithSharedOverrides) {
  std::string names;
  for (const Preset& preset : presets()) {
    names += "'" + std::string(preset.name) + "',";
  }
  const Study study = study_of(room_text, {"sweep.model.preset=[" + names + "]", "model.k_d=0.5",
                                           "model.static_field=path-8", "model.decay=0.1"});
  EXPECT_TRUE(study.survey().warnings.empty());
  for (std::uint64_t point = 0; point < study.point_count(); ++point) {
    EXPECT_NE(study.setup(point).scenario.rules.trace, TraceKind::none);
  }
  const Scenario bonds = study.setup(4).scenario;
  EXPECT_EQ((Numbers{bonds.plan->cell_size, bonds.time_step, bonds.rules.friction}),
            (Numbers{0.5, 0.7, 0.1}));
  EXPECT_EQ(resolved(study, "model.trace", 4), Scalar(std::string("continuous")));
  EXPECT_EQ(resolved(study, "model.k_a"), Scalar(std::string("absent")));
}

TEST(Presets, ATermBringsItsPartAndAPartTakesItsTerm) {
  EXPECT_TRUE(scenario_of(room_text, {"model.crowding_weight=0.1"}).rules.exit_choice);
  EXPECT_EQ(scenario_of(room_text, {"model.occupied_aversion=0.5"}).rules.occupied, Occupied::wait);
  EXPECT_EQ(scenario_of(room_text, {"model.trace=none"}).rules.k_d, 0);
  EXPECT_EQ(scenario_of(room_text, {"model={preset='bonds', occupied='excluded'}"})
                .rules.occupied_aversion,
            0);
  EXPECT_EQ(scenario_of(room_text, {"model={preset='bonds', k_d=0}"}).rules.trace, TraceKind::none);
}

TEST(Sharing, EqualPlansAndAreasAreOneObjectInEveryThread) {
  const Study study = Study::from_inputs(study_of(room_text + R"([design]
method = "random"
samples = 300
factors.exits.door.at = { uniform = [0, 2] }
)")
                                             .inputs());
  std::vector<Scenario> scenarios(study.point_count());
  std::vector<std::jthread> threads;
  for (std::uint64_t first = 0; first < 3; ++first) {
    threads.emplace_back([&, first] {
      for (auto point = first; point < scenarios.size(); point += 3) {
        scenarios[point] = study.setup(point).scenario;
      }
    });
  }
  threads.clear();
  std::set<const void*> plans;
  std::set<const void*> areas;
  for (const Scenario& scenario : scenarios) {
    plans.insert(scenario.plan.get());
    areas.insert(scenario.crowds[0].area.get());
  }
  EXPECT_EQ(plans.size(), 3U);
  EXPECT_EQ(areas.size(), 3U);
}

TEST(Explain, EveryKeyTableAndPresetHasAnAnswer) {
  for (const TableSpec& table : setting_tables) {
    const std::string path = std::string(table.prefix) + (table.named ? ".a" : "");
    for (const SettingSpec& spec : table.settings) {
      const std::string key = path + (path.empty() ? "" : ".") + std::string(spec.name);
      EXPECT_TRUE(has(explain(key), key + "\n"));
      EXPECT_TRUE(has(explain(path), std::string(spec.name)));
      if (spec.fallback.empty()) continue;
      EXPECT_NO_THROW(check_value(spec, parse_toml_value(spec.fallback, 0), key));
    }
  }
  EXPECT_TRUE(has(explain("friction"), "0.1 in bonds"));
  EXPECT_TRUE(has(explain("crowds.speed"), "m/s (metric)"));
  EXPECT_TRUE(has(explain("corner"), "reconstruction"));
  EXPECT_TRUE(has(message_of([] { explain("atraction"); }), "Did you mean attraction?"));
}

}  // namespace
}  // namespace throng
