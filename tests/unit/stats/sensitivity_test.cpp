#include <gtest/gtest.h>

#include <array>
#include <cmath>
#include <cstdlib>
#include <fstream>
#include <functional>
#include <map>
#include <numbers>
#include <sstream>
#include <string>
#include <vector>

#include "base/portable_math.h"
#include "base/random.h"
#include "stats/morris_effects.h"
#include "stats/sobol_indices.h"

namespace throng::stats {
namespace {

constexpr double pi = std::numbers::pi;
/// Wide enough for dozens of intervals to hold at once.
constexpr Resampling strict{2000, 0.999};

using Unit = std::vector<double>;
using TestFunction = std::function<double(const Unit&, std::uint64_t seed)>;

double ishigami(const Unit& unit, std::uint64_t /*seed*/ = 0) {
  const auto x = [&](std::size_t k) { return pi * (2 * unit[k] - 1); };
  return std::sin(x(0)) * (1 + 0.1 * std::pow(x(2), 4)) + 7 * std::pow(std::sin(x(1)), 2);
}
constexpr double ishigami_variance = 13.844588;
constexpr std::array ishigami_first{0.313905, 0.442411, 0.0, 0.0, 0.0};
constexpr std::array ishigami_total{0.557589, 0.442411, 0.243684, 0.0, 0.0};

/// Noise of variance 8. Half follows the seed alone, and half is reshuffled by any of the first
/// four factors. The fourth does nothing else, and the fifth nothing at all.
double noisy_ishigami(const Unit& unit, std::uint64_t seed) {
  const auto drift = static_cast<std::uint32_t>((unit[0] + unit[1] + unit[2] + unit[3]) * 1e9);
  return ishigami(unit) + 2 * portable::normal_quantile(RandomStream(seed, 1).uniform()) +
         2 * portable::normal_quantile(RandomStream(seed, 2, drift).uniform());
}

Unit random_unit(RandomStream& random, std::size_t factors) {
  Unit unit(factors);
  for (double& coordinate : unit) coordinate = random.uniform();
  return unit;
}

std::vector<double> saltelli_runs(const TestFunction& function, SaltelliLayout layout,
                                  std::size_t base_points, std::size_t replicates,
                                  std::uint64_t master_seed = 1) {
  RandomStream random(master_seed);
  std::vector<double> values;
  for (std::size_t base = 0; base < base_points; ++base) {
    const auto run = [&](const Unit& unit) {
      for (std::size_t r = 0; r < replicates; ++r) {
        values.push_back(function(unit, run_seed(master_seed, base, r)));
      }
    };
    const auto run_mixed = [&](const Unit& most, const Unit& one) {
      for (std::size_t k = 0; k < layout.factors; ++k) {
        Unit mixed = most;
        mixed[k] = one[k];
        run(mixed);
      }
    };
    const Unit a = random_unit(random, layout.factors);
    const Unit b = random_unit(random, layout.factors);
    run(a);
    run_mixed(a, b);
    if (layout.second_order) run_mixed(b, a);
    run(b);
  }
  return values;
}

void expect_within(const Estimate& estimate, double truth, double widest = 0.2) {
  EXPECT_LE(estimate.low, truth);
  EXPECT_GE(estimate.high, truth);
  EXPECT_LT(estimate.high - estimate.low, widest);
}

TEST(SobolIndices, HoldIshigamisValues) {
  const auto values = saltelli_runs(ishigami, {3, true}, 8192, 1);
  const SobolIndices indices = sobol_indices({values}, {3, true}, strict);
  for (std::size_t k = 0; k < 3; ++k) {
    expect_within(indices.first[k], ishigami_first.at(k));
    expect_within(indices.total[k], ishigami_total.at(k));
    expect_within(indices.second[k], k == 1 ? 0.243684 : 0);
  }
  EXPECT_FALSE(indices.seed_share);
}

TEST(SobolIndices, HoldTheGFunctionsValues) {
  const auto g = [](const Unit& x, std::uint64_t /*seed*/) {
    constexpr std::array a{0.0, 1.0, 4.5, 9.0, 99.0, 99.0, 99.0, 99.0};
    double product = 1;
    for (std::size_t k = 0; k < 8; ++k) product *= (std::abs(4 * x[k] - 2) + a[k]) / (1 + a[k]);
    return product;
  };
  const auto values = saltelli_runs(g, {8}, 8192, 1);
  const SobolIndices indices = sobol_indices({values}, {8}, strict);
  constexpr std::array first{0.716192, 0.179048, 0.023676, 0.007162, 0.000072};
  constexpr std::array total{0.787144, 0.242198, 0.034317, 0.010460, 0.000105};
  for (std::size_t k = 0; k < 8; ++k) {
    expect_within(indices.first[k], first.at(std::min<std::size_t>(k, 4)));
    expect_within(indices.total[k], total.at(std::min<std::size_t>(k, 4)));
  }
}

TEST(SobolIndices, IgnoreAnOffset) {
  auto values = saltelli_runs(noisy_ishigami, {5}, 64, 2);
  const SobolIndices before = sobol_indices({values, 2}, {5}, {100});
  for (double& value : values) value += 10'000;
  const SobolIndices after = sobol_indices({values, 2}, {5}, {100});
  for (std::size_t k = 0; k < 5; ++k) {
    EXPECT_NEAR(after.first[k].value, before.first[k].value, 1e-10);
    EXPECT_NEAR(after.first_corrected[k].low, before.first_corrected[k].low, 1e-10);
    EXPECT_NEAR(after.total_corrected[k].value, before.total_corrected[k].value, 1e-10);
  }
}

TEST(SobolIndices, RemoveKnownNoise) {
  const auto values = saltelli_runs(noisy_ishigami, {5}, 16'384, 2);
  const SobolIndices indices = sobol_indices({values, 2}, {5}, strict);
  for (std::size_t k = 0; k < 5; ++k) {
    expect_within(indices.first_corrected[k], ishigami_first.at(k));
    expect_within(indices.total_corrected[k], ishigami_total.at(k));
  }
  expect_within(indices.seed_share.value_or(Estimate{}), 8 / (8 + ishigami_variance), 0.05);
  // Uncorrected, the factor that only reshuffles is credited with the noise of a mean of two.
  expect_within(indices.total[3], 2 / (ishigami_variance + 4), 0.02);
  EXPECT_EQ(indices.total[4].high, 0);
}

TEST(SobolIndices, IntervalsCoverZeroForAFactorThatOnlyReshuffles) {
  constexpr int trials = 300;
  int covered = 0;
  for (int trial = 0; trial < trials; ++trial) {
    const auto values = saltelli_runs(noisy_ishigami, {4}, 128, 2, trial);
    const Estimate total = sobol_indices({values, 2}, {4}, {200}).total_corrected[3];
    covered += total.low <= 0 && 0 <= total.high ? 1 : 0;
  }
  EXPECT_NEAR(covered, 0.95 * trials, 3 * std::sqrt(trials * 0.95 * 0.05));
}

TEST(SobolIndices, DoNotExistWithoutVariance) {
  const std::vector<double> values(32, 0.1);
  EXPECT_TRUE(std::isnan(sobol_indices({values}, {2}, {10}).total[0].value));
}

TEST(MorrisEffects, TellAnEffectFromChance) {
  constexpr std::size_t replicates = 3;
  RandomStream random(3);
  std::vector<double> values;
  std::vector<MorrisStep> steps;
  for (int trajectory = 0; trajectory < 2000; ++trajectory) {
    steps.insert(steps.end(), {{1, 0.5}, {0, -0.5}});
    for (const double x : {1.0, 1.0, 0.5}) {
      for (std::size_t r = 0; r < replicates; ++r) {
        values.push_back(20 * x + portable::normal_quantile(random.uniform()));
      }
    }
  }
  const MorrisEffects effects = morris_effects({values, replicates}, 2, steps, strict);
  const double error = std::sqrt(2.0 / replicates) / 0.5;
  expect_within(effects.mu[0], 20, 0.3);
  expect_within(effects.sigma[0], error);
  expect_within(effects.mu_star[1], error * std::sqrt(2 / pi));
  expect_within(effects.mu_star_chance[1], error * std::sqrt(2 / pi));
  expect_within(effects.seed_share.value_or(Estimate{}), 1 / (1 + 200.0 / 9), 0.01);
}

class SalibFixture : public testing::Test {
 protected:
  void SetUp() override {
    for (const auto& row : read("expected.csv")) expected_[row[1]].push_back(std::stod(row[3]));
    if (expected_.empty()) GTEST_SKIP() << "no SALib fixtures under THRONG_SHARED_DIR";
  }

  static std::vector<std::vector<std::string>> read(const std::string& name) {
    const char* folder = std::getenv("THRONG_SHARED_DIR");
    std::ifstream file(std::string(folder != nullptr ? folder : "") + "/data/sensitivity/" + name);
    std::vector<std::vector<std::string>> rows;
    std::string line;
    for (std::getline(file, line); std::getline(file, line);) {
      std::istringstream cells(line);
      rows.emplace_back();
      for (std::string cell; std::getline(cells, cell, ',');) rows.back().push_back(cell);
    }
    return rows;
  }

  void expect_match(const std::string& statistic, const std::vector<Estimate>& estimates) {
    ASSERT_EQ(estimates.size(), expected_[statistic].size());
    for (std::size_t k = 0; k < estimates.size(); ++k) {
      EXPECT_NEAR(estimates[k].value, expected_[statistic][k], 1e-12) << statistic << k;
    }
  }

 private:
  std::map<std::string, std::vector<double>> expected_;
};

TEST_F(SalibFixture, Sobol) {
  std::vector<double> values;
  for (const auto& row : read("ishigami_saltelli.csv")) values.push_back(std::stod(row[3]));
  const SobolIndices indices = sobol_indices({values}, {3, true}, {10});
  expect_match("S1", indices.first);
  expect_match("ST", indices.total);
  expect_match("S2", indices.second);
}

TEST_F(SalibFixture, Morris) {
  const auto rows = read("ishigami_morris.csv");
  std::vector<double> values;
  std::vector<MorrisStep> steps;
  for (std::size_t row = 0; row < rows.size(); ++row) {
    values.push_back(std::stod(rows[row][3]));
    for (std::size_t k = 0; k < 3 && row % 4 != 0; ++k) {
      const double change = (std::stod(rows[row][k]) - std::stod(rows[row - 1][k])) / (2 * pi);
      if (std::abs(change) > 1e-9) steps.push_back({k, change});
    }
  }
  const MorrisEffects effects = morris_effects({values}, 3, steps, {10});
  expect_match("mu_star", effects.mu_star);
  expect_match("mu", effects.mu);
  expect_match("sigma", effects.sigma);
}

}  // namespace
}  // namespace throng::stats
