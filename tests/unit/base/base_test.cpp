#include <gtest/gtest.h>

#include <cmath>

#include "base/distribution.h"
#include "base/input_error.h"
#include "base/portable_math.h"
#include "base/random.h"

namespace throng {
namespace {

using Family = Distribution::Family;

// The known answers are those published with Random123.
TEST(Philox, GivesThePublishedAnswers) {
  using Four = std::array<std::uint32_t, 4>;
  using Two = std::array<std::uint32_t, 2>;
  EXPECT_EQ(philox4x32({0, 0, 0, 0}, 0), (Four{0x6627e8d5, 0xe169c58d, 0xbc57ac4c, 0x9b00dbd8}));
  EXPECT_EQ(philox4x32({0x243f6a88, 0x85a308d3, 0x13198a2e, 0x03707344}, 0x299f31d0a4093822),
            (Four{0xd16cfe09, 0x94fdcceb, 0x5001e420, 0x24126ea1}));
  EXPECT_EQ(philox2x32({0, 0}, 0), (Two{0xff1dae59, 0x6cd10df2}));
  EXPECT_EQ(philox2x32({0x243f6a88, 0x85a308d3}, 0x13198a2e), (Two{0xdd7ce038, 0xf62a4c12}));
}

TEST(RandomStream, DrawsEachValueEquallyOften) {
  RandomStream random(1);
  std::array<int, 3> counts{};
  const int draws = 90000;
  for (int i = 0; i < draws; ++i) ++counts.at(random.below(3));
  for (const int count : counts) EXPECT_NEAR(count, draws / 3.0, 4 * std::sqrt(draws * 2.0 / 9));
}

TEST(PortableMath, AgreesWithTheCLibraryToRounding) {
  for (int i = -300; i <= 300; ++i) {
    const double x = i * 0.0731;
    EXPECT_NEAR(portable::exp(x) / std::exp(x), 1, 1e-15);
    EXPECT_NEAR(portable::log(std::exp(x)), std::log(std::exp(x)), 1e-14);
    EXPECT_NEAR(portable::sin(x), std::sin(x), 1e-14);
    EXPECT_NEAR(portable::cos(x), std::cos(x), 1e-14);
    EXPECT_NEAR(portable::atan2(x, -3), std::atan2(x, -3), 1e-15);
    EXPECT_NEAR(portable::normal_cdf(x) / (std::erfc(-x / std::sqrt(2)) / 2), 1, 1e-12);
    if (x < 3) {
      EXPECT_NEAR(portable::normal_quantile(portable::normal_cdf(x)), x, 1e-11);
    }
  }
}

double mean_of(const Distribution& distribution) {
  const int slices = 6000;
  double sum = 0;
  for (int i = 0; i < slices; ++i) sum += distribution.quantile((i + 0.5) / slices);
  return sum / slices;
}

TEST(Distribution, HasTheMeanOfItsLaw) {
  EXPECT_NEAR(mean_of({Family::uniform, {1, 3}}), 2, 1e-9);
  EXPECT_NEAR(mean_of({Family::loguniform, {1, 10}}), 9 / std::log(10), 1e-6);
  EXPECT_NEAR(mean_of({Family::integers, {2, 4}}), 3, 1e-9);
  EXPECT_NEAR(mean_of({Family::normal, {5, 2}}), 5, 1e-9);
  EXPECT_NEAR(mean_of({Family::lognormal, {5, 2}}), 5, 1e-3);
  EXPECT_NEAR(mean_of({Family::triangular, {0, 1, 5}}), 2, 1e-4);
  EXPECT_NEAR(mean_of({Family::choice, {1, 2, 9}}), 4, 1e-9);
}

TEST(Distribution, TruncatesAndDoesNotClamp) {
  EXPECT_NEAR(mean_of({Family::normal, {0, 1}, 0}), std::sqrt(2 / M_PI), 1e-4);
  EXPECT_NEAR(mean_of({Family::normal, {0, 1}, 10}), 10.0981, 1e-3);
  EXPECT_NEAR(mean_of({Family::triangular, {0, 1, 2}, 1}), 4.0 / 3, 1e-4);
  EXPECT_NEAR(mean_of({Family::choice, {1, 2, 9}, 0, 5}), 1.5, 1e-9);
}

TEST(Distribution, GivesTheSameBitsForManyValuesAtOnce) {
  RandomStream random(7);
  std::vector<double> ranks{1e-300, 1e-17, 0.02425, 0.5, 1 - 0x1p-53};
  while (ranks.size() < 1001) ranks.push_back(random.uniform());
  for (const Distribution& distribution : {Distribution{Family::normal, {1.34, 0.26}, 0.5, 2.2},
                                           {Family::normal, {0, 1}},
                                           {Family::normal, {0, 1}, 10},
                                           {Family::lognormal, {60, 30}, 0, 240},
                                           {Family::triangular, {0, 1, 5}}}) {
    std::vector<double> values = ranks;
    distribution.quantiles(values);
    for (std::size_t i = 0; i < ranks.size(); ++i)
      ASSERT_EQ(values[i], distribution.quantile(ranks[i])) << ranks[i];
  }
}

TEST(InputError, NamesFileLineKeyAndRemedy) {
  EXPECT_STREQ(InputError("model.k_s", "is negative", "Use 0 or more.").at({"a.toml", 7}).what(),
               "a.toml:7: model.k_s: is negative\n  Use 0 or more.");
}

}  // namespace
}  // namespace throng
