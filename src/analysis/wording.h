#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <string_view>

#include "base/count_text.h"
#include "stats/estimate.h"

// Numbers as people read them.
namespace throng::analysis {

/// "point 3", "points 3, 4, 9 and 12 more"
std::string listed(std::span<const std::uint64_t> numbers, std::string_view noun);

/// "3 of 200 runs"
std::string runs_among(std::uint64_t some, std::uint64_t all);
/// "82.4%", "0.0013%"
std::string percentage(double share);
/// Puts `separator` before all items but the first. An empty item adds nothing.
void append_item(std::string& list, std::string_view separator, std::string_view item);

/// The value, or for a share with no events its upper end: the number whose digits must show.
double telling_size(const stats::Estimate& estimate);

/// Writes numbers of one kind with the same decimals.
class Decimals {
 public:
  explicit Decimals(int decimals) : decimals_(decimals) {}
  /// Enough for four digits of the smallest value that is not zero, and seven of the largest.
  explicit Decimals(std::span<const double> values);

  /// "-" for NaN.
  [[nodiscard]] std::string number(double value) const;
  /// "12.3", "at least 12.3" or "12.3 (partial)"
  [[nodiscard]] std::string value(const stats::Estimate& estimate) const;
  /// "11.9 to 12.7", "11.9 or more", "12.7 or less" or "-"
  [[nodiscard]] std::string interval(const stats::Estimate& estimate) const;

 private:
  int decimals_ = 0;
};

}  // namespace throng::analysis
