// Results that must not flatter: arrivals who find no room, stalls, crowds of nobody and doors.

#include <fmt/core.h>
#include <gtest/gtest.h>

#include "metrics/recorded_run.h"
#include "trial.h"

namespace throng {
namespace {

constexpr double forever = std::numeric_limits<double>::infinity();

/// Five cells and a door. Everyone takes the best cell, and a step is a second.
Trial single_file(const std::string& more) {
  return Trial(R"(plan.room = [5, 1]
      exits.door = { wall = 'east', width = 1 }
      model.choice = 'best'
      model.k_d = 0
      model.leave_on_arrival = true
      run.time_step = 1
      )" + more);
}

TEST(Arrivals, ThoseWhoWaitEnterInTurnAndTheirWaitCounts) {
  // Four arrive after step 1. They enter after the steps 1, 2, 4 and 6, and leave 5, 6, 6 and 6
  // steps later, since each but the first must let a gap open.
  const std::string train = "crowds.a = { area = [0, 0, 1, 1], rate = 4, end = 1, when_blocked = ";
  Trial waiting = single_file(train + "'wait' }");
  const Outcome all = waiting.run(1);
  EXPECT_EQ(waiting.value(all, "evacuated"), 4);
  EXPECT_EQ(waiting.value(all, "blocked_arrivals"), 0);
  EXPECT_EQ(waiting.value(all, "evacuation_time"), 12);
  EXPECT_EQ(waiting.value(all, "mean_entry_wait"), (0 + 1 + 3 + 5) / 4.0);
  EXPECT_EQ(waiting.value(all, "mean_travel_time"), (5 + 7 + 9 + 11) / 4.0);

  Trial cut = single_file(train + "'wait' }\nrun.duration = 3");
  const Outcome some = cut.run(1);
  EXPECT_EQ(cut.value(some, "waiting_outside"), 2);
  EXPECT_EQ(cut.value(some, "mean_travel_time"), 2);

  Trial dropping = single_file(train + "'drop' }");
  EXPECT_EQ(dropping.value(dropping.run(1), "blocked_arrivals"), 3);
}

TEST(Arrivals, AnEmptyPlanIsNotEvacuatedWhileMoreAreDue) {
  const std::string crowds = R"(crowds.early.positions = [[4, 0]]
      crowds.late = { area = [0, 0, 1, 1], rate = 1, start = 50, end = 52 }
      run.max_time = 20
      )";
  Trial trial = single_file(crowds);
  const Outcome outcome = trial.run(1);
  EXPECT_EQ(trial.value(outcome, "status"), 1);
  EXPECT_EQ(trial.value(outcome, "evacuation_time"), forever);
  EXPECT_EQ(trial.values(outcome, "crowd_evacuation_time"), (std::vector<double>{1, forever}));

  Trial released = single_file(crowds + "run.await_arrivals = false");
  EXPECT_EQ(released.value(released.run(1), "status"), 0);
}

TEST(Arrivals, ACrowdOfNobodyHasNoTime) {
  Trial trial = single_file("crowds.a.positions = [[3, 0]]\ncrowds.b.count = 0");
  const Outcome outcome = trial.run(1);
  EXPECT_EQ(trial.value(outcome, "evacuation_time"), 2);
  EXPECT_TRUE(std::isnan(trial.values(outcome, "crowd_evacuation_time").at(1)));
  Trial empty = single_file("crowds.b.count = 0");
  EXPECT_TRUE(std::isnan(empty.value(empty.run(1), "evacuation_time")));
}

TEST(Stalls, AGridlockStopsAlthoughPeopleShuffle) {
  Trial trial(R"(plan.room = [12, 1]
      exits = { east = { wall = 'east', width = 1 }, west = { wall = 'west', width = 1 } }
      crowds.a = { positions = [[3, 0]], exits = ['east'] }
      crowds.b = { positions = [[8, 0]], exits = ['west'] }
      model.k_s = 1.5
      model.k_d = 0
      run.stall_time = 40)");
  const Outcome outcome = trial.run(1);
  EXPECT_EQ(trial.value(outcome, "status"), 1);
  EXPECT_EQ(trial.value(outcome, "stalled"), 1);
  EXPECT_GT(trial.value(outcome, "moves_per_person"), 8);
  EXPECT_GT(trial.value(outcome, "steps"), 40);
  EXPECT_LT(trial.value(outcome, "steps"), 400);
}

TEST(Stalls, WaitingForWhatIsSureToComeIsNoStall) {
  for (const char* wait :
       {"crowds.a = { positions = [[0, 0]], delay = 30 }",
        "crowds.a.positions = [[0, 0]]\ndoors.d = { area = [2, 0, 1, 1], opens = 30 }",
        "crowds.a = { area = [0, 0, 1, 1], rate = 1, start = 30, end = 31 }",
        "crowds.a = { positions = [[0, 0]], attracted = 0 }\nincidents.i = { at = [2, 0], end = 30 "
        "}"}) {
    Trial trial = single_file(std::string("run.stall_time = 3\n") + wait);
    const Outcome outcome = trial.run(1);
    EXPECT_EQ(trial.value(outcome, "stalled"), 0) << wait;
    EXPECT_GT(trial.value(outcome, "evacuation_time"), 30) << wait;
    EXPECT_LT(trial.value(outcome, "evacuation_time"), 40) << wait;
  }
}

TEST(Stalls, TheTimeRunsFromTheLastProgress) {
  Trial trial = single_file(R"(crowds.a = { positions = [[0, 0]], attracted = 0 }
      incidents.i.at = [3, 0]
      run.stall_time = 7)");
  EXPECT_EQ(trial.value(trial.run(1), "steps"), 2 + 7);
}

int wall_following_moves(const std::string& plan) {
  const auto links = [&](const char* following) {
    const Trial trial(
        plan + "\ncrowds.a.count = 1\nmodel.neighbours = 8\nmodel.wall_following = " + following);
    Simulation simulation(trial.model(), {});
    simulation.start(0);
    int count = 0;
    simulation.view().lattice.for_each_cell([&](CellIndex, Site site) {
      count += std::popcount(simulation.view().terrain().passable[site]);
    });
    return count;
  };
  return (links("true") - links("false")) / 2;
}

TEST(WallFollowing, AStubBetweenADoorAndACornerIsNoSlant) {
  const std::string exit = "plan.room = [9, 7]\nexits.a = { wall = 'east', width = 2, at = ";
  const std::string inner = "plan.room = [19, 7]\nexits.a = { wall = 'east', width = 2 }\n";
  for (const std::string& plan :
       {exit + "1 }", exit + "4 }",
        inner + "obstacles = { a.area = [9, 0, 1, 1], b.area = [9, 3, 1, 4] }",
        inner + "obstacles = { a.area = [6, 0, 6, 1], b.area = [6, 3, 6, 4] }"}) {
    EXPECT_EQ(wall_following_moves(plan), 0) << plan;
    EXPECT_GT(wall_following_moves(plan + "\nmodel.stubs_slant = true"), 0) << plan;
  }
}

TEST(WallFollowing, EveryStepOfARealSlantCounts) {
  for (const int length : {6, 9, 14, 30}) {
    const std::string plan = fmt::format(
        "plan.room = [30, 9]\nexits.a = {{ wall = 'north', width = 2 }}\n"
        "obstacles.a.area = 'POLYGON ((0 0, {} 0, 0 6, 0 0))'",
        length);
    EXPECT_GE(wall_following_moves(plan), 5) << length;
    EXPECT_EQ(wall_following_moves(plan), wall_following_moves(plan + "\nmodel.stubs_slant = true"))
        << length;
  }
}

TEST(Doors, FieldsAreMadeOnlyWhenARunReachesThemAndCanBeCancelled) {
  const Trial trial = single_file(R"(crowds.a = { positions = [[0, 0]], delay = 4 }
      doors.near = { area = [1, 0, 1, 1], closes = 2, opens = 3 }
      doors.far = { area = [3, 0, 1, 1], closes = 500 })");
  RecordedRun run(trial.model(), {}, {});
  const auto steps_that_made_fields = [&] {
    std::vector<Step> steps;
    for (run.start(1); !run.view().ended();) {
      bool made = false;
      run.step([&] { made = true; });
      if (made) steps.push_back(run.view().state.step);
    }
    return steps;
  };
  run.start(1);
  EXPECT_THROW(run.finish([] { throw std::runtime_error("cancelled"); }), std::runtime_error);
  EXPECT_EQ(steps_that_made_fields(), std::vector<Step>{3});
  EXPECT_EQ(steps_that_made_fields(), std::vector<Step>{});
}

TEST(Copies, AnotherSeedGivesAnotherFutureFromTheSamePast) {
  const Trial trial(
      "plan.room = [20, 20]\nexits.a = { wall = 'east', width = 1 }\ncrowds.a.count = "
      "99\nrecord.series = ['left']");
  RecordedRun run(trial.model(), {.series = {"left"}}, {});
  run.start(1);
  while (run.view().state.step < 30) run.step();
  const auto series_with = [&](std::uint64_t seed) {
    RecordedRun copy(run);
    copy.reseed(seed);
    copy.finish();
    Outcome outcome;
    copy.write(outcome.record);
    return trial.values(outcome, "left");
  };
  Runner runner({});
  const std::vector<double> unbroken = trial.values(trial.run(runner, 1, false), "left");
  const std::vector<double> other = series_with(2);
  EXPECT_EQ(series_with(1), unbroken);
  EXPECT_NE(other, unbroken);
  EXPECT_TRUE(std::equal(other.begin(), other.begin() + 31, unbroken.begin()));
}

}  // namespace
}  // namespace throng
