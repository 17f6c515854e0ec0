#include "search/answer.h"

#include <fmt/core.h>

#include <cmath>
#include <utility>

#include "values/words.h"

namespace throng::search {

std::string Evidence::value_text(std::uint64_t point, std::size_t factor) const {
  const SearchFactor& of = request.factors[factor];
  const double level = history.candidates()[point].levels[factor];
  if (!of.options.empty()) return shortened(of.options[static_cast<std::size_t>(level)]);
  std::string text = quantity_text(level, of.units);
  const double ran = effective ? effective(point, factor) : level;
  if (std::abs(ran - level) > 1e-4 * std::abs(level)) {
    text += fmt::format(" (which ran as {})", quantity_text(ran, of.units));
  }
  return text;
}

Statistic Evidence::value_row(std::uint64_t point, std::size_t factor, std::string metric,
                              std::string name) const {
  const SearchFactor& of = request.factors[factor];
  const double level = history.candidates()[point].levels[factor];
  Statistic row{point, std::move(metric), std::move(name), of.key, {level}};
  if (!of.options.empty()) row.word = of.options[static_cast<std::size_t>(level)];
  return row;
}

std::string quantity_text(double number, const std::string& units, int digits) {
  const bool whole = std::abs(number) >= 1000 && std::abs(number) < 1e15 &&
                     (digits <= 4 || number == std::round(number));
  const std::string text =
      whole ? fmt::format("{:.0f}", number) : fmt::format("{:.{}g}", number, digits);
  if (units == "1" || units.empty()) return text;
  if (text == "1" && (units == "cells" || units == "steps"))
    return "1 " + units.substr(0, units.size() - 1);
  return text + (units.starts_with("1/") ? " per " + units.substr(2) : " " + units);
}

std::string all_of_text(const std::vector<std::string>& parts) {
  if (parts.size() < 2) return join(parts, "");
  return join({parts.begin(), parts.end() - 1}, ", ") + " and " + parts.back();
}

}  // namespace throng::search
