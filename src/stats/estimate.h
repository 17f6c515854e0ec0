#pragma once

#include <limits>

namespace throng::stats {

inline constexpr double infinity = std::numeric_limits<double>::infinity();
inline constexpr double not_a_number = std::numeric_limits<double>::quiet_NaN();

/// What one run gave. An unfinished run tells only that its value is at least `value`.
struct Observation {
  double value = 0;
  bool lower_bound = false;
};

/// A statistic and its confidence interval. An end that the runs cannot limit is infinite; both
/// ends are NaN where the statistic has no interval.
struct Estimate {
  double value = not_a_number;
  double low = not_a_number;
  double high = not_a_number;
  bool lower_bound = false;  ///< unfinished runs make `value` only a lower bound
};

}  // namespace throng::stats
