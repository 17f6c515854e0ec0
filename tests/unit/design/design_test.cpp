#include "design/design.h"

#include <gtest/gtest.h>

#include <algorithm>
#include <cmath>
#include <set>

#include "design/sobol_sequence.h"

namespace throng {
namespace {

std::vector<double> row_of(const Design& design, std::uint64_t point) {
  std::vector<double> unit(static_cast<std::size_t>(design.spec().factors));
  design.coordinates(point, unit);
  return unit;
}

TEST(SobolSequence, BeginsWithThePublishedPoints) {
  const auto directions = sobol_directions(3);
  const std::vector<std::vector<double>> expected{
      {0, 0, 0}, {0.5, 0.5, 0.5}, {0.75, 0.25, 0.25}, {0.25, 0.75, 0.75}, {0.375, 0.375, 0.625}};
  for (std::uint32_t index = 0; index < expected.size(); ++index) {
    for (std::size_t axis = 0; axis < 3; ++axis) {
      EXPECT_EQ(sobol_coordinate({&directions[axis * sobol_bits], sobol_bits}, index) * 0x1p-32,
                expected[index][axis]);
    }
  }
}

TEST(Design, ScrambledSobolPointsKeepTheirStrata) {
  const Design design({DesignMethod::sobol, 2, 256, false, 4, 7});
  for (int columns = 1; columns <= 256; columns *= 2) {
    std::set<std::pair<int, int>> boxes;
    for (std::uint64_t sample = 0; sample < 256; ++sample) {
      const auto unit = row_of(design, sample * design.rows_per_sample());
      boxes.emplace(unit[0] * columns, unit[1] * 256 / columns);
    }
    EXPECT_EQ(boxes.size(), 256U) << columns;
  }
}

TEST(Design, SobolRowsFollowSaltellisScheme) {
  for (const bool second_order : {false, true}) {
    const Design design({DesignMethod::sobol, 3, 8, second_order, 4, 1});
    const std::uint64_t rows = design.rows_per_sample();
    ASSERT_EQ(rows, second_order ? 8U : 5U);
    const auto a = row_of(design, 5 * rows);
    const auto b = row_of(design, 6 * rows - 1);
    for (std::size_t factor = 0; factor < 3; ++factor) {
      auto ab = a;
      auto ba = b;
      std::swap(ab[factor], ba[factor]);
      EXPECT_NE(a[factor], b[factor]);
      EXPECT_EQ(row_of(design, 5 * rows + 1 + factor), ab);
      if (second_order) {
        EXPECT_EQ(row_of(design, 5 * rows + 4 + factor), ba);
      }
    }
  }
}

TEST(Design, MorrisRowsChangeOneFactorByOneStep) {
  const Design design({DesignMethod::morris, 5, 50, false, 6, 3});
  std::set<double> levels;
  for (std::uint64_t sample = 0; sample < 50; ++sample) {
    std::set<int> moved;
    std::uint64_t point = sample * 6;
    for (const MorrisStep step : design.morris_steps(sample)) {
      auto expected = row_of(design, point);
      expected[static_cast<std::size_t>(step.factor)] += step.change;
      const auto next = row_of(design, ++point);
      for (std::size_t i = 0; i < 5; ++i) EXPECT_NEAR(next[i], expected[i], 1e-15);
      EXPECT_EQ(std::abs(step.change), 0.6);
      moved.insert(step.factor);
      levels.insert(next.begin(), next.end());
    }
    EXPECT_EQ(moved.size(), 5U);
  }
  EXPECT_EQ(levels, (std::set<double>{0, 0.2, 0.4, 0.6, 0.8, 1}));
}

TEST(Design, LatinHypercubeHasOnePointInEachStratum) {
  for (const std::uint64_t samples : {1, 2, 5, 64, 1000}) {
    const Design design({DesignMethod::lhs, 3, samples, false, 4, 9});
    std::set<std::pair<std::size_t, int>> strata;
    for (std::uint64_t point = 0; point < samples; ++point) {
      const auto unit = row_of(design, point);
      for (std::size_t i = 0; i < 3; ++i) strata.emplace(i, unit[i] * static_cast<double>(samples));
    }
    EXPECT_EQ(strata.size(), 3 * samples);
  }
}

TEST(Design, FactorsAreUncorrelated) {
  constexpr int samples = 4096;
  for (const auto method : {DesignMethod::sobol, DesignMethod::lhs, DesignMethod::random}) {
    const Design design({method, 2, samples, false, 4, 5});
    double sum = 0;
    for (std::uint64_t sample = 0; sample < samples; ++sample) {
      const auto unit = row_of(design, sample * design.rows_per_sample());
      sum += 12 * (unit[0] - 0.5) * (unit[1] - 0.5);
    }
    EXPECT_NEAR(sum / samples, 0, 4 / std::sqrt(samples)) << name_of(method);
  }
}

TEST(Design, MoreSamplesKeepTheEarlierPointsAndAnotherSeedDoesNot) {
  for (const auto method : {DesignMethod::sobol, DesignMethod::morris, DesignMethod::random}) {
    const Design small({method, 12, 16, false, 4, 1});
    const Design large({method, 12, 32, false, 4, 1});
    const Design other({method, 12, 16, false, 4, 2});
    for (std::uint64_t point = 0; point < small.point_count(); ++point) {
      EXPECT_EQ(row_of(small, point), row_of(large, point));
      EXPECT_NE(row_of(small, point), row_of(other, point));
    }
  }
}

}  // namespace
}  // namespace throng
