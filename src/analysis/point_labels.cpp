#include "analysis/point_labels.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

namespace throng::analysis {
namespace {

/// The values of a sweep are shown in full, and those that a design drew to four digits.
std::string setting_cell(const Scalar& value, bool is_drawn) {
  const double* number = std::get_if<double>(&value);
  if (!is_drawn || number == nullptr || std::abs(*number) >= 1e3) {
    return is_drawn && number != nullptr ? fmt::format("{:.0f}", *number) : to_text(value);
  }
  return fmt::format("{:.4g}", *number);
}

}  // namespace

std::size_t swept_key_count(const Experiment& study) {
  if (study.search() != nullptr) return 0;
  const Design* design = study.design();
  return study.varied().size() -
         (design != nullptr ? static_cast<std::size_t>(design->spec().factors) : 0);
}

TextRow point_header(const Experiment& study) {
  TextRow header{"point"};
  for (const VariedKey& varied : study.varied()) header.push_back(varied.key);
  return header;
}

bool is_rounded(double asked, double ran) { return std::abs(ran - asked) > 0.01 * std::abs(asked); }

std::vector<std::pair<std::size_t, double>> rounded_settings(const ResultFile& file,
                                                             std::uint64_t point) {
  const std::vector<VariedKey>& keys = file.experiment().varied();
  if (std::none_of(keys.begin(), keys.end(), [](const auto& key) { return key.rounded; }))
    return {};
  const std::vector<Scalar> requested = file.experiment().requested(point);
  const std::vector<Scalar> effective = file.effective(point);
  std::vector<std::pair<std::size_t, double>> rounded;
  for (std::size_t key = 0; key < keys.size(); ++key) {
    const double* asked = std::get_if<double>(&requested[key]);
    const double* ran = std::get_if<double>(&effective[key]);
    if (asked != nullptr && ran != nullptr && is_rounded(*asked, *ran)) {
      rounded.emplace_back(key, *ran);
    }
  }
  return rounded;
}

TextRow point_cells(const ResultFile& file, std::uint64_t point) {
  const Experiment& study = file.experiment();
  TextRow cells{std::to_string(point)};
  for (const Scalar& value : study.requested(point)) {
    cells.push_back(setting_cell(value, cells.size() > swept_key_count(study)));
  }
  for (const auto& [key, value] : rounded_settings(file, point)) {
    cells[key + 1] += " (ran as " + setting_cell(value, true) + ')';
  }
  return cells;
}

TextRow sweep_header(const Experiment& study) {
  const TextRow all = point_header(study);
  return {all.begin() + 1, all.begin() + 1 + static_cast<std::ptrdiff_t>(swept_key_count(study))};
}

TextRow sweep_cells(const ResultFile& file, std::uint64_t point) {
  const Experiment& study = file.experiment();
  const TextRow all = point_cells(file, point);
  return {all.begin() + 1, all.begin() + 1 + static_cast<std::ptrdiff_t>(swept_key_count(study))};
}

std::string assignments(const TextRow& keys, const TextRow& values) {
  std::string text;
  for (std::size_t index = 0; index < keys.size(); ++index) {
    text += fmt::format("{}{} = {}", index == 0 ? "" : ", ", keys[index], values[index]);
  }
  return printable(text);
}

}  // namespace throng::analysis
