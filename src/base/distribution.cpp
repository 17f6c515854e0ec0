#include "base/distribution.h"

#include <algorithm>
#include <array>
#include <bit>
#include <cmath>
#include <cstdint>
#include <iterator>

#include "base/portable_math.h"

namespace throng {
namespace {

using Family = Distribution::Family;
using Parameters = std::vector<double>;

constexpr double endless = std::numeric_limits<double>::infinity();

Parameters allowed_options(const Distribution& choice) {
  Parameters options;
  std::copy_if(choice.parameters.begin(), choice.parameters.end(), std::back_inserter(options),
               [&](double option) { return choice.min <= option && option <= choice.max; });
  return options;
}

/// Every draw needs the probabilities of its distribution's two ends, which cost more than the
/// draw.
double normal_cdf_of_end(double z) {
  struct Known {
    double z = 0;
    double cdf = 0.5;
  };
  thread_local std::array<Known, 256> table;
  Known& known = table[std::bit_cast<std::uint64_t>(z) * 0x9E3779B97F4A7C15 >> 56];
  if (known.z != z) known = {z, portable::normal_cdf(z)};
  return known.cdf;
}

/// A normal distribution cut to [low, high], worked in the lower tail, where probabilities keep
/// their digits.
void truncated_normal(double mean, double deviation, double low, double high,
                      std::span<double> values) {
  if (deviation == 0) return std::fill(values.begin(), values.end(), mean);
  if (low > mean) {
    for (double& p : values) p = 1 - p;
    truncated_normal(-mean, deviation, -high, -low, values);
    for (double& value : values) value = -value;
    return;
  }
  const double first = normal_cdf_of_end((low - mean) / deviation);
  const double last = normal_cdf_of_end((high - mean) / deviation);
  for (double& p : values) p = first + p * (last - first);
  portable::normal_quantiles(values);
  for (double& value : values) value = mean + deviation * value;
}

double truncated_triangular(const Parameters& corners, double low, double high, double p) {
  const double rising = (corners[2] - corners[0]) * (corners[1] - corners[0]);
  const double falling = (corners[2] - corners[0]) * (corners[2] - corners[1]);
  const auto cdf = [&](double x) {
    if (x >= corners[2]) return 1.0;
    return x < corners[1] ? (x - corners[0]) * (x - corners[0]) / rising
                          : 1 - (corners[2] - x) * (corners[2] - x) / falling;
  };
  const double q = cdf(low) + p * (cdf(high) - cdf(low));
  return q < cdf(corners[1]) ? corners[0] + std::sqrt(q * rising)
                             : corners[2] - std::sqrt((1 - q) * falling);
}

void unrounded_quantiles(const Distribution& of, double low, double high,
                         std::span<double> values) {
  const Parameters& parameters = of.parameters;
  const auto each = [&](auto quantile) {
    std::transform(values.begin(), values.end(), values.begin(), quantile);
  };
  switch (of.family) {
    case Family::constant:
      return each([&](double) { return parameters[0]; });
    case Family::uniform:
      return each([&](double p) { return low + p * (high - low); });
    case Family::loguniform:
      return each([&](double p) { return low * portable::exp(p * portable::log(high / low)); });
    case Family::integers:
      return each([&](double p) { return low + std::floor(p * (high - low + 1)); });
    case Family::normal:
      return truncated_normal(parameters[0], parameters[1], low, high, values);
    case Family::lognormal: {
      const double spread = parameters[1] / parameters[0];
      const double variance = portable::log(1 + spread * spread);
      truncated_normal(portable::log(parameters[0]) - variance / 2, std::sqrt(variance),
                       portable::log(low), portable::log(high), values);
      return each(portable::exp);
    }
    case Family::triangular:
      return each([&](double p) { return truncated_triangular(parameters, low, high, p); });
    case Family::choice:
      return each([options = allowed_options(of)](double p) {
        const auto index = static_cast<std::size_t>(p * static_cast<double>(options.size()));
        return options[std::min(index, options.size() - 1)];
      });
  }
}

}  // namespace

double Distribution::quantile(double p) const {
  quantiles({&p, 1});
  return p;
}

void Distribution::quantiles(std::span<double> values) const {
  const double low = unshifted_lowest();
  const double high = unshifted_highest();
  unrounded_quantiles(*this, low, high, values);
  // Rounding alone can carry a value past an end.
  for (double& value : values) value = std::min(std::max(value, low), high) + shift;
}

double Distribution::lowest() const { return unshifted_lowest() + shift; }
double Distribution::highest() const { return unshifted_highest() + shift; }

double Distribution::unshifted_lowest() const {
  if (family == Family::choice) {
    double least = endless;
    for (const double option : allowed_options(*this)) least = std::min(least, option);
    return least;
  }
  if (family == Family::normal) return min;
  const double low = std::max(min, family == Family::lognormal ? 0 : parameters.front());
  return family == Family::integers ? std::ceil(low) : low;
}

double Distribution::unshifted_highest() const {
  if (family == Family::choice) {
    double most = -endless;
    for (const double option : allowed_options(*this)) most = std::max(most, option);
    return most;
  }
  if (family == Family::normal || family == Family::lognormal) return max;
  const double high = std::min(max, parameters.back());
  return family == Family::integers ? std::floor(high) : high;
}

}  // namespace throng
