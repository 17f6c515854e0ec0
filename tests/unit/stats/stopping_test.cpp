#include "stats/stopping.h"

#include <gtest/gtest.h>

#include <cmath>
#include <functional>
#include <iostream>
#include <string>
#include <vector>

#include "base/portable_math.h"
#include "base/random.h"
#include "stats/sample.h"

namespace throng::stats {
namespace {

struct Family {
  std::string name;
  double (*quantile)(double);
  double mean;
  double deviation;
};

const std::vector<Family>& laws() {
  static const std::vector<Family> all{
      {"normal", portable::normal_quantile, 0, 1},
      {"Gumbel", [](double p) { return -std::log(-std::log(p)); }, 0.5772156649, 1.2825498302},
      {"exponential", [](double p) { return -std::log(1 - p); }, 1, 1},
      {"five values", [](double p) { return std::floor(5 * p); }, 2, std::sqrt(2.0)}};
  return all;
}

/// Stops many points by the rule, and checks the intervals that a summary would give for them.
/// Returns the mean number of runs.
double expect_coverage(const Family& law, const StoppingRule& rule, int trials) {
  const double truth = rule.quantile ? law.quantile(*rule.quantile) : law.mean;
  Estimator estimator(rule.confidence, Sampling::sequential);
  RandomStream random(7);
  double coverage = 0;
  double mean_runs = 0;
  for (int trial = 0; trial < trials; ++trial) {
    std::vector<Observation> runs;
    do {
      const std::uint64_t look = rule.next_interim_analysis(runs.size());
      while (runs.size() < look) runs.push_back({law.quantile(random.uniform())});
    } while (runs.size() < rule.max_seeds && !rule.is_precise(runs));
    const Estimate estimate = rule.quantile
                                  ? estimator.quantile(OrderedSample(runs), *rule.quantile)
                                  : estimator.mean(runs);
    coverage += estimate.low <= truth && truth <= estimate.high ? 1.0 / trials : 0;
    mean_runs += static_cast<double>(runs.size()) / trials;
  }
  std::cout << law.name << ", tolerance " << rule.tolerance / law.deviation << " sd: coverage "
            << coverage << " with " << mean_runs << " runs\n";
  EXPECT_GT(coverage, 0.95 - 2 * std::sqrt(0.95 * 0.05 / trials)) << law.name;
  return mean_runs;
}

TEST(StoppingRule, LooksAtTheSameCountsWhateverTheGreatest) {
  const StoppingRule rule{.min_seeds = 10, .max_seeds = 30};
  std::vector<std::uint64_t> looks{rule.next_interim_analysis(0)};
  while (looks.back() < 30) looks.push_back(rule.next_interim_analysis(looks.back()));
  EXPECT_EQ(looks, (std::vector<std::uint64_t>{10, 12, 15, 18, 22, 27, 30}));
  EXPECT_EQ(rule.next_interim_analysis(30), 30);
  EXPECT_EQ((StoppingRule{.min_seeds = 10, .max_seeds = 1000}.next_interim_analysis(22)), 27);
}

TEST(StoppingRule, StopsAtTheFirstPreciseLookHoweverManyRunsExist) {
  const StoppingRule rule{.tolerance = 0.01, .relative = true, .min_seeds = 10, .max_seeds = 30};
  std::vector<Observation> runs(9, {100});
  EXPECT_EQ(rule.stopping_point(runs), std::nullopt);
  runs.push_back({101});
  runs.resize(25, {500});
  EXPECT_EQ(rule.stopping_point(runs), 10);
}

TEST(StoppingRule, NeverCallsALowerBoundPrecise) {
  StoppingRule rule{.tolerance = 1, .min_seeds = 20, .max_seeds = 40};
  std::vector<Observation> runs(40, {5});
  runs[3].lower_bound = true;
  EXPECT_EQ(rule.stopping_point(runs), 40);
  rule.quantile = 0.5;
  EXPECT_EQ(rule.stopping_point(runs), 20);
}

TEST(StoppingCoverage, OfTheMean) {
  for (const Family& law : laws()) {
    for (const double tolerance : {0.5, 0.25, 0.1}) {
      const double runs = expect_coverage(
          law, {.tolerance = tolerance * law.deviation, .min_seeds = 20, .max_seeds = 100'000},
          2000);
      const double runs_if_deviation_known = std::pow(1.96 / tolerance, 2);
      EXPECT_LT(runs, 1.7 * runs_if_deviation_known + 40);
    }
  }
}

TEST(StoppingCoverage, OfQuantiles) {
  for (const Family& law : laws()) {
    for (const double quantile : {0.5, 0.95}) {
      expect_coverage(law, {quantile, 0.5 * law.deviation, false, 0.95, 20, 100'000}, 1000);
    }
  }
}

}  // namespace
}  // namespace throng::stats
