#include "stats/sample.h"

#include <gtest/gtest.h>

#include <cmath>
#include <vector>

#include "base/random.h"
#include "stats/pareto.h"
#include "stats/verdict.h"

namespace throng::stats {
namespace {

/// The values 1 .. count, of which those above `limit` were stopped there.
std::vector<Observation> counting_runs(int count, double limit = infinity) {
  std::vector<Observation> runs;
  for (int value = count; value >= 1; --value) {
    runs.push_back({std::min<double>(value, limit), value > limit});
  }
  return runs;
}

Verdict verdict_of(const std::vector<Observation>& runs, double below) {
  return Judge({0.95, below, 0.95}, Sampling::fixed).verdict(OrderedSample(runs));
}

TEST(CriticalValues, MatchStudentsTable) {
  EXPECT_NEAR(student_critical_value(0.025, 1), 12.7062047362, 1e-8);
  EXPECT_NEAR(student_critical_value(0.025, 2), 4.3026527297, 1e-8);
  EXPECT_NEAR(student_critical_value(0.025, 9), 2.2621571628, 1e-8);
  EXPECT_NEAR(student_critical_value(0.005, 30), 2.7499956536, 1e-8);
  EXPECT_NEAR(student_critical_value(0.025, 199), 1.9719565443, 1e-8);
  EXPECT_NEAR(student_critical_value(0.025, 1000), 1.9623390808, 1e-8);
}

TEST(CriticalValues, MatchBinomialRanks) {
  EXPECT_EQ(quantile_ranks(100, 0.5, 0.025).low, 40);
  EXPECT_EQ(quantile_ranks(100, 0.5, 0.025).high, 61);
  EXPECT_EQ(quantile_ranks(5, 0.5, 0.025).low, 0);
  EXPECT_EQ(quantile_ranks(5, 0.5, 0.025).high, 6);
  EXPECT_EQ(quantile_ranks(1'000'000, 0.5, 0.025).low, 499'020);
}

TEST(Estimator, GivesStudentsIntervalWhateverTheOffset) {
  auto runs = counting_runs(10);
  for (Observation& run : runs) run.value += 1e9;
  const Estimate mean = Estimator(0.95).mean(runs);
  EXPECT_DOUBLE_EQ(mean.value, 1e9 + 5.5);
  EXPECT_NEAR(mean.high - mean.value, 2.2621571628 * std::sqrt(55.0 / 6 / 10), 1e-6);
  EXPECT_FALSE(mean.lower_bound);
}

TEST(Estimator, CannotLimitTheMeanOfOneRun) {
  const Estimate mean = Estimator(0.95).mean(counting_runs(1));
  EXPECT_EQ(mean.low, -infinity);
  EXPECT_EQ(mean.high, infinity);
}

TEST(Estimator, TakesUnfinishedRunsAsLowerBounds) {
  const auto runs = counting_runs(100, 94.5);
  Estimator estimator(0.95);
  const Estimate mean = estimator.mean(runs);
  EXPECT_TRUE(mean.lower_bound);
  EXPECT_DOUBLE_EQ(mean.value, (94 * 95 / 2.0 + 6 * 94.5) / 100);
  EXPECT_EQ(mean.high, infinity);

  const Estimate p95 = estimator.quantile(OrderedSample(runs), 0.95);
  EXPECT_TRUE(p95.lower_bound);
  EXPECT_EQ(p95.value, 94.5);
  EXPECT_EQ(p95.high, infinity);

  const Estimate median = estimator.quantile(OrderedSample(runs), 0.5);
  EXPECT_FALSE(median.lower_bound);
  EXPECT_EQ(median.value, 50.5);
  EXPECT_EQ(median.high, 61);
}

TEST(Difference, CancelsWhatSharedSeedsDoToBoth) {
  const std::vector<Observation> first{{101}, {203}, {302}, {402}};
  const std::vector<Observation> second{{100}, {200}, {300}, {400}};
  const Estimate paired = Estimator(0.95).difference(first, second, 4);
  EXPECT_DOUBLE_EQ(paired.value, 2);
  EXPECT_NEAR(paired.high - 2, 3.1824463053 * std::sqrt(2.0 / 3 / 4), 1e-8);
  EXPECT_LT(Estimator(0.95).difference(first, second, 0).low, -200);
}

TEST(Difference, CoversWhenOnlySomeSeedsAreShared) {
  constexpr int trials = 2000;
  RandomStream random(1);
  int covered = 0;
  for (int trial = 0; trial < trials; ++trial) {
    std::vector<Observation> first;
    std::vector<Observation> second;
    for (int run = 0; run < 60; ++run) {
      const double common = 3 * random.uniform();
      first.push_back({common + random.uniform()});
      if (run < 40) second.push_back({common + random.uniform()});
    }
    const Estimate difference = Estimator(0.95).difference(first, second, 40);
    covered += difference.low <= 0 && 0 <= difference.high ? 1 : 0;
  }
  EXPECT_NEAR(covered, 0.95 * trials, 4 * std::sqrt(trials * 0.95 * 0.05));
}

TEST(Difference, IsOnlyBoundedByUnfinishedRuns) {
  Estimator estimator(0.95);
  EXPECT_TRUE(estimator.difference(counting_runs(9, 8), counting_runs(9), 9).lower_bound);
  const Estimate at_most = estimator.difference(counting_runs(9), counting_runs(9, 8), 9);
  EXPECT_TRUE(std::isnan(at_most.value));
  EXPECT_EQ(at_most.low, -infinity);
  EXPECT_TRUE(std::isfinite(at_most.high));
}

TEST(Verdict, NeedsWilksNumbersOfRuns) {
  EXPECT_EQ(verdict_of(counting_runs(20), 1000).runs_needed, 39);
  EXPECT_EQ(verdict_of(counting_runs(58), 1000).decision, Decision::undecided);
  EXPECT_EQ(verdict_of(counting_runs(59), 1000).decision, Decision::pass);
  EXPECT_EQ(verdict_of(counting_runs(59), 1000).runs_needed, 0);
  EXPECT_EQ(verdict_of(counting_runs(92), 92).decision, Decision::undecided);
  EXPECT_EQ(verdict_of(counting_runs(93), 93).decision, Decision::pass);
}

TEST(Verdict, FailsOnlyOnEvidence) {
  EXPECT_EQ(verdict_of(counting_runs(100), 91).decision, Decision::fail);
  EXPECT_EQ(verdict_of(counting_runs(100), 92).decision, Decision::undecided);
  EXPECT_EQ(verdict_of(counting_runs(100), 96).runs_needed, infinity);
}

TEST(Verdict, CountsUnfinishedRunsOnlyForWhatTheyShow) {
  EXPECT_EQ(verdict_of(counting_runs(100, 80), 70).decision, Decision::fail);
  const Verdict open = verdict_of(counting_runs(100, 80), 1000);
  EXPECT_EQ(open.decision, Decision::undecided);
  EXPECT_EQ(open.cut_short, 20);
  EXPECT_EQ(open.runs_needed, infinity);
}

TEST(Verdict, DoesNotPassATimeThatRoundsBelowTheLimit) {
  const std::vector<Observation> runs(100, {3 * 0.3});
  EXPECT_EQ(verdict_of(runs, 0.9).decision, Decision::fail);
}

TEST(Pareto, KeepsTiesAndDropsTheDominated) {
  const ParetoSet set = pareto_set({{{1, 5}}, {{2, 2}}, {{2, 2}}, {{2, 3}}, {{5, 1}}}, 2, 10);
  EXPECT_EQ(set.member, (std::vector<bool>{true, true, true, false, true}));
  EXPECT_EQ(set.probability, (std::vector<double>{1, 1, 1, 0, 1}));
  EXPECT_EQ(pareto_set({{{1, 5, 1}}, {{2, 1, 9}}, {{3, 6, 2}}}, 3, 1).member,
            (std::vector<bool>{true, true, false}));
}

TEST(Pareto, ResamplesSharedSeedsTogether) {
  constexpr std::size_t resamples = 4000;
  EXPECT_EQ(pareto_set({{{0, 10}, 0}, {{1, 11}, 0}}, 1, resamples).probability[1], 0);
  // The second wins where it draws fewer large values than the first: 5 cases in 16.
  EXPECT_NEAR(pareto_set({{{0, 10}, 0}, {{1, 11}, 1}}, 1, resamples).probability[1], 5.0 / 16,
              4 * std::sqrt(0.25 / resamples));
}

}  // namespace
}  // namespace throng::stats
