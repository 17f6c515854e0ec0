#pragma once

#include <cstddef>
#include <cstdint>
#include <map>
#include <span>
#include <utility>
#include <vector>

#include "stats/critical_values.h"
#include "stats/estimate.h"

// Statistics of the runs at one point.
namespace throng::stats {

/// Mean and variance in one pass, without cancellation (Welford 1962).
class Moments {
 public:
  Moments() = default;
  explicit Moments(std::span<const Observation> sample) {
    for (const Observation& run : sample) add(run);
  }

  void add(Observation run) {
    const double step = run.value - mean_;
    mean_ += step / static_cast<double>(++count_);
    squares_ += step * (run.value - mean_);
    lower_bounds_ += run.lower_bound ? 1 : 0;
    partial_ = partial_ || run.partial;
  }

  /// Makes the mean, if there is one, an observation of `means`.
  void add_mean_to(Moments& means) const {
    if (count_ > 0) means.add({mean_, lower_bounds_ > 0, partial_});
  }

  [[nodiscard]] std::size_t count() const { return count_; }
  [[nodiscard]] std::size_t lower_bounds() const { return lower_bounds_; }
  [[nodiscard]] bool partial() const { return partial_; }
  [[nodiscard]] double mean() const { return count_ > 0 ? mean_ : not_a_number; }
  /// With the divisor n - 1.
  [[nodiscard]] double variance() const {
    return count_ > 1 ? squares_ / static_cast<double>(count_ - 1) : not_a_number;
  }

 private:
  std::size_t count_ = 0;
  std::size_t lower_bounds_ = 0;
  bool partial_ = false;
  double mean_ = 0;
  double squares_ = 0;
};

/// Interpolates between order statistics, as NumPy and R do by default.
double quantile_of_sorted(std::span<const double> sorted, double probability);

/// The order statistics of a sample, each known to lie between a least and a greatest value. A run
/// whose value is NaN counts, and may lie anywhere.
class OrderedSample {
 public:
  OrderedSample() = default;
  explicit OrderedSample(std::span<const Observation> sample) { assign(sample); }
  void assign(std::span<const Observation> sample);

  [[nodiscard]] std::size_t size() const { return least().size(); }
  /// As if every censored run had ended at once.
  [[nodiscard]] std::span<const double> recorded() const { return recorded_; }
  [[nodiscard]] std::span<const double> least() const {
    return least_.empty() ? recorded_ : least_;
  }
  [[nodiscard]] std::span<const double> greatest() const {
    return greatest_.empty() ? recorded_ : greatest_;
  }

 private:
  std::vector<double> recorded_;
  std::vector<double> least_;     ///< empty if no run is partial
  std::vector<double> greatest_;  ///< empty if no run is censored
};

/// Whether the number of runs was set beforehand, or by a StoppingRule from the runs themselves.
enum class Sampling : std::uint8_t { fixed, sequential };

/// Draws two-sided confidence intervals at one level, and remembers the critical values.
class Estimator {
 public:
  explicit Estimator(double confidence, Sampling sampling = Sampling::fixed)
      : confidence_(confidence), sampling_(sampling) {}

  /// Student's interval. A censored run takes away its upper end, and a partial one both.
  Estimate mean(const Moments& moments);
  Estimate mean(std::span<const Observation> sample) { return mean(Moments(sample)); }

  /// The exact interval for the probability of an event that `certain` of `count` runs had, and
  /// that `possible` of them, those included, may have had.
  Estimate probability(std::size_t certain, std::size_t possible, std::size_t count);
  /// The same for observations that are 0 or 1.
  Estimate share(const Moments& moments);

  /// The interval between two order statistics, which holds for any distribution.
  Estimate quantile(const OrderedSample& sample, double probability);

  /// The mean of `first` less that of `second`, whose first `shared` runs had the same seeds. It is
  /// the paired interval if they share all, and Welch's if none. Where `second` has censored
  /// runs, there is no value and no lower end.
  Estimate difference(std::span<const Observation> first, std::span<const Observation> second,
                      std::size_t shared);

  /// The probability with which each end of an interval from `count` runs may err.
  [[nodiscard]] double tail(std::size_t count) const;

 private:
  double confidence_;
  Sampling sampling_;
  std::map<std::size_t, double> student_;
  std::map<std::pair<std::size_t, std::size_t>, double> probabilities_;
  std::map<std::pair<std::size_t, double>, RankInterval> ranks_;
};

/// The quantile, and the order statistics at `ranks` as its interval.
Estimate quantile_between(const OrderedSample& sample, double probability, RankInterval ranks);

}  // namespace throng::stats
