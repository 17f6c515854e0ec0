#pragma once

#include <cmath>
#include <string>
#include <string_view>

// Series that add up, such as `left`. The others count people inside, and end at 0 if all get out.
namespace throng::outputs {

/// The output that a series adds up to. Empty for one that is no running total.
inline std::string total_of_series(std::string_view series) {
  constexpr std::string_view passed = ".passed";
  if (series == "left") return "evacuated";
  if (!series.ends_with(passed)) return "";
  return std::string(series.substr(0, series.size() - passed.size())) + ".count";
}

/// Where such a series ends. A run mostly ends between two samples, so its total goes beyond the
/// last. But the count of a line is less if it measures for only part of the run.
inline double final_total(double last_sample, double total) {
  return std::abs(total) > std::abs(last_sample) ? total : last_sample;
}

}  // namespace throng::outputs
