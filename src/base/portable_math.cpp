#include "base/portable_math.h"

#include <algorithm>
#include <array>
#include <bit>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <limits>
#include <numbers>

namespace throng::portable {
namespace {

constexpr double infinity = std::numeric_limits<double>::infinity();
constexpr double pi = std::numbers::pi;
// ln 2 in two parts; the first has so few bits that its whole multiples are exact.
constexpr double ln2_high = 0x1.62e42fee00000p-1;
constexpr double ln2_low = 0x1.a39ef35793c76p-33;

/// 1 + s / 3 + s^2 / 5 + ..., which is atanh(x) / x for s = x^2 and atan(x) / x for s = -x^2.
double odd_series(double s) {
  double sum = 0;
#pragma GCC unroll 14
  for (int n = 27; n >= 1; n -= 2) sum = sum * s + 1.0 / n;
  return sum;
}

double atan_below_one(double x) {
  // Each pass halves the angle.
  for (int pass = 0; pass < 2; ++pass) x /= 1 + std::sqrt(1 + x * x);
  return 4 * x * odd_series(-x * x);
}

/// As `std::round` for sizes below 2^31, without a call.
double rounded(double x) {
  const auto whole = static_cast<double>(static_cast<int>(x));
  return whole + static_cast<double>(static_cast<int>(2 * (x - whole)));
}

/// As `std::ldexp`, mostly without a call.
double scaled(double x, int power) {
  if (std::abs(power) > 1000) return std::ldexp(x, power);
  return x * std::bit_cast<double>(static_cast<std::uint64_t>(power + 1023) << 52);
}

// Each series below is a long chain of divisions, so several numbers go through it side by side.
template <std::size_t N>
using Pack = std::array<double, N>;

template <std::size_t N>
Pack<N> exp_of(Pack<N> x) {
  Pack<N> power{};
  Pack<N> rest{};
  Pack<N> sum{};
  for (std::size_t i = 0; i < N; ++i) {
    power[i] = rounded(std::min(710.0, std::max(-746.0, x[i])) * std::numbers::log2e);
    rest[i] = x[i] - power[i] * ln2_high - power[i] * ln2_low;
  }
  sum.fill(1);
#pragma GCC unroll 14  // a division by a power of two then becomes a multiplication
  for (int n = 14; n >= 1; --n) {
    for (std::size_t i = 0; i < N; ++i) sum[i] = 1 + sum[i] * rest[i] / n;
  }
  for (std::size_t i = 0; i < N; ++i) {
    if (std::isnan(x[i])) continue;
    x[i] = x[i] > 710 ? infinity : x[i] < -746 ? 0 : scaled(sum[i], static_cast<int>(power[i]));
  }
  return x;
}

template <std::size_t N>
Pack<N> normal_density(Pack<N> z) {
  for (double& one : z) one = -one * one / 2;
  Pack<N> density = exp_of(z);
  for (double& one : density) one /= std::sqrt(2 * pi);
  return density;
}

constexpr double normal_tail_start = 2.5;

/// The probability beyond a large z, by Laplace's continued fraction.
double normal_tail(double z, double density) {
  if (z > 39) return 0;
  double fraction = z;
  for (int n = 80; n >= 1; --n) fraction = z + n / fraction;
  return density / fraction;
}

/// `density` is that at z.
template <std::size_t N>
Pack<N> normal_cdf_from(const Pack<N>& z, const Pack<N>& density) {
  // |z| + |z|^3 / 3 + |z|^5 / (3 * 5) + ... Terms after one below 1e-18 are lost in the rounding.
  Pack<N> size{};
  for (std::size_t i = 0; i < N; ++i)
    size[i] = std::abs(z[i]) <= normal_tail_start ? std::abs(z[i]) : 0;
  Pack<N> sum = size;
  Pack<N> term = size;
  const auto largest = std::max_element(size.begin(), size.end()) - size.begin();
  for (int n = 3; term[largest] > 1e-18; n += 2) {
    for (std::size_t i = 0; i < N; ++i) sum[i] += term[i] *= size[i] * size[i] / n;
  }
  for (std::size_t i = 0; i < N; ++i) {
    const double tail = std::abs(z[i]) > normal_tail_start ? normal_tail(std::abs(z[i]), density[i])
                                                           : 0.5 - density[i] * sum[i];
    sum[i] = z[i] > 0 ? 1 - tail : tail;
  }
  return sum;
}

template <std::size_t N>
void find_normal_quantiles(std::span<double, N> values) {
  Pack<N> p{};
  Pack<N> z{};
  for (std::size_t i = 0; i < N; ++i) {
    p[i] = std::min(values[i], 1 - values[i]);
    // Abramowitz and Stegun 26.2.22 is right to 3e-3; each of Halley's steps triples the digits.
    const double t = std::sqrt(-2 * log(p[i]));
    z[i] = (2.30753 + 0.27061 * t) / (1 + (0.99229 + 0.04481 * t) * t) - t;
  }
  for (int pass = 0; pass < 2; ++pass) {
    const Pack<N> density = normal_density(z);
    const Pack<N> cdf = normal_cdf_from(z, density);
    for (std::size_t i = 0; i < N; ++i) {
      const double newton = (cdf[i] - p[i]) / density[i];
      z[i] -= newton / (1 + z[i] * newton / 2);
    }
  }
  for (std::size_t i = 0; i < N; ++i) {
    const double lower = p[i] == 0.5 ? 0 : p[i] <= 0 ? -infinity : z[i];
    values[i] = values[i] > 0.5 ? -lower : lower;
  }
}

}  // namespace

double exp(double x) { return exp_of<1>({x})[0]; }

double log(double x) {
  if (x == 0) return -infinity;
  if (!(x > 0)) return std::numeric_limits<double>::quiet_NaN();
  if (x == infinity) return x;
  int power = 0;
  double mantissa = std::frexp(x, &power);
  const int low = static_cast<int>(mantissa < std::numbers::sqrt2 / 2);
  mantissa *= 1 + low;
  power -= low;
  const double ratio = (mantissa - 1) / (mantissa + 1);
  return power * ln2_high + (power * ln2_low + 2 * ratio * odd_series(ratio * ratio));
}

double atan2(double y, double x) {
  const double across = std::abs(x);
  const double up = std::abs(y);
  if (across == 0 && up == 0) return 0;
  double angle = up == across  ? pi / 4
                 : up < across ? atan_below_one(up / across)
                               : pi / 2 - atan_below_one(across / up);
  if (x < 0) angle = pi - angle;
  return y < 0 ? -angle : angle;
}

double sin(double radians) {
  const double half_turns = std::round(radians / pi);
  const double rest = radians - half_turns * pi;
  double sum = 1;
  for (int n = 25; n >= 3; n -= 2) sum = 1 - sum * rest * rest / (n * (n - 1));
  return std::fmod(half_turns, 2) == 0 ? rest * sum : -rest * sum;
}

double cos(double radians) { return sin(pi / 2 - radians); }

double normal_cdf(double z) { return normal_cdf_from<1>({z}, normal_density<1>({z}))[0]; }

double normal_quantile(double p) {
  normal_quantiles({&p, 1});
  return p;
}

void normal_quantiles(std::span<double> values) {
  constexpr std::size_t together = 8;
  for (; values.size() >= together; values = values.subspan(together))
    find_normal_quantiles(values.first<together>());
  for (; !values.empty(); values = values.subspan(1)) find_normal_quantiles(values.first<1>());
}

}  // namespace throng::portable
