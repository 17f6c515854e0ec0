// A program written against the header of release 1. It names every public type, member and
// argument of that release. If it stops compiling or passing, mend the library: never edit it.
#include <gtest/gtest.h>
#include <unistd.h>

#include <algorithm>
#include <fstream>
#include <type_traits>

#include "throng/throng.h"

namespace {

namespace api = throng::api;
namespace fs = std::filesystem;

static_assert(std::is_base_of_v<std::runtime_error, api::InputError>);
static_assert(std::is_copy_constructible_v<api::Study> && std::is_copy_assignable_v<api::Results>);

TEST(Release1, AProgramStillCompilesAndGetsTheSameNumbers) {
  const fs::path folder = testing::TempDir() + "throng-release-1-" + std::to_string(getpid());
  fs::create_directories(folder);
  std::ofstream(folder / "room.toml") << R"(units = "grid"
plan.room = [8, 8]
exits.door = { wall = "north", width = 1 }
crowds.everyone.count = 10
model = { preset = "classic", inward = true }
sweep."exits.door.width" = [1, 3]
)";
  EXPECT_EQ(api::Study(folder / "room.toml").point_count(), 2U);
  EXPECT_THROW(api::Study(folder / "room.toml", {"model.nothing=1"}), api::InputError);
  EXPECT_STREQ(api::InputError("a user's own").what(), "a user's own");

  const api::Study study(folder / "room.toml", std::vector<std::string>{"run.seeds=3"});
  const std::vector<std::string> warnings = study.warnings();
  EXPECT_NE(warnings.at(0).find("model.inward"), std::string::npos);
  study.run(folder / "room.h5");
  study.run(folder / "room.h5", {2, true});
  study.run(folder / "room.h5", api::RunOptions{.threads = 1, .overwrite = false});

  const api::Results results(folder / "room.h5");
  EXPECT_TRUE(results.complete());
  EXPECT_EQ(results.point_count(), 2U);
  const std::vector<api::Setting> settings = results.settings(1);
  const auto& [key, value] = settings.at(0);
  EXPECT_EQ(key, "exits.door.width");
  EXPECT_EQ(value, (std::variant<double, bool, std::string>(3.0)));
  const std::vector<std::string> metrics = results.metrics();
  EXPECT_EQ(std::count(metrics.begin(), metrics.end(), "exit_count.door"), 1);
  EXPECT_EQ(results.values(0, "steps"), (std::vector<double>{30, 24, 26}));

  const api::Summary summary = results.summary(0, "steps");
  EXPECT_EQ(summary.runs, 3U);
  EXPECT_EQ(summary.unfinished, 0U);
  EXPECT_NEAR(summary.standard_deviation, 3.05505, 1e-4);
  EXPECT_EQ(summary.median.value, 26);
  EXPECT_GE(summary.p95.value, summary.median.value);
  const api::Estimate mean = summary.mean;
  EXPECT_NEAR(mean.value, 26.66667, 1e-4);
  EXPECT_NEAR(mean.high - mean.low, 15.1783, 1e-3);
  EXPECT_FALSE(mean.lower_bound);
  fs::remove_all(folder);
}

}  // namespace
