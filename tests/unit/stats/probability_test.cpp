#include <gtest/gtest.h>

#include <cmath>
#include <vector>

#include "stats/sample.h"
#include "stats/stopping.h"
#include "stats/verdict.h"

namespace throng::stats {
namespace {

double binomial_term(int events, int count, double p) {
  return std::exp(std::lgamma(count + 1) - std::lgamma(events + 1) -
                  std::lgamma(count - events + 1) + events * std::log(p) +
                  (count - events) * std::log1p(-p));
}

TEST(Probability, EachEndLeavesItsTail) {
  Estimator estimator(0.95);
  for (const auto& [events, count] : {std::pair{1, 10}, {7, 20}, {27, 20'000}}) {
    const Estimate found = estimator.probability(events, events, count);
    double at_most = 0;
    double fewer = 0;
    for (int k = 0; k <= events; ++k) at_most += binomial_term(k, count, found.high);
    for (int k = 0; k < events; ++k) fewer += binomial_term(k, count, found.low);
    EXPECT_NEAR(at_most, 0.025, 1e-8);
    EXPECT_NEAR(1 - fewer, 0.025, 1e-8);
  }
  EXPECT_EQ(estimator.probability(0, 0, 5).low, 0);
  EXPECT_EQ(estimator.probability(5, 5, 5).high, 1);
}

TEST(Probability, ARareShareStopsOnlyOnEvents) {
  const StoppingRule rule{.tolerance = 0.3, .relative = true, .share = true};
  std::vector<Observation> runs(5000);
  EXPECT_FALSE(rule.is_precise(runs));
  runs[0].value = 1;
  EXPECT_FALSE(rule.is_precise(runs));
  std::fill_n(runs.begin(), 200, Observation{1});
  EXPECT_TRUE(rule.is_precise(runs));
}

TEST(Criteria, ShareTheErrorOfAFailButNotOfAPass) {
  // Five runs on one side of the median have a chance of 1/32: below 5%, but above half of that.
  const OrderedSample five(std::vector<Observation>(5, {10}));
  const auto decision = [&](double below, std::size_t criteria) {
    return Judge({0.5, below, 0.95, criteria}, Sampling::fixed).verdict(five).decision;
  };
  EXPECT_EQ(decision(1, 1), Decision::fail);
  EXPECT_EQ(decision(1, 2), Decision::undecided);
  EXPECT_EQ(decision(20, 2), Decision::pass);
}

TEST(Criteria, UnknownRunsCountForNeitherSide) {
  for (const Observation unknown : {Observation{not_a_number}, Observation{10, true, true}}) {
    std::vector<Observation> runs(20, {10});
    std::fill_n(runs.begin(), 10, unknown);
    for (const double below : {1, 20}) {
      const Verdict verdict = Judge({0.5, below}, Sampling::fixed).verdict(OrderedSample(runs));
      EXPECT_EQ(verdict.decision, Decision::undecided);
      EXPECT_EQ(verdict.quantile.value, 10);
    }
  }
}

}  // namespace
}  // namespace throng::stats
