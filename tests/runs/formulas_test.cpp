// A model of the user's own, against values worked out on paper and against the built-in rules.

#include <fmt/core.h>
#include <gtest/gtest.h>

#include "engine/fields.h"
#include "metrics/recorded_run.h"
#include "trial.h"

namespace throng {
namespace {

/// Nobody moves, so fields can be read off.
Trial still_room(const std::string& more) {
  return Trial(
      "plan.room = [9, 7]\nexits.door = { wall = 'east', width = 1 }\nrules.pace = 0\nrun.duration "
      "= 9\n" +
      more);
}

/// A field after some steps, by the study's coordinates.
std::function<float(int, int)> field_after(const Trial& trial, const std::string& name, int steps) {
  Simulation simulation(trial.model(), {});
  simulation.start(1);
  for (int step = 0; step < steps; ++step) simulation.step();
  std::vector<float> values;
  read_field(simulation.view(), name, values);
  return [&trial, values](int x, int y) { return values.at(trial.cell(x, y)); };
}

std::string fault_of(const std::string& more) {
  try {
    still_room("crowds.a.positions = [[2, 3]]\n" + more).run(1);
  } catch (const InputError& error) {
    return error.what();
  }
  return "no fault";
}

TEST(Fields, FormulasAndDistancesFollowTheirInputsInAnyOrder) {
  const Trial trial = still_room(R"(crowds.a.positions = [[2, 3]]
      fields.twice.formula = '2 * gap + t'
      fields.gap.distance_to = 'strip'
      fields.strip.formula = 'x == t and y == 0'
      fields.wall.distance_to = 'walls'
      fields.corner.distance_to = [0, 0, 1, 1]
      obstacles.screen.area = [3.95, 5, 0.1, 2])");
  EXPECT_EQ(field_after(trial, "twice", 2)(5, 4), 2 * 5 + 2);
  EXPECT_EQ(field_after(trial, "corner", 0)(4, 3), 5);
  EXPECT_EQ(field_after(trial, "gap", 9)(0, 0), 1e6F);
  EXPECT_EQ(field_after(trial, "wall", 0)(2, 2), 3);
  EXPECT_EQ(field_after(trial, "wall", 0)(4, 5), 1) << "beside a thin wall";
}

TEST(Fields, EmissionsAddUpWithinReachAndRaysStopAtWalls) {
  const Trial trial = still_room(R"(crowds.a.positions = [[1, 3], [3, 3]]
      crowds.b = { positions = [[8, 0]], constants.loud = -4 }
      constants.loud = 1
      fields.disc = { emit = 'loud', reach = 2, falloff = 0.5, per_crowd = true }
      fields.ray = { emit = 1, shape = 'ahead', reach = 6, falloff = 0.5 })");
  const auto disc = field_after(trial, "disc", 1);
  EXPECT_FLOAT_EQ(disc(2, 3), 1);
  EXPECT_FLOAT_EQ(disc(2, 4), 2 * std::pow(0.5F, std::sqrt(2.0F)));
  EXPECT_EQ(disc(5, 4), 0);
  EXPECT_FLOAT_EQ(field_after(trial, "disc.b", 1)(8, 2), -1);
  EXPECT_EQ(field_after(trial, "disc.a", 1)(8, 2), 0);
  const auto ray = field_after(trial, "ray", 1);
  EXPECT_FLOAT_EQ(ray(4, 3), 0.125 + 0.5);
  EXPECT_FLOAT_EQ(ray(8, 3), 1.0 / 32 + 1.0 / 8) << "the far one does not reach; one comes north";
  EXPECT_EQ(ray(0, 3), 0);
}

TEST(Fields, RaysCrossThePeriodicSeamAndEachCrowdReadsTheOthers) {
  Trial trial(R"(plan = { room = [8, 2], periodic = true }
      crowds.east.positions = [[6, 0]]
      crowds.west = { positions = [[1, 0]], heading = 'west' }
      fields.ahead = { emit = 1, shape = 'ahead', falloff = 0.5, reach = 11, per_crowd = true }
      metrics = { own.people = 'own(ahead)', others.people = 'others(ahead)' }
      rules.pace = 0
      run.duration = 1)");
  const Outcome outcome = trial.run(1);
  EXPECT_NEAR(trial.value(outcome, "metrics.own"), 2 * (1 + 1.0 / 256), 1e-6);
  EXPECT_NEAR(trial.value(outcome, "metrics.others"), 2 * (1.0 / 8 + 1.0 / 2048), 1e-6);
}

TEST(Fields, ADepositIsTheDynamicFloorField) {
  const Trial trial(R"(plan.room = [14, 9]
      exits.door = { wall = 'east', width = 2 }
      crowds.a.count = 50
      fields.mine = { deposit = 1, diffusion = 0.3, decay = 0.3 })");
  const auto built_in = field_after(trial, "trace", 12);
  const auto mine = field_after(trial, "mine", 12);
  EXPECT_GT(built_in(11, 4), 0);
  for (int cell = 0; cell < 14 * 9; ++cell)
    EXPECT_EQ(mine(cell % 14, cell / 14), built_in(cell % 14, cell / 14));
}

TEST(Fields, ReadTheTraceThatThisStepsChoicesSee) {
  const Trial trial(R"(plan.room = [14, 9]
      exits.door = { wall = 'east', width = 2 }
      crowds.a.count = 50
      fields.seen.formula = 'trace'
      rules.pace = 't < 4')");
  const auto trace = field_after(trial, "trace", 4);
  const auto seen = field_after(trial, "seen", 4);
  EXPECT_GT(trace(11, 4), 0);
  for (int x = 0; x < 14; ++x) EXPECT_EQ(seen(x, 4), trace(x, 4));
}

TEST(OwnRules, HalfThePaceTakesTwiceAsLongUnderEveryClock) {
  for (const char* preset : {"classic", "calibrated", "bonds-running"}) {
    const auto time = [&](double pace) {
      return Trial(fmt::format(R"(plan.room = [200, 1]
          exits.door = {{ wall = 'east', width = 1 }}
          crowds.a.positions = [[0, 0]]
          model = {{ preset = '{}', k_s = 20 }}
          rules.pace = {})",
                               preset, pace))
          .mean("evacuation_time", 20);
    };
    const Mean slow = time(0.5);
    EXPECT_NEAR(slow.value, 2 * time(1).value, 4 * slow.error) << preset;
  }
}

TEST(Fields, SpreadingTakesACellAStepAndWaitsAtAShutDoor) {
  Trial trial = still_room(R"(crowds.a.positions = [[8, 6]]
      doors.d = { area = [2, 0, 1, 7], opens = 5 }
      fields.fire = { start = [0, 0, 1, 1], spread = 1 })");
  EXPECT_EQ(field_after(trial, "fire", 3)(1, 2), 1);
  EXPECT_EQ(field_after(trial, "fire", 3)(1, 3), 0);
  EXPECT_EQ(field_after(trial, "fire", 5)(2, 0), 0);
  EXPECT_EQ(field_after(trial, "fire", 7)(3, 0), 1);

  // Each of four neighbours catches with the chance.
  Trial chancy = still_room(R"(crowds.a.positions = [[8, 6]]
      fields.fire = { start = [4, 3, 1, 1], spread = 0.3 }
      metrics.burning = { cells = 'fire', end = 1 })");
  const Mean burning = chancy.mean("metrics.burning", 600);
  EXPECT_NEAR(burning.value, 1 + 4 * 0.3, 4 * burning.error);
}

TEST(States, ChangeAllAtOnceAndMetricsReduceThemOverTheirWindow) {
  Trial trial = still_room(R"(crowds.a.positions = [[1, 1], [3, 1]]
      state.p = { start = 'x', next = 'q' }
      state.q = { start = 10, next = 'p' }
      metrics.last = { people = 'p', time = 'last', end = 2 }
      metrics.mean = { people = 'p', start = 1, end = 5 }
      metrics.sum = { people = 'p', time = 'sum', end = 3 }
      metrics.max = { people = '-p', time = 'max' }
      metrics.rows = { rows = 'y * count(a) + people', end = 1 })");
  const Outcome outcome = trial.run(1);
  EXPECT_EQ(trial.value(outcome, "metrics.last"), 4);
  EXPECT_EQ(trial.value(outcome, "metrics.mean"), 12);
  EXPECT_EQ(trial.value(outcome, "metrics.sum"), 44);
  EXPECT_EQ(trial.value(outcome, "metrics.max"), -4);
  EXPECT_EQ(trial.value(outcome, "metrics.rows"), 2 + 7 * 2);
}

TEST(States, FormulasKeepTheStudysUnits) {
  Trial trial(Study::parse(R"(units = 'metric'
      plan.room = [4.0, 2.0]
      exits.door = { wall = 'east', width = 2.0 }
      crowds.a.positions = [[1.0, 0.6]]
      rules.pace = 0
      fields.wall.distance_to = 'walls'
      metrics = { x.people = 'x', wall.people = 'wall', far.people = 'distance', t = { people = 't', time = 'max' }, stay = { people = 1, time = 'sum' } }
      run.duration = 3.0)",
                           "metric.toml")
                  .setup(0));
  const Outcome outcome = trial.run(1);
  for (const auto& [name, value] :
       {std::pair{"x", 1.0}, {"wall", 0.8}, {"far", 3.2}, {"t", 3.0}, {"stay", 3.0}}) {
    EXPECT_NEAR(trial.value(outcome, std::string("metrics.") + name), value, 1e-6) << name;
  }
}

constexpr const char* busy_room = R"(plan.room = [12, 12]
    exits.door = { wall = 'east', width = 1 }
    crowds.a.count = 70
    record.exit_times = true
    )";

TEST(OwnRules, FormulasGiveTheRunsOfTheBuiltInRules) {
  const auto hash = [](const std::string& more) { return Trial(busy_room + more).run(5).hash(); };
  EXPECT_EQ(hash("rules.friction = 0.375"), hash("model.friction = 0.375"));
  EXPECT_EQ(hash("model.occupied = 'bond'\nrules.friction = 0.375"),
            hash("model.occupied = 'bond'\nmodel.friction = 0.375"));
  EXPECT_EQ(hash("rules.priority = 1\nmodel.friction = 0.375"), hash("model.friction = 0.375"));
  EXPECT_EQ(hash("rules.haste = 2"), hash("model.k_s = 4"));
  EXPECT_EQ(hash("model.k_s = 0\nterms.exit = '-2 * distance'"), hash("model.k_s = 2"));
  EXPECT_EQ(hash("model.k_d = 0\nterms.herd = 'trace'"), hash("model.k_d = 1"));
  EXPECT_EQ(hash("crowds.a.model = { k_s = 3, k_p = 1, k_d = 2 }"),
            hash("model = { k_s = 3, k_p = 1, k_d = 2 }"));
  EXPECT_EQ(hash("terms.cancels = '20 * random()'"), hash(""));
  EXPECT_NE(hash("rules.friction = 0.375"), hash(""));
}

TEST(OwnRules, EachCrowdKeepsItsOwnCouplings) {
  // Two halls that do not meet, so the first crowd cannot feel what the second has.
  const auto first_crowd = [](const std::string& more) {
    Trial trial(R"(plan.room = [12, 13]
        obstacles.wall.area = [0, 6, 12, 1]
        exits = { a = { wall = 'east', width = 1, at = 2 }, b = { wall = 'east', width = 1, at = 9 } }
        crowds = { a = { area = [0, 0, 12, 6], count = 30 }, b = { area = [0, 7, 12, 6], count = 30 } }
        )" + more);
    return trial.values(trial.run(3), "crowd_evacuation_time");
  };
  const std::vector<double> common = first_crowd("model = { k_s = 3, k_d = 2, k_p = 2, k_w = 1 }");
  const std::vector<double> plain = first_crowd("");
  const std::vector<double> mixed =
      first_crowd("variants.v.crowds.a.model = { k_s = 3, k_d = 2, k_p = 2, k_w = 1 }");
  EXPECT_NE(common, plain);
  EXPECT_EQ(mixed, (std::vector<double>{common[0], plain[1]}));
}

TEST(OwnRules, TheHighestPriorityWinsEveryConflict) {
  for (const char* occupied : {"excluded", "bond"}) {
    Trial trial(fmt::format(R"(plan.room = [3, 1]
        exits.door = {{ wall = 'north', width = 1, at = 1 }}
        crowds.a.positions = [[0, 0], [2, 0], [1, 0]]
        model = {{ choice = 'best', k_d = 0, occupied = '{}' }}
        record.exit_times = true
        rules.priority = 'x')",
                            occupied));
    for (int seed = 0; seed < 12; ++seed) {
      const std::vector<double> times = trial.values(trial.run(seed), "exit_time");
      EXPECT_LT(times[1], times[0]) << occupied;
    }
  }
}

TEST(OwnRules, BarredCellsStopPeopleAndTheRemovedAreCountedApart) {
  Trial trial(R"(plan.room = [9, 1]
      exits.door = { wall = 'east', width = 1 }
      crowds.a.positions = [[0, 0], [7, 0]]
      model = { choice = 'best', k_d = 0 }
      run.time_step = 1
      record.exit_times = true
      metrics.furthest = { people = 'x * (x < 6)', time = 'max' }
      rules = { barred = 'x == 4', removed = 't == 8' })");
  const Outcome outcome = trial.run(1);
  EXPECT_EQ(trial.value(outcome, "metrics.furthest"), 3);
  EXPECT_EQ(trial.value(outcome, "removed"), 1);
  EXPECT_EQ(trial.value(outcome, "evacuated"), 1);
  EXPECT_EQ(trial.value(outcome, "end_time"), 8);
  EXPECT_EQ(trial.values(outcome, "exit_time"), (std::vector<double>{INFINITY, 3}));
}

TEST(OwnRules, StandingStillEndsAStraightRun) {
  // Only inertia carries the walker on, once a push in the first step has set it going.
  for (const char* clock : {"1", "3"}) {
    const auto reached = [&](const char* pace) {
      Trial trial(fmt::format(R"(plan = {{ room = [20, 1], periodic = true }}
          crowds.a.positions = [[0, 0]]
          model = {{ choice = 'best', k_d = 0, k_s = 0, ticks_per_step = {} }}
          terms.go = '9 * (t == 1) * dx + 2 * straight - abs(dx)'
          rules.pace = '{}'
          metrics.x = {{ people = 'x', time = 'last' }}
          run.duration = 8)",
                              clock, pace));
      return trial.value(trial.run(1), "metrics.x");
    };
    EXPECT_EQ(reached("1"), 8);
    EXPECT_EQ(reached("t != 4"), 3);
  }
}

TEST(Groups, EnterSideBySideShareTheirDrawsAndAlwaysHaveOneLeader) {
  Trial trial(R"(plan.room = [40, 40]
      exits.door = { wall = 'east', width = 3 }
      crowds.a = { count = 32, group_size = 3, delay = { uniform = [5, 50] } }
      state.gap.start = 'hypot(x - leader.x, y - leader.y)'
      metrics.leaders = { people = 'leads', end = 1 }
      metrics.apart = { people = 'gap > 2', end = 1 }
      metrics.lost = { people = 'leader.gap * leads != gap * leads or leader.x > 41', time = 'sum' })");
  const Outcome outcome = trial.watch(4);
  EXPECT_EQ(trial.value(outcome, "metrics.leaders"), 11);
  EXPECT_EQ(trial.value(outcome, "metrics.apart"), 0);
  EXPECT_EQ(trial.value(outcome, "metrics.lost"), 0);
  EXPECT_EQ(trial.value(outcome, "evacuated"), 32);
  const std::vector<PersonView>& people = outcome.frames.at(5).people;
  for (std::size_t step = 0; step < 6; ++step) {
    for (std::size_t i = 0; i < people.size(); ++i) {
      EXPECT_EQ(outcome.frames[step].people[i].delayed,
                outcome.frames[step].people[i / 3 * 3].delayed);
    }
  }
}

TEST(Groups, TheNextMemberLeadsOnceTheLeaderHasGone) {
  Trial trial = still_room(R"(crowds.a = { count = 8, group_size = 4 }
      rules.removed = 'leads and t > 1'
      metrics.leaders = { people = 'leads', time = 'sum' })");
  const Outcome outcome = trial.run(1);
  EXPECT_EQ(trial.value(outcome, "removed"), 8);
  EXPECT_EQ(trial.value(outcome, "metrics.leaders"), 2 * 4);
}

TEST(Groups, ArriveWholeAndKeepTheCrowdsTotal) {
  Trial trial =
      still_room("crowds.a = { rate = 1, end = 7, group_size = 3 }\nrecord.series = ['inside']");
  EXPECT_EQ(trial.values(trial.run(1), "inside"),
            (std::vector<double>{0, 3, 3, 3, 6, 6, 6, 7, 7, 7}));
}

TEST(BadFormulas, NameTheKeyTheLineTheColumnAndARemedy) {
  for (const auto& [text, wanted] : std::vector<std::pair<std::string, std::vector<const char*>>>{
           {"constants.k_heat = 1\nterms.a = '2 * k_haet'",
            {"trial.toml:8", "terms.a", "column 5", "Did you mean k_heat?"}},
           {"fields.a.formula = 'b + 1'\nfields.b.formula = '2 * a'",
            {"fields.a.formula", "column 1", "a -> b -> a"}},
           {"fields.a.distance_to = 'wals'", {"fields.a.distance_to", "Did you mean walls?"}},
           {"fields.a = { formula = 1, decay = 0.5 }", {"fields.a.decay", "goes with deposit"}},
           {"fields.a = { emit = 1, reach = 251 }", {"fields.a.reach", "250 cells"}},
           {"fields.a.emit = 1", {"fields.a.reach", "is missing"}},
           {"constants.x = 1", {"constants.x", "taken by the language"}},
           {"constants.k = 1\nstate.k.start = 1", {"state.k", "taken by constants.k"}},
           {"constants.speed = 1\ncrowds.a.constants.sped = 2",
            {"crowds.a.constants.sped", "Did you mean speed?"}},
           {"crowds.a.model.friction = 1", {"unknown key", "k_s, k_d"}},
           {"metrics.m.series = 'onlooker'", {"metrics.m.series", "Did you mean onlookers?"}},
           {"model.friction = 0.2\nrules.friction = 0.1", {"model.friction", "replaces it"}},
           {"rules.haste = '1 / (t - 3)'", {"rules.haste", "not finite", "(2, 3)", "step 3"}},
           {"fields.f.formula = 'sqrt(7.5 - x)'",
            {"fields.f.formula", "not a number", "(8, 0)", "step 0"}},
           {"fields.f = { start = [0, 0, 1, 1], spread = 't' }",
            {"fields.f.spread", "no chance", "step 2"}},
       }) {
    const std::string fault = fault_of(text);
    for (const char* words : wanted)
      EXPECT_NE(fault.find(words), std::string::npos) << words << " in " << fault;
  }
}

TEST(BadFormulas, ATermIsCheckedAtCandidatesOnlyAndOnEveryThread) {
  const std::string room =
      "plan.room = [200, 60]\nexits.door = { wall = 'east', width = 1 }\ncrowds.a.positions = [[0, "
      "30]]\nmodel.choice = 'best'\nrun.duration = 9\n";
  EXPECT_NO_THROW(Trial(room + "terms.a = 'log(x + 1)'").run(1)) << "only the wall has x = -1";
  const Trial trial(room + "terms.a = '1e-3 / (x - 5)'");
  for (const InstructionSet set : available_instruction_sets()) {
    Runner runner({set, 3});
    try {
      trial.run(runner, 1, false);
      ADD_FAILURE();
    } catch (const InputError& error) {
      EXPECT_EQ(error.key() + " " + error.problem(),
                "terms.a is not finite at the cell (5, 30) in step 5");
    }
  }
}

}  // namespace
}  // namespace throng
