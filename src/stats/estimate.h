#pragma once

#include <limits>

namespace throng::stats {

inline constexpr double infinity = std::numeric_limits<double>::infinity();
inline constexpr double not_a_number = std::numeric_limits<double>::quiet_NaN();

/// What one run gave.
struct Observation {
  double value = 0;
  bool lower_bound = false;  ///< right-censored: the true value may be any amount more
  bool partial = false;      ///< with `lower_bound`: it may also be any amount less
};

/// A statistic and its confidence interval. An end that the runs cannot limit is infinite; both
/// ends are NaN where the statistic has no interval.
struct Estimate {
  double value = not_a_number;
  double low = not_a_number;
  double high = not_a_number;
  bool lower_bound = false;  ///< censored runs may put the true value above `value`
  bool partial = false;      ///< with `lower_bound`: or below it
};

}  // namespace throng::stats
