#include <gtest/gtest.h>
#include <unistd.h>

#include <filesystem>
#include <fstream>
#include <numeric>
#include <string>

#include "throng/throng.h"

namespace throng::api {
namespace {

class Library : public testing::Test {
 protected:
  void SetUp() override {
    std::filesystem::create_directories(folder);
    std::ofstream(study_file) << R"(units = "grid"
plan.room = [8, 8]
exits.door = { wall = "north", width = 1 }
crowds.everyone.count = 10
model.preset = "classic"
run.seeds = 5
sweep."exits.door.width" = [1, 3]
)";
  }
  void TearDown() override { std::filesystem::remove_all(folder); }

  std::filesystem::path folder = testing::TempDir() + "throng-api-" + std::to_string(getpid());
  std::filesystem::path study_file = folder / "study.toml";
  std::filesystem::path output = folder / "study.h5";
};

TEST_F(Library, RunsAStudyAndReadsItsResults) {
  const Results results = Study(study_file).run(output);
  EXPECT_TRUE(results.complete());
  ASSERT_EQ(results.point_count(), 2);
  EXPECT_EQ(results.settings(1).at(0).key, "exits.door.width");
  EXPECT_EQ(std::get<double>(results.settings(1).at(0).value), 3);
  EXPECT_EQ(results.values(1, "exit_count.door"), std::vector<double>(5, 10));
  const std::vector<double> times = results.values(1, "evacuation_time");
  EXPECT_NEAR(results.summary(1, "evacuation_time").mean.value,
              std::accumulate(times.begin(), times.end(), 0.0) / 5, 1e-12);
}

TEST_F(Library, ExtendsAStudyWhileItsEarlierResultsAreOpen) {
  const Results earlier = Study(study_file).run(output, {.threads = 1});
  std::vector<double> times =
      Study(study_file, {"run.seeds=8"}).run(output, {.threads = 2}).values(0, "evacuation_time");
  ASSERT_EQ(times.size(), 8);
  times.resize(5);
  EXPECT_EQ(times, earlier.values(0, "evacuation_time"));
}

TEST_F(Library, ThrowsThePublicError) {
  EXPECT_THROW(Study(study_file, {"model.frictoin=0.3"}), InputError);
  EXPECT_THROW(Results{study_file}, InputError);
  const Results results = Study(study_file).run(output);
  EXPECT_THROW(static_cast<void>(results.summary(2, "steps")), InputError);
  EXPECT_THROW(static_cast<void>(results.values(0, "nothing")), InputError);

  const Study other(study_file, {"model.k_s=3"});
  EXPECT_THROW(other.run(output), InputError);
  EXPECT_TRUE(other.run(output, {.overwrite = true}).complete());
}

}  // namespace
}  // namespace throng::api
