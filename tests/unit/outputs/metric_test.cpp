#include "outputs/metric.h"

#include <gtest/gtest.h>

#include <cmath>

#include "base/input_error.h"

namespace throng::outputs {
namespace {

const std::vector<std::string> exits{"east", "west"};
const std::vector<std::string> crowds{"staff"};

std::vector<OutputSpec> todays_outputs() {
  std::vector<OutputSpec> all = declare_totals();
  for (const auto& more : {declare_line("a.*"), declare_area("hall"), declare_removal()}) {
    all.insert(all.end(), more.begin(), more.end());
  }
  all.push_back({"metrics.evacuation_time", "1", "a user's own"});
  all.push_back({"left", "1", "a series", Axis::time});
  return all;
}

Reading read(std::string_view name, double stored, const RunEnd& end) {
  return find_metric(metrics_of(todays_outputs(), exits, crowds), name).read(stored, end);
}

constexpr RunEnd emptied{.time = 50, .entered = 10, .evacuated = 10};
constexpr RunEnd timed_out{.unfinished = 1, .time = 50, .entered = 10, .evacuated = 7};
constexpr RunEnd planned{.time = 50, .entered = 10, .evacuated = 7};

TEST(Metric, NamesResolveToOutputsAndEntries) {
  const auto metrics = metrics_of(todays_outputs(), exits, crowds);
  EXPECT_EQ(find_metric(metrics, "exit_count.west").entry, 1U);
  EXPECT_EQ(find_metric(metrics, "status").censoring, Censoring::share);
  EXPECT_EQ(find_metric(metrics, "lines.a.*.forward").censoring, Censoring::growing);
  for (const char* name : {"exit_count", "left", "exit_count.north"}) {
    EXPECT_THROW(find_metric(metrics, name), InputError) << name;
  }
}

TEST(Metric, ARunThatEmptiedIsExactInEverything) {
  for (const Metric& metric : metrics_of(todays_outputs(), exits, crowds)) {
    const Reading reading = metric.read(1, emptied);
    EXPECT_TRUE(reading.reason == Reason::none && !reading.lower_bound) << metric.name;
  }
}

TEST(Metric, AnUnfinishedRunBoundsAllButWhatItSaw) {
  const Reading time = read("evacuation_time", stats::infinity, timed_out);
  EXPECT_EQ(time.value, 50);
  EXPECT_EQ(time.reason, Reason::max_time);
  EXPECT_TRUE(time.for_precision().lower_bound);
  EXPECT_FALSE(read("crowd_evacuation_time.staff", 20, timed_out).lower_bound);
  EXPECT_FALSE(read("status", 1, timed_out).lower_bound);
  EXPECT_FALSE(read("exit_count.east", 7, timed_out).partial);
  EXPECT_TRUE(read("areas.hall.speed", 1, timed_out).partial);
  EXPECT_TRUE(read("metrics.evacuation_time", 1, timed_out).partial);
  RunEnd stalled = timed_out;
  stalled.stalled = 1;
  EXPECT_EQ(read("mean_travel_time", 9, stalled).reason, Reason::stalled);
}

TEST(Metric, ADurationCutsOffPeopleButNotMeasurements) {
  EXPECT_EQ(read("evacuation_time", stats::infinity, planned).reason, Reason::duration);
  EXPECT_TRUE(read("mean_travel_time", 9, planned).lower_bound);
  EXPECT_FALSE(read("mean_travel_time", 9, planned).for_precision().lower_bound);
  EXPECT_FALSE(read("lines.a.*.flow", 1, planned).lower_bound);
  RunEnd queue = emptied;
  queue.waiting = 1;
  EXPECT_EQ(read("mean_entry_wait", 2, queue).reason, Reason::duration);
}

TEST(Metric, PeopleWhoNeverGotOutBoundTheTimes) {
  EXPECT_EQ(read("evacuation_time", 40, {.entered = 5, .evacuated = 5, .dropped = 1}).reason,
            Reason::dropped);
  EXPECT_EQ(read("mean_travel_time", 9, {.entered = 5, .evacuated = 4, .removed = 1}).reason,
            Reason::removed);
  EXPECT_FALSE(read("blocked_arrivals", 1, {.dropped = 1}).lower_bound);
}

TEST(Metric, NobodyHasNoTime) {
  EXPECT_EQ(read("evacuation_time", 0, {}).reason, Reason::no_value);
  EXPECT_EQ(read("crowd_evacuation_time.staff", 0, emptied).reason, Reason::none);
  std::vector<OutputSpec> released = declare_totals();
  released.resize(12);
  const auto metrics = metrics_of(released, exits, crowds);
  EXPECT_TRUE(
      std::isnan(find_metric(metrics, "crowd_evacuation_time.staff").read(0, emptied).value));
  EXPECT_EQ(find_metric(metrics, "exit_count.east").read(0, emptied).value, 0);
}

TEST(Gauge, NeedsOnlyTheOutputsThatARecordHas) {
  const std::vector<OutputSpec> few{
      {"exit_count", "", "", Axis::exit}, {"status", "", ""}, {"end_time", "", ""}};
  const Reading reading = Gauge("exit_count.west", few, exits, {}).read({{3, 4, 1, 50}, {2, 3, 4}});
  EXPECT_EQ(reading.value, 4);
  EXPECT_EQ(reading.reason, Reason::max_time);
}

}  // namespace
}  // namespace throng::outputs
