#include "analysis/text_table.h"

#include <fmt/core.h>

#include <algorithm>
#include <ostream>

#include "analysis/wording.h"

namespace throng::analysis {
namespace {

std::size_t character_count(std::string_view utf8) {
  const auto begins_character = [](char byte) { return (byte & 0xC0) != 0x80; };
  return static_cast<std::size_t>(std::count_if(utf8.begin(), utf8.end(), begins_character));
}

}  // namespace

void write_text_table(std::ostream& out, const std::vector<TextRow>& rows, bool names_first) {
  const std::size_t last = rows.front().size() - 1;
  const bool ends_in_notes = rows.front().back() == note_column;
  const bool has_notes = std::any_of(rows.begin() + 1, rows.end(), [last](const TextRow& row) {
    return row.size() > last && !row[last].empty();
  });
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
      const bool is_note = ends_in_notes && column == last;
      if (is_note && !has_notes) break;
      const std::string padding(widths[column] - character_count(row[column]), ' ');
      line += "  " + (is_note || (names_first && column == 0) ? row[column] + padding
                                                              : padding + row[column]);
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
  const Experiment& study = file.experiment();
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

}  // namespace throng::analysis
