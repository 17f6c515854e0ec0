#include "analysis/wording.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

namespace throng::analysis {

std::string listed(std::span<const std::uint64_t> numbers, std::string_view noun) {
  constexpr std::size_t most_shown = 10;
  std::string text = fmt::format("{}{} ", noun, numbers.size() == 1 ? "" : "s");
  for (std::size_t index = 0; index < std::min(numbers.size(), most_shown); ++index) {
    const char* separator = index + 1 == numbers.size() ? " and " : ", ";
    text += fmt::format("{}{}", index == 0 ? "" : separator, numbers[index]);
  }
  if (numbers.size() > most_shown) {
    text += fmt::format(" and {} more", readable_count(numbers.size() - most_shown));
  }
  return text;
}

std::string runs_among(std::uint64_t some, std::uint64_t all) {
  return readable_count(some) + " of " + counted(all, "run");
}

std::string percentage(double share) {
  return share < 1e-6 ? "under 0.0001%" : fmt::format("{:.3g}%", 100 * share);
}

void append_item(std::string& list, std::string_view separator, std::string_view item) {
  if (!list.empty() && !item.empty()) list += separator;
  list += item;
}

double telling_size(const stats::Estimate& estimate) {
  return estimate.value == 0 ? estimate.high : estimate.value;
}

Decimals::Decimals(std::span<const double> values) {
  double smallest = stats::infinity;
  double largest = 0;
  for (const double value : values) {
    if (!std::isfinite(value) || value == 0) continue;
    smallest = std::min(smallest, std::abs(value));
    largest = std::max(largest, std::abs(value));
  }
  for (double scale = 1; smallest * scale < 1e3 && largest * scale < 1e6; scale *= 10) ++decimals_;
}

std::string Decimals::number(double value) const {
  if (std::isnan(value)) return "-";
  const std::string text = fmt::format("{:.{}f}", value, decimals_);
  const bool is_signed_zero = text[0] == '-' && text.find_first_not_of("-0.") == std::string::npos;
  return is_signed_zero ? text.substr(1) : text;
}

std::string Decimals::value(const stats::Estimate& estimate) const {
  if (estimate.partial) return number(estimate.value) + " (partial)";
  return (estimate.lower_bound ? "at least " : "") + number(estimate.value);
}

std::string Decimals::interval(const stats::Estimate& estimate) const {
  const bool has_low = std::isfinite(estimate.low);
  const bool has_high = std::isfinite(estimate.high);
  if (has_low && has_high) return number(estimate.low) + " to " + number(estimate.high);
  if (has_low) return number(estimate.low) + " or more";
  return has_high ? number(estimate.high) + " or less" : "-";
}

}  // namespace throng::analysis
