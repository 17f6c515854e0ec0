#include "stats/sample.h"

#include <algorithm>
#include <cmath>

#include "stats/stopping.h"

namespace throng::stats {
namespace {

double variance_of_mean(const Moments& moments) {
  return moments.variance() / static_cast<double>(moments.count());
}

/// Welch and Satterthwaite's degrees of freedom, rounded down.
std::size_t welch_degrees(const Moments& first, const Moments& second) {
  const double a = variance_of_mean(first);
  const double b = variance_of_mean(second);
  if (a + b == 0) return 1;
  const double degrees = (a + b) * (a + b) /
                         (a * a / static_cast<double>(first.count() - 1) +
                          b * b / static_cast<double>(second.count() - 1));
  return std::max<std::size_t>(static_cast<std::size_t>(degrees), 1);
}

/// The variance of the difference of two means, as a sum over independent seeds. A shared seed
/// adds to both means, so what it does to both cancels.
double variance_over_seeds(std::span<const Observation> first, std::span<const Observation> second,
                           std::size_t shared) {
  const auto first_count = static_cast<double>(first.size());
  const auto second_count = static_cast<double>(second.size());
  Moments pairs;
  for (std::size_t run = 0; run < shared; ++run) {
    pairs.add({first[run].value / first_count - second[run].value / second_count});
  }
  const auto unshared = [shared](std::span<const Observation> sample) {
    return variance_of_mean(Moments(sample)) * static_cast<double>(sample.size() - shared) /
           static_cast<double>(sample.size());
  };
  const double paired = shared > 0 ? static_cast<double>(shared) * pairs.variance() : 0;
  return paired + unshared(first) + unshared(second);
}

}  // namespace

double quantile_of_sorted(std::span<const double> sorted, double probability) {
  if (sorted.empty()) return not_a_number;
  const double place = probability * static_cast<double>(sorted.size() - 1);
  const auto below = static_cast<std::size_t>(place);
  const double fraction = place - static_cast<double>(below);
  if (fraction == 0 || sorted[below] == sorted[below + 1]) return sorted[below];
  return sorted[below] + fraction * (sorted[below + 1] - sorted[below]);
}

void OrderedSample::assign(std::span<const Observation> sample) {
  const auto fill = [sample](std::vector<double>& values, bool Observation::*open, double end) {
    values.clear();
    const auto is_open = [open](const Observation& run) {
      return run.*open || std::isnan(run.value);
    };
    if (std::none_of(sample.begin(), sample.end(), is_open)) return;
    for (const Observation& run : sample) values.push_back(is_open(run) ? end : run.value);
    std::sort(values.begin(), values.end());
  };
  fill(least_, &Observation::partial, -infinity);
  fill(greatest_, &Observation::lower_bound, infinity);
  recorded_.clear();
  for (const Observation& run : sample) {
    if (!std::isnan(run.value)) recorded_.push_back(run.value);
  }
  std::sort(recorded_.begin(), recorded_.end());
}

Estimate quantile_between(const OrderedSample& sample, double probability, RankInterval ranks) {
  if (sample.recorded().empty()) return {};
  const double value = quantile_of_sorted(sample.recorded(), probability);
  const bool partial = quantile_of_sorted(sample.least(), probability) != value;
  return {value, ranks.low > 0 ? sample.least()[ranks.low - 1] : -infinity,
          ranks.high <= sample.size() ? sample.greatest()[ranks.high - 1] : infinity,
          partial || quantile_of_sorted(sample.greatest(), probability) != value, partial};
}

double Estimator::tail(std::size_t count) const {
  const bool sequential = sampling_ == Sampling::sequential;
  return (1 - (sequential ? confidence_at_look(confidence_, count) : confidence_)) / 2;
}

Estimate Estimator::mean(const Moments& moments) {
  const std::size_t count = moments.count();
  if (count == 0) return {};
  double half_width = infinity;
  if (count > 1) {
    const auto [known, is_new] = student_.try_emplace(count);
    if (is_new) known->second = student_critical_value(tail(count), count - 1);
    half_width = known->second * std::sqrt(variance_of_mean(moments));
  }
  const bool lower_bound = moments.lower_bounds() > 0;
  return {moments.mean(), moments.partial() ? -infinity : moments.mean() - half_width,
          lower_bound ? infinity : moments.mean() + half_width, lower_bound, moments.partial()};
}

Estimate Estimator::probability(std::size_t certain, std::size_t possible, std::size_t count) {
  if (count == 0) return {};
  const auto greatest = [&](std::size_t events) {
    const auto [known, is_new] = probabilities_.try_emplace({events, count});
    if (is_new) known->second = greatest_probability(events, count, tail(count));
    return known->second;
  };
  return {static_cast<double>(certain) / static_cast<double>(count), 1 - greatest(count - certain),
          greatest(possible), possible > certain};
}

Estimate Estimator::share(const Moments& moments) {
  if (moments.count() == 0) return {};
  const auto events =
      static_cast<std::size_t>(std::round(moments.mean() * static_cast<double>(moments.count())));
  return probability(events, events, moments.count());
}

Estimate Estimator::quantile(const OrderedSample& sample, double probability) {
  const auto [known, is_new] = ranks_.try_emplace({sample.size(), probability});
  if (is_new) known->second = quantile_ranks(sample.size(), probability, tail(sample.size()));
  return quantile_between(sample, probability, known->second);
}

Estimate Estimator::difference(std::span<const Observation> first,
                               std::span<const Observation> second, std::size_t shared) {
  const Moments a(first);
  const Moments b(second);
  const std::size_t fewest = std::min(a.count(), b.count());
  if (fewest == 0) return {};
  double half_width = infinity;
  if (fewest > 1 && shared != 1) {
    const std::size_t degrees = shared > 0 ? shared - 1 : welch_degrees(a, b);
    half_width = student_critical_value(tail(fewest), degrees) *
                 std::sqrt(variance_over_seeds(first, second, shared));
  }
  const double value = a.mean() - b.mean();
  const bool may_be_more = a.lower_bounds() > 0 || b.partial();
  const bool may_be_less = b.lower_bounds() > 0 || a.partial();
  return {may_be_less ? not_a_number : value, may_be_less ? -infinity : value - half_width,
          may_be_more ? infinity : value + half_width, may_be_more && !may_be_less};
}

}  // namespace throng::stats
