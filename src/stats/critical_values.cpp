#include "stats/critical_values.h"

#include <algorithm>
#include <cmath>
#include <deque>
#include <numbers>
#include <numeric>

#include "base/portable_math.h"

namespace throng::stats {
namespace {

/// P(|T| < t), by the finite series of Abramowitz and Stegun 26.7.3 and 26.7.4.
double student_central_probability(double t, std::size_t degrees) {
  const auto nu = static_cast<double>(degrees);
  const double cosine_squared = nu / (nu + t * t);
  const double sine = t / std::sqrt(nu + t * t);
  const bool odd = degrees % 2 == 1;
  double term = odd ? std::sqrt(cosine_squared) : 1;
  double sum = 0;
  for (std::size_t power = odd ? 1 : 0; power + 2 <= degrees; power += 2) {
    sum += term;
    term *= cosine_squared * static_cast<double>(power + 1) / static_cast<double>(power + 2);
  }
  if (!odd) return sine * sum;
  return (portable::atan2(t, std::sqrt(nu)) + sine * sum) * 2 / std::numbers::pi;
}

/// The expansion about the normal quantile z, Abramowitz and Stegun 26.7.5.
double student_from_normal(double z, double nu) {
  const double s = z * z;
  const double g1 = (s + 1) / 4;
  const double g2 = ((5 * s + 16) * s + 3) / 96;
  const double g3 = (((3 * s + 19) * s + 17) * s - 15) / 384;
  const double g4 = ((((79 * s + 776) * s + 1482) * s - 1920) * s - 945) / 92160;
  return z * (1 + (g1 + (g2 + (g3 + g4 / nu) / nu) / nu) / nu);
}

/// Binomial probabilities of first, first + 1, ..., in proportion, without the negligible tails.
struct BinomialWeights {
  std::size_t first = 0;
  std::deque<double> weights;
};

BinomialWeights binomial_weights(std::size_t count, double probability) {
  constexpr double negligible = 1e-30;
  const auto n = static_cast<double>(count);
  const double odds = probability / (1 - probability);
  const std::size_t mode = std::min(count, static_cast<std::size_t>((n + 1) * probability));
  BinomialWeights binomial{mode, {1.0}};
  auto& weights = binomial.weights;
  for (std::size_t k = mode; k < count && weights.back() > negligible; ++k) {
    weights.push_back(weights.back() * odds * static_cast<double>(count - k) /
                      static_cast<double>(k + 1));
  }
  for (auto& k = binomial.first; k > 0 && weights.front() > negligible; --k) {
    weights.push_front(weights.front() / odds * static_cast<double>(k) /
                       static_cast<double>(count - k + 1));
  }
  return binomial;
}

/// How many weights from `begin` on fit into `allowed`.
template <class Iterator>
std::size_t count_within(Iterator begin, Iterator end, double allowed) {
  std::size_t count = 0;
  for (double sum = 0; begin != end; ++begin, ++count) {
    sum += *begin;
    if (sum > allowed) break;
  }
  return count;
}

}  // namespace

double student_critical_value(double tail, std::size_t degrees_of_freedom) {
  if (degrees_of_freedom >= 200) {
    return student_from_normal(-portable::normal_quantile(tail),
                               static_cast<double>(degrees_of_freedom));
  }
  double low = 0;
  double high = 1 / tail;  // above the critical value of the Cauchy distribution, the widest case
  while (high - low > 1e-13 * (1 + high)) {
    const double middle = (low + high) / 2;
    (student_central_probability(middle, degrees_of_freedom) < 1 - 2 * tail ? low : high) = middle;
  }
  return high;
}

// The number of runs below the true quantile is binomial.
RankInterval quantile_ranks(std::size_t count, double probability, double tail) {
  const auto [first, weights] = binomial_weights(count, probability);
  const double allowed = tail * std::accumulate(weights.begin(), weights.end(), 0.0);
  return {first + count_within(weights.begin(), weights.end(), allowed),
          first + weights.size() - count_within(weights.rbegin(), weights.rend(), allowed)};
}

double greatest_probability(std::size_t events, std::size_t count, double tail) {
  if (events >= count) return 1;
  double low = static_cast<double>(events) / static_cast<double>(count);
  double high = 1;
  while (high - low > 1e-13 * high) {
    const double middle = (low + high) / 2;
    (quantile_ranks(count, middle, tail).low <= events ? low : high) = middle;
  }
  return high;
}

}  // namespace throng::stats
