#include <gtest/gtest.h>

#include <algorithm>
#include <numeric>

#include "engine/simulation.h"
#include "space/make_floor_plan.h"
#include "trial.h"

// Single rules, against values worked out on paper.
namespace throng {
namespace {

/// A lane of ten cells with an exit beyond its east end, in which nobody hesitates.
constexpr const char* lane = R"(
  plan.room = [10, 1]
  exits.end = { wall = 'east', width = 1 }
  model.k_s = 50
  model.k_d = 0
  run.time_step = 1
)";

Trial lane_with(const std::string& more) { return Trial(lane + more); }

TEST(Rules, APackedQueueReleasesOneWalkerEverySecondStep) {
  Trial trial =
      lane_with("crowds.a = { area = [3, 0, 7, 1], count = 7 }\nrecord.exit_times = true");
  const Outcome outcome = trial.run(1);
  std::vector<double> times = trial.values(outcome, "exit_time");
  std::sort(times.begin(), times.end());
  EXPECT_EQ(times, (std::vector<double>{2, 4, 6, 8, 10, 12, 14}));
  EXPECT_EQ(trial.value(outcome, "agent_steps"), 56);
  EXPECT_EQ(trial.value(outcome, "mean_travel_time"), 8);
  EXPECT_EQ(trial.value(outcome, "moves_per_person"), 4);
}

TEST(Rules, LeavingOnArrivalSavesAStep) {
  const std::string walker = "crowds.a.positions = [[0, 0]]\n";
  EXPECT_EQ(lane_with(walker).mean("evacuation_time", 2).value, 11);
  EXPECT_EQ(lane_with(walker + "model.leave_on_arrival = true").mean("evacuation_time", 2).value,
            10);
}

TEST(Rules, ThoseInsideAtMaxTimeMakeARunUnfinished) {
  Trial cut = lane_with("crowds.a.positions = [[0, 0], [9, 0]]\nrun.max_time = 6");
  const Outcome outcome = cut.run(1);
  EXPECT_EQ(cut.value(outcome, "status"), 1);
  EXPECT_EQ(cut.value(outcome, "evacuation_time"), INFINITY);
  EXPECT_EQ(cut.value(outcome, "mean_travel_time"), (2 + 6) / 2.0);

  Trial planned = lane_with("crowds.a.positions = [[9, 0]]\nrun.duration = 6");
  EXPECT_EQ(planned.value(planned.run(1), "status"), 0);
  EXPECT_EQ(planned.value(planned.run(1), "end_time"), 6);
  EXPECT_EQ(planned.value(planned.run(1), "evacuation_time"), 2);
}

TEST(Rules, ArrivalsThatFindNoCellAreCounted) {
  // The one cell of the entrance is free after every other step.
  Trial trial = lane_with("crowds.a = { area = [0, 0, 1, 1], rate = 2.5, start = 2, end = 8 }");
  const Outcome outcome = trial.run(1);
  EXPECT_EQ(trial.value(outcome, "entered"), 4);
  EXPECT_EQ(trial.value(outcome, "blocked_arrivals"), 11);
}

TEST(Rules, AVacatedCellStaysClosedForItsRecovery) {
  Trial trial = lane_with(R"(crowds.a.positions = [[8, 0], [9, 0]]
                             model.leave_on_arrival = true
                             model.recovery_ticks = 3
                             record.exit_times = true)");
  EXPECT_EQ(trial.values(trial.run(1), "exit_time"), (std::vector<double>{6, 1}));
}

/// A passage at 45 degrees in which every diagonal passes a wall.
constexpr const char* slanted = R"(
  plan.map = "###E#\n##..#\n#..##\n..###"
  model.neighbours = 8
  model.k_s = 50
  model.k_d = 0
)";

TEST(Rules, FollowingASlantedWallHalvesTheMoves) {
  const std::string walker = slanted + std::string("crowds.a.positions = [[0, 0]]\n");
  EXPECT_EQ(Trial(walker).mean("moves_per_person", 2).value, 6);
  EXPECT_EQ(Trial(walker + "model.wall_following = true").mean("moves_per_person", 2).value, 3);
}

TEST(Rules, FollowingWallsCutsNoCornerOfADoorOrAnExit) {
  const std::string rooms = R"(plan.room = [12, 8]
                               obstacles.south.area = [6, 0, 1, 3]
                               obstacles.north.area = [6, 5, 1, 3]
                               exits.end = { wall = 'east', width = 2 }
                               crowds.a.count = 50
                               model.neighbours = 8
                               record.exit_times = true
                               )";
  const std::uint64_t plain = Trial(rooms).run(1).hash();
  EXPECT_EQ(Trial(rooms + "model.wall_following = true").run(1).hash(), plain);
  EXPECT_NE(Trial(rooms + "model.corner_cutting = true").run(1).hash(), plain);
}

TEST(Rules, RecoveryIsLongerOnlyAfterAMovePastAWall) {
  // The first arrival leaves the entrance in step 2, and the second comes once it has recovered.
  const auto entered = [](const std::string& more) {
    return Trial(slanted + more + R"(
                   crowds.a = { area = [0, 0, 1, 1], rate = 1 }
                   model.recovery_ticks = 2
                   model.wall_recovery_ticks = 3)")
        .mean("entered", 2)
        .value;
  };
  EXPECT_EQ(entered("run.duration = 4"), 2);
  EXPECT_EQ(entered("run.duration = 6\nmodel.wall_following = true"), 1);
  EXPECT_EQ(entered("run.duration = 7\nmodel.wall_following = true"), 2);
}

TEST(Rules, SpeedsDelaysAndZonesSetTheTime) {
  const std::string rest = "model.leave_on_arrival = true\ncrowds.a.positions = [[0, 0]]\n";
  const auto time = [&](const std::string& more) {
    return lane_with(rest + more).mean("evacuation_time", 2).value;
  };
  // The first move is made at once, so nine periods pass.
  EXPECT_EQ(time("crowds.a.speed = 0.3"), 1 + 30);
  EXPECT_EQ(time("crowds.a.delay = 200"), 10 + 200);
  EXPECT_EQ(time("zones.stair = { area = [2, 0, 3, 1], speed_factor = 0.25 }"), 10 + 3 * 3);
}

TEST(Rules, PeopleWaitForADoorAndThenGo) {
  Trial trial =
      lane_with("crowds.a.positions = [[0, 0]]\ndoors.gate = { area = [5, 0, 1, 1], opens = 20 }");
  const Outcome outcome = trial.watch(1);
  EXPECT_EQ(outcome.frames.at(20).people.at(0).cell, trial.cell(0, 0));
  EXPECT_EQ(trial.value(outcome, "evacuation_time"), 31);
}

TEST(Rules, SomeoneCaughtInADoorWalksOutOfIt) {
  Trial trial = lane_with(
      "crowds.a.positions = [[0, 0]]\ndoors.gate = { area = [4, 0, 4, 1], closes = 4, opens = 99 "
      "}");
  EXPECT_EQ(trial.value(trial.run(1), "evacuation_time"), 11);
}

TEST(Rules, PeopleWhoMeetHeadOnPassOnlyBySwapping) {
  const std::string meeting = R"(exits.start = { wall = 'west', width = 1 }
                                 crowds.a = { positions = [[0, 0]], exits = ['end'] }
                                 crowds.b = { positions = [[9, 0]], exits = ['start'] }
                                 run.max_time = 50
                                 )";
  EXPECT_EQ(lane_with(meeting).mean("evacuated", 2).value, 0);
  EXPECT_EQ(lane_with(meeting + "model.swap_probability = 1").mean("evacuation_time", 2).value, 11);
}

/// The trace two steps after one person, far from all walls, has made one move and stopped.
Frame trace_of_one_move(Trial& trial) { return trial.watch(1).frames.at(2); }

constexpr const char* one_move = R"(
  plan.room = [9, 9]
  exits.hole.area = [5, 4, 1, 1]
  crowds.a.positions = [[4, 4]]
  model.k_s = 50
  run.duration = 2
)";

TEST(Rules, TheAttractionModelsTraceRelaxesAsPublished) {
  Trial trial(one_move + std::string("model.preset = 'attraction'"));
  const std::vector<float> trace = trace_of_one_move(trial).trace;
  EXPECT_FLOAT_EQ(trace[trial.cell(4, 4)], 0.12F);
  EXPECT_FLOAT_EQ(trace[trial.cell(3, 3)], 0.01F);
  EXPECT_FLOAT_EQ(std::accumulate(trace.begin(), trace.end(), 0.0F), 0.2F);
}

TEST(Rules, TheClassicTraceStopsAtExitsAndThinWalls) {
  PointSetup setup = setup_of(one_move);
  auto plan = std::make_shared<FloorPlan>(*setup.scenario.plan);
  add_thin_wall(*plan, setup.scenario.crowds[0].positions[0], 2);
  setup.scenario.plan = plan;
  Trial trial(std::move(setup));
  const std::vector<float> trace = trace_of_one_move(trial).trace;
  EXPECT_FLOAT_EQ(trace[trial.cell(4, 4)], 0.7F * 0.7F);
  EXPECT_FLOAT_EQ(trace[trial.cell(3, 4)], 0.7F * 0.3F / 4);
  EXPECT_EQ(trace[trial.cell(5, 4)], 0);
  EXPECT_EQ(trace[trial.cell(4, 5)], 0);
}

TEST(Rules, TraceThatNeverDecaysIsConserved) {
  for (const std::string kind : {"trace = 'particles'", "walls_absorb_trace = false"}) {
    Trial trial(
        "plan = { room = [70, 9], periodic = true }\ncrowds.a.count = 3\nrun.duration = 150\n"
        "model = { decay = 0, diffusion = 0.9, k_d = 0.1, " +
        kind + " }");
    const Frame last = trial.watch(1).frames.back();
    // The cutoff can take 2^-20 from each cell in each step.
    EXPECT_NEAR(std::accumulate(last.trace.begin(), last.trace.end(), 0.0),
                static_cast<double>(last.tally.moves), 630 * 150 * 0x1p-20)
        << kind;
  }
}

TEST(Rules, WithoutAnIncidentEveryoneCrossesTheCorridorInSixtySteps) {
  Trial trial(R"(plan.room = [60, 15]
                 exits.east.area = [59, 6, 1, 3]
                 crowds.a = { area = [0, 0, 1, 15], rate = 1, end = 200 }
                 model.preset = 'attraction')");
  EXPECT_DOUBLE_EQ(trial.value(trial.run(1), "mean_travel_time"), 60 * 0.3);
}

TEST(Rules, AnOnlookerStaysForTheDrawnTimeUnlessTheIncidentEnds) {
  const auto steps_looking = [](int end) {
    Trial trial(R"(plan.room = [30, 9]
                   exits.east = { wall = 'east', width = 9 }
                   crowds.a = { positions = [[0, 4]], attracted = 1 }
                   record.series = ['onlookers']
                   model.preset = 'attraction'
                   incidents.a = { at = [15, 4], stay = 20, end = )" +
                std::to_string(end) + " }");
    const std::vector<double> series = trial.values(trial.run(1), "onlookers");
    return std::accumulate(series.begin(), series.end(), 0.0);
  };
  EXPECT_EQ(steps_looking(1000), 20);
  EXPECT_EQ(steps_looking(15), 5);  // the ring is reached in step 9
}

/// Makes two people pick the cells that the paper's worked example dictates, and notes the result.
class WorkedExample : public Observer {
 public:
  struct Row {
    CellIndex a, b;
    Tick a_due, b_due;
    bool operator==(const Row&) const = default;
  };
  std::vector<Row> rows;

  void reset(const RunView& /*run*/) override { rows.clear(); }
  void after_step(const RunView& run) override { dictate(run.state); }
  void after_tick(const RunView& run) override {
    const Person& a = run.state.people[0];
    const Person& b = run.state.people[1];
    rows.push_back(
        {run.lattice.cell_of(a.site), run.lattice.cell_of(b.site), a.due_tick(), b.due_tick()});
    dictate(run.state);
  }

 private:
  /// The routes lead to (0, 0), (1, 1) and (1, 0) of the paper.
  static void dictate(const State& watched) {
    auto& state = const_cast<State&>(watched);
    state.people[0].route = state.tick < 0 ? 0 : state.tick < 3 ? 1 : 2;
    state.people[1].route = 0;
  }
};

TEST(Rules, BondsFollowThePapersWorkedExample) {
  // The paper's (0, 0) is cell (3, 3), and a tick is half its unit of time.
  const Trial trial(R"(plan.room = [7, 7]
      exits.door = { wall = 'west', width = 1 }
      crowds.a = { positions = [[2, 2]], waypoints = [[3, 3, 1, 1], [4, 4, 1, 1], [4, 3, 1, 1]] }
      crowds.b = { positions = [[4, 4]], speed = 0.5 }
      model = { preset = 'bonds-running', choice = 'best', friction = 0, occupied_aversion = 0, predicted_aversion = 0 }
      run.duration = 3)");
  WorkedExample example;
  const std::array<Observer*, 1> observers{&example};
  Simulation simulation(trial.model(), {.observed = true});
  // The example lets A win the first conflict, as half of the seeds do.
  std::uint64_t seed = 0;
  do {
    simulation.start(++seed, observers);
    simulation.finish(observers);
  } while (example.rows[0].a != trial.cell(3, 3) && seed < 40);

  using Row = WorkedExample::Row;
  EXPECT_EQ(example.rows[0], (Row{trial.cell(3, 3), trial.cell(4, 4), 3, 4}));
  EXPECT_EQ(example.rows[3], (Row{trial.cell(3, 3), trial.cell(4, 4), 5, 4}));
  EXPECT_EQ(example.rows[4], (Row{trial.cell(3, 3), trial.cell(4, 4), 5, 8}));
  EXPECT_EQ(example.rows[5], (Row{trial.cell(4, 3), trial.cell(3, 3), 7, 11}));
}

TEST(Measurements, ALineAnAreaAndTheMapsSeeAQueueOfTwo) {
  Trial trial = lane_with(R"(crowds.a.positions = [[0, 0], [1, 0]]
      lines.half = { from = [5, 0], to = [5, 1] }
      areas.middle.area = [3, 0, 4, 1]
      record = { maps = ['occupancy', 'waiting_time', 'congestion'], series = ['inside'], every = 5, congestion_density = 6, congestion_share = 0.05 })");
  const Outcome outcome = trial.run(1);
  ASSERT_EQ(trial.value(outcome, "steps"), 12);
  EXPECT_EQ(trial.values(outcome, "inside"), (std::vector<double>{2, 2, 1}));
  EXPECT_EQ(trial.value(outcome, "lines.half.count"), 2);
  EXPECT_DOUBLE_EQ(trial.value(outcome, "lines.half.flow"), 0.5);
  EXPECT_DOUBLE_EQ(trial.value(outcome, "areas.middle.density"), 8.0 / 12 / (4 * 0.16));
  EXPECT_DOUBLE_EQ(trial.value(outcome, "areas.middle.speed"), 0.4);

  const auto sums = [&](int map) {
    const auto first = outcome.maps[map].sums.begin() + trial.cell(0, 0);
    return std::vector<std::uint64_t>(first, first + 3);
  };
  EXPECT_EQ(sums(0), (std::vector<std::uint64_t>{2, 2, 2}));
  EXPECT_EQ(outcome.maps[0].weight, 12);
  EXPECT_EQ(sums(1), (std::vector<std::uint64_t>{1, 0, 0}));
  EXPECT_EQ(sums(2), (std::vector<std::uint64_t>{1, 0, 0}));  // only the end cell's block fills
}

TEST(Measurements, SomeoneWhoCrossesBacksOutAndCrossesAgainCountsOnce) {
  Trial trial =
      lane_with(R"(crowds.a = { positions = [[0, 0]], waypoints = [[6, 0, 1, 1], [2, 0, 1, 1]] }
      lines.half = { from = [4.5, 0], to = [4.5, 1] })");
  const Outcome outcome = trial.run(1);
  EXPECT_EQ(trial.value(outcome, "moves_per_person"), 6 + 4 + 8);
  EXPECT_EQ(trial.value(outcome, "lines.half.count"), 1);
}

TEST(Runner, AnAbandonedRunLeavesTheMapsAlone) {
  const PointSetup setup = setup_of(
      lane +
      std::string("crowds.a.count = 1\nrun.duration = 1000000\nrecord.maps = ['occupancy']"));
  Runner runner({.keep_going = [] { return false; }});
  Outcome outcome;
  EXPECT_FALSE(runner.run(Trial(setup).model(), setup.recording, 1, outcome.record, outcome.maps));
  EXPECT_TRUE(outcome.maps.empty());
}

}  // namespace
}  // namespace throng
