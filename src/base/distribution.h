#pragma once

#include <limits>
#include <span>
#include <vector>

namespace throng {

/// A distribution of numbers, as a study writes it. `min` and `max` truncate it; they never clamp.
struct Distribution {
  enum class Family {
    constant,
    uniform,
    loguniform,
    integers,
    normal,
    lognormal,
    triangular,
    choice
  };

  Family family = Family::constant;
  std::vector<double> parameters{0.0};  ///< in the order of the study file; a choice's options
  double min = -std::numeric_limits<double>::infinity();
  double max = std::numeric_limits<double>::infinity();
  double shift = 0;  ///< added after truncating

  static Distribution constant(double value) { return {Family::constant, {value}}; }

  /// The value at probability `p`, for 0 < p < 1. It has the same bits on every machine.
  [[nodiscard]] double quantile(double p) const;
  /// The same for each of some probabilities, in their place.
  void quantiles(std::span<double> values) const;
  /// The ends of the range that `quantile` can return; infinite where the distribution has none.
  [[nodiscard]] double lowest() const;
  [[nodiscard]] double highest() const;

  bool operator==(const Distribution&) const = default;

 private:
  [[nodiscard]] double unshifted_lowest() const;
  [[nodiscard]] double unshifted_highest() const;
};

}  // namespace throng
