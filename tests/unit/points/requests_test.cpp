#include "unit/points/experiment_text.h"

namespace throng {
namespace {

TEST(Requests, AreReadWithTheirDefaults) {
  const Experiment study = experiment_of(
      room_text + R"(precision = { metric = "exit_count.door", quantile = 0.9, tolerance = 2 }
[analysis]
require = { metric = "evacuation_time", quantile = 0.99, below = 30 }
)",
      {"run.seeds=500"});
  const stats::StoppingRule& rule = study.precision()->rule;
  EXPECT_EQ(std::tuple(*rule.quantile, rule.tolerance, rule.confidence),
            std::tuple(0.9, 2.0, 0.95));
  EXPECT_EQ(std::pair(rule.min_seeds, rule.max_seeds), std::pair(20UL, 500UL));
  EXPECT_EQ(study.analysis().requirements.at(0).below, 30);
}

const std::string two_criteria = room_text + R"([[analysis.require]]
metric = "evacuation_time"
quantile = 0.95
below = 30
[[analysis.require]]
metric = "steps"
quantile = 0.5
below = 70
confidence = 0.9
)";

TEST(Requests, SeveralCriteriaKeepTheirOrderInStoredInputs) {
  const Experiment study = experiment_of(two_criteria);
  const std::vector<Requirement> both{{"evacuation_time", 0.95, 30, 0.95}, {"steps", 0.5, 70, 0.9}};
  EXPECT_EQ(study.analysis().requirements, both);
  const Experiment stored = Experiment::from_inputs(study.inputs());
  EXPECT_EQ(stored.analysis().requirements, both);
  EXPECT_EQ(stored.inputs(), study.inputs());
  EXPECT_TRUE(has(
      message_of([] { experiment_of(two_criteria + "[[analysis.require]]\nmetric = 'steps'"); }),
      "s.toml:20: analysis.require.quantile: is missing"));
}

TEST(Requests, CriteriaAreOverriddenAsAWhole) {
  const std::string one = "analysis.require=[{metric='entered', quantile=0.5, below=3}]";
  EXPECT_EQ(experiment_of(two_criteria, {one, "analysis.require.below=4"}).analysis().requirements,
            (std::vector<Requirement>{{"entered", 0.5, 4, 0.95}}));
  EXPECT_TRUE(experiment_of(two_criteria, {"analysis.require=[]"}).analysis().requirements.empty());
  EXPECT_TRUE(has(message_of([] { experiment_of(two_criteria, {"analysis.require.below=4"}); }),
                  "several criteria"));
}

}  // namespace
}  // namespace throng
