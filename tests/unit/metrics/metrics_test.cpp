#include <gtest/gtest.h>

#include <cmath>
#include <map>

#include "metrics/recorded_run.h"
#include "space/make_floor_plan.h"

namespace throng {
namespace {

using Results = std::map<std::string, std::vector<double>>;

/// Two lanes of cells of a metre, and steps of a second. Two people walk east in the southern lane,
/// from x = 1 and 3, and one walks west in the northern, from x = 5.
std::shared_ptr<const Model> two_lanes(Step duration = 0) {
  auto plan = std::make_shared<FloorPlan>(make_floor_plan({"E......#", "########", "#......E"}));
  plan->cell_size = 1;
  return std::make_shared<const Model>(
      Scenario{.plan = plan,
               .field = {.kind = FieldKind::path4},
               .rules = {.choice = Choice::best, .k_d = 0, .leave_on_arrival = true},
               .crowds = {{.positions = {plan->cell(1, 0), plan->cell(3, 0)}, .exits = {1}},
                          {.positions = {plan->cell(5, 2)}, .exits = {0}}},
               .time_step = 1,
               .last_step = duration > 0 ? duration : 100,
               .planned_end = duration > 0},
      FieldCache());
}

Results results_of(const Recording& recording, Step duration = 0) {
  RecordedRun run(two_lanes(duration), recording, {});
  run.start(1);
  run.finish();
  RunRecord record;
  run.write(record);
  const std::vector<OutputSpec> outputs = declared_outputs(recording);
  EXPECT_EQ(outputs.size(), record.ends.size());
  Results results;
  for (std::size_t i = 0; i < outputs.size(); ++i) {
    results[outputs[i].name].assign(record.output(i).begin(), record.output(i).end());
  }
  return results;
}

using Values = std::vector<double>;

TEST(Totals, FollowFromWhenEachPersonLeft) {
  Results results = results_of({.exit_times = true});
  EXPECT_EQ(results["exit_time"], (Values{6, 4, 5}));
  EXPECT_EQ(results["evacuation_time"], Values{6});
  EXPECT_EQ(results["crowd_evacuation_time"], (Values{6, 5}));
  EXPECT_EQ(results["mean_travel_time"], Values{5});
  EXPECT_EQ(results["exit_count"], (Values{1, 2}));
  EXPECT_EQ(results["agent_steps"], Values{15});
}

TEST(Totals, ThoseStillInsideHaveNoTimeYet) {
  Results results = results_of({.exit_times = true}, 5);
  EXPECT_EQ(results["exit_time"], (Values{INFINITY, 4, 5}));
  EXPECT_EQ(results["crowd_evacuation_time"], (Values{INFINITY, 5}));
  EXPECT_EQ(results["status"], Values{0});
}

TEST(Lines, CountEachDirectionAndSpreadTheNetOverTheWindow) {
  const auto across = [](Step start, Step end) {
    return results_of({.lines = {{"l", {5, 0}, {5, 3}, start, end}}});
  };
  Results whole = across(0, never);
  EXPECT_EQ(whole["lines.l.forward"], Values{2});
  EXPECT_EQ(whole["lines.l.backward"], Values{1});
  EXPECT_EQ(whole["lines.l.count"], Values{1});
  EXPECT_EQ(whole["lines.l.rate"], Values{1 / 6.0});
  EXPECT_EQ(across(1, 5)["lines.l.rate"], Values{2 / 4.0});
  // The window lasts although the plan is empty.
  EXPECT_EQ(across(1, 11)["lines.l.rate"], Values{2 / 10.0});
  EXPECT_EQ(across(1, 11)["lines.l.flow"], Values{1 / 2.0});
}

TEST(Areas, GiveEdiesDensityAndSpeed) {
  Results results = results_of({.areas = {{"a", {4, 5}}}});
  EXPECT_DOUBLE_EQ(results["areas.a.density"].at(0), 4.0 / 6 / 2);
  EXPECT_DOUBLE_EQ(results["areas.a.speed"].at(0), 1);
}

TEST(Series, HoldTheStartAndThenEverySoManySteps) {
  Results results = results_of({.series = {"inside", "lines.l.passed", "areas.a.people"},
                                .every = 2,
                                .lines = {{"l", {5, 0}, {5, 3}}},
                                .areas = {{"a", {4, 5}}}});
  EXPECT_EQ(results["inside"], (Values{3, 3, 2, 0}));
  EXPECT_EQ(results["lines.l.passed"], (Values{0, 0, 1, 1}));
  EXPECT_EQ(results["areas.a.people"], (Values{0, 1, 1, 0}));
}

TEST(Maps, AddUpOverRuns) {
  RecordedRun run(two_lanes(), {.maps = {"occupancy"}}, {});
  std::vector<MapSum> maps;
  for (const int seed : {1, 2}) {
    run.start(seed);
    run.finish();
    run.add_to(maps);
  }
  EXPECT_EQ(maps.at(0).weight, 12U);
  EXPECT_EQ(std::vector(maps[0].sums.begin(), maps[0].sums.begin() + 8),
            (std::vector<std::uint64_t>{0, 2, 2, 4, 4, 4, 4, 0}));
}

#ifndef NDEBUG
TEST(Contracts, SteppingARunThatHasEndedIsCaught) {
  RecordedRun run(two_lanes(), {}, {});
  run.start(1);
  run.finish();
  EXPECT_DEATH(run.step(), "broken contract");
}
#endif

}  // namespace
}  // namespace throng
