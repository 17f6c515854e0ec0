#include "analysis/text_table.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <ostream>

#include "analysis/wording.h"

namespace throng::analysis {
namespace {

std::size_t character_count(std::string_view utf8) {
  const auto begins_character = [](char byte) { return (byte & 0xC0) != 0x80; };
  return static_cast<std::size_t>(std::count_if(utf8.begin(), utf8.end(), begins_character));
}

/// The values of a sweep are shown in full, and those that a design drew to four digits.
std::string setting_cell(const Scalar& value, bool is_drawn) {
  const double* number = std::get_if<double>(&value);
  if (!is_drawn || number == nullptr || std::abs(*number) >= 1e3) {
    return is_drawn && number != nullptr ? fmt::format("{:.0f}", *number) : to_text(value);
  }
  return fmt::format("{:.4g}", *number);
}

}  // namespace

void write_text_table(std::ostream& out, const std::vector<TextRow>& rows, bool names_first) {
  std::vector<std::size_t> widths;
  for (const TextRow& row : rows) {
    widths.resize(std::max(widths.size(), row.size()));
    for (std::size_t column = 0; column < row.size(); ++column) {
      widths[column] = std::max(widths[column], character_count(row[column]));
    }
  }
  for (const TextRow& row : rows) {
    std::string line = row.empty() ? "  ..." : "";
    for (std::size_t column = 0; column < row.size(); ++column) {
      const std::string padding(widths[column] - character_count(row[column]), ' ');
      line += "  " + (names_first && column == 0 ? row[column] + padding : padding + row[column]);
    }
    line.erase(line.find_last_not_of(' ') + 1);
    out << printable(line) << '\n';
  }
}

TextRow operator+(TextRow left, const TextRow& right) {
  left.insert(left.end(), right.begin(), right.end());
  return left;
}

std::string printable(std::string_view text) {
  std::string safe(text);
  const auto is_control = [](unsigned char byte) { return byte < 0x20 || byte == 0x7F; };
  std::replace_if(safe.begin(), safe.end(), is_control, ' ');
  return safe;
}

void write_file_heading(std::ostream& out, const ResultFile& file) {
  const Study& study = file.study();
  if (!study.title().empty()) out << printable(study.title()) << '\n';
  if (!file.complete()) out << "INCOMPLETE: " << readable_count(file.run_count()) << " of ";
  out << counted(file.complete() ? file.run_count() : file.planned_run_count(), "run") << " at "
      << counted(file.point_count(), "point");
  if (const Design* design = study.design()) {
    out << fmt::format(" ({} design, {})", name_of(design->spec().method),
                       counted(design->spec().samples, "sample"));
  }
  out << '\n';
}

std::string metric_label(const Metric& metric) {
  const bool has_units = !metric.units.empty() && metric.units != "1";
  return printable(has_units ? fmt::format("{} ({})", metric.name, metric.units) : metric.name);
}

std::string interval_label(double confidence) {
  return fmt::format("{:g}% interval", 100 * confidence);
}

std::size_t swept_key_count(const Study& study) {
  const Design* design = study.design();
  return study.varied().size() -
         (design != nullptr ? static_cast<std::size_t>(design->spec().factors) : 0);
}

TextRow point_header(const Study& study) {
  TextRow header{"point"};
  for (const VariedKey& varied : study.varied()) header.push_back(varied.key);
  return header;
}

TextRow point_cells(const Study& study, std::uint64_t point) {
  TextRow cells{std::to_string(point)};
  for (const Scalar& value : study.requested(point)) {
    cells.push_back(setting_cell(value, cells.size() > swept_key_count(study)));
  }
  return cells;
}

TextRow sweep_header(const Study& study) {
  const TextRow all = point_header(study);
  return {all.begin() + 1, all.begin() + 1 + static_cast<std::ptrdiff_t>(swept_key_count(study))};
}

TextRow sweep_cells(const Study& study, std::uint64_t point) {
  const TextRow all = point_cells(study, point);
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
