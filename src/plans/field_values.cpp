#include <fmt/core.h>

#include <algorithm>
#include <charconv>
#include <cmath>
#include <limits>

#include "plans/number_grid.h"
#include "plans/raster.h"
#include "plans/text.h"
#include "space/room_box.h"

namespace throng {
namespace plans {
namespace {

constexpr double no_value = std::numeric_limits<double>::quiet_NaN();

/// Beside semicolons or tabs, a comma is a decimal comma.
char separator_of(const std::vector<Line>& lines) {
  for (const char separator : {';', '\t', ','}) {
    const auto has_it = [&](const Line& line) {
      return line.text.find(separator) != std::string_view::npos;
    };
    if (std::all_of(lines.begin(), lines.end(), has_it)) return separator;
  }
  return ' ';
}

std::vector<std::string_view> entries_of(std::string_view line, char separator) {
  if (separator == ' ') return words_of(line);
  std::vector<std::string_view> entries;
  for (std::size_t begin = 0; begin <= line.size();) {
    const std::size_t end = std::min(line.find(separator, begin), line.size());
    entries.push_back(line.substr(begin, end - begin));
    begin = end + 1;
  }
  return entries;
}

double number_in(std::string_view entry, int line, const Origin& origin) {
  std::string text(trimmed(entry, " \t\""));
  if (text.empty() || text == "NA") return no_value;
  std::replace(text.begin(), text.end(), ',', '.');
  double value = 0;
  const char* end = text.data() + text.size();
  const auto result = std::from_chars(text.data() + (text[0] == '+' ? 1 : 0), end, value);
  if (result.ec != std::errc{} || result.ptr != end) {
    origin.refuse(line, fmt::format("holds \"{}\", which is no number", printable(trimmed(entry))),
                  "Give only the values, without titles or labels; a wall may be blank or nan.");
  }
  return value;
}

std::vector<Line> table_lines(const std::string& text, const Origin& origin) {
  std::vector<Line> lines = filled_lines(text);
  std::erase_if(lines, [](const Line& line) {
    return line.text.starts_with("# ") || line.text.starts_with("sep=");
  });
  if (lines.empty()) origin.refuse("holds no numbers", "Give one row for each row of the grid.");
  return lines;
}

/// Without the rows and columns that hold nothing, as a spreadsheet may leave them.
NumberGrid without_blanks(const NumberGrid& table) {
  std::vector<bool> rows(table.height);
  std::vector<bool> columns(table.width);
  for (std::size_t index = 0; index < table.values.size(); ++index) {
    if (std::isnan(table.values[index])) continue;
    rows[index / columns.size()] = columns[index % columns.size()] = true;
  }
  NumberGrid kept{static_cast<int>(std::count(columns.begin(), columns.end(), true)),
                  static_cast<int>(std::count(rows.begin(), rows.end(), true))};
  for (std::size_t index = 0; index < table.values.size(); ++index) {
    if (rows[index / columns.size()] && columns[index % columns.size()]) {
      kept.values.push_back(table.values[index]);
    }
  }
  return kept;
}

/// A door in the ring lies `drop` below the floor in front of it.
void extend_to_doors(std::vector<double>& values, const FloorPlan& grid, double drop) {
  for (const PlanExit& exit : grid.exits) {
    for (const CellIndex cell : exit.cells) {
      for (int direction = 0; direction < 4 && std::isnan(values[cell]); ++direction) {
        if ((grid.passable[cell] >> direction & 1U) == 0) continue;
        const CellIndex next = grid.neighbour(cell, direction);
        if (grid.kinds[next] == CellKind::floor) values[cell] = values[next] - drop;
      }
    }
  }
}

}  // namespace

NumberGrid read_number_table(std::string_view bytes, const Origin& origin) {
  const std::string text = plain_text(bytes);
  const std::vector<Line> lines = table_lines(text, origin);
  const char separator = separator_of(lines);
  const std::size_t width = entries_of(lines[0].text, separator).size();
  require_grid_size(static_cast<double>(width), static_cast<double>(lines.size()), origin.key);
  NumberGrid grid{static_cast<int>(width), static_cast<int>(lines.size())};
  for (const Line& line : lines) {
    const std::vector<std::string_view> entries = entries_of(line.text, separator);
    for (const std::string_view entry : entries) {
      grid.values.push_back(number_in(entry, line.number, origin));
    }
    if (entries.size() != width) {
      origin.refuse(
          line.number,
          fmt::format("has {} values, but line {} has {}", entries.size(), lines[0].number, width),
          "Give every row the same length; a short last row may mean a truncated file.");
    }
  }
  return grid;
}

}  // namespace plans

namespace {

/// Refuses a table in which a point or a comma may group thousands.
void require_one_decimal_mark(std::string_view bytes, const plans::Origin& origin) {
  const std::string text = plans::plain_text(bytes);
  const std::vector<plans::Line> lines = plans::table_lines(text, origin);
  const char separator = plans::separator_of(lines);
  struct Use {
    std::string_view first;
    int line = 0;
    bool certain = false;  ///< some number shows that this mark is decimal
  } points, commas;
  for (const plans::Line& line : lines) {
    for (std::string_view entry : plans::entries_of(line.text, separator)) {
      entry = plans::trimmed(entry, " \t\"+-");
      const std::size_t mark = entry.find_first_of(".,");
      if (mark == std::string_view::npos) continue;
      Use& use = entry[mark] == '.' ? points : commas;
      if (use.line == 0) use = {entry, line.number};
      use.certain |= mark == 0 || mark > 3 || entry[0] == '0' || entry.size() != mark + 4;
    }
  }
  const Use& unusual = separator == ';' ? points : commas;
  if (unusual.line == 0 || (unusual.certain && (points.line == 0 || commas.line == 0))) return;
  origin.refuse(unusual.line,
                fmt::format("holds {}, whose mark may be decimal or group thousands",
                            plans::printable(unusual.first)),
                "Use one decimal mark, and no mark for thousands. Commas between columns and "
                "decimal points are safest.");
}

bool is_numpy_table(const PlanFile& file, const plans::Origin& origin) {
  const plans::Format format = plans::format_of(file, origin);
  if (format == plans::Format::png || format == plans::Format::wkt) {
    origin.refuse("is a drawing, not a table of numbers", "Give a .npy, CSV or text file.");
  }
  return format == plans::Format::numpy;
}

std::vector<double> laid_on_grid(plans::NumberGrid table, const FloorPlan& grid,
                                 double drop_at_doors, const plans::Origin& origin) {
  const bool whole_grid = table.width == grid.width && table.height == grid.height;
  const RoomBox box = whole_grid ? RoomBox{0, grid.width - 1, 0, grid.height - 1} : floor_box(grid);
  const int rows = box.north - box.south + 1;
  const int columns = box.east - box.west + 1;
  const auto fits = [&] { return table.width == columns && table.height == rows; };
  if (!fits()) table = plans::without_blanks(table);
  if (!fits()) {
    origin.refuse(fmt::format("has {} rows of {} values", table.height, table.width),
                  fmt::format("Give {} rows of {} for the whole grid, or {} of {} for its floor.",
                              grid.height, grid.width, rows, columns));
  }
  std::vector<double> values(grid.size(), plans::no_value);
  for (int y = 0; y < rows; ++y) {
    for (int x = 0; x < columns; ++x)
      values[grid.cell(box.west + x, box.south + y)] = table.at(x, y);
  }
  if (!whole_grid) plans::extend_to_doors(values, grid, drop_at_doors);
  return values;
}

}  // namespace

std::vector<double> read_field_values(const PlanFile& file, const FloorPlan& grid,
                                      const std::string& key) {
  const plans::Origin origin{key, file.name};
  return laid_on_grid(is_numpy_table(file, origin) ? plans::read_numpy(*file.bytes, origin)
                                                   : plans::read_number_table(*file.bytes, origin),
                      grid, 1, origin);
}

std::vector<float> read_field_frames(const PlanFile& file, const FloorPlan& grid,
                                     const std::string& key) {
  const plans::Origin origin{key, file.name};
  std::vector<plans::NumberGrid> tables =
      is_numpy_table(file, origin) ? plans::read_numpy_frames(*file.bytes, origin)
                                   : std::vector{plans::read_number_table(*file.bytes, origin)};
  if (!is_numpy_table(file, origin)) require_one_decimal_mark(*file.bytes, origin);
  std::vector<float> frames;
  for (plans::NumberGrid& table : tables) {
    const std::vector<double> values = laid_on_grid(std::move(table), grid, 0, origin);
    for (CellIndex cell = 0; cell < grid.size(); ++cell) {
      const bool fits = std::abs(values[cell]) < 1e20;
      if (!fits && grid.kinds[cell] != CellKind::wall) {
        origin.refuse(fmt::format("has no finite value below 1e20 for column {} and row {} of the "
                                  "grid, from the north-west{}",
                                  grid.x_of(cell) + 1, grid.height - grid.y_of(cell),
                                  tables.size() > 1 ? fmt::format(", in frame {}",
                                                                  frames.size() / grid.size() + 1)
                                                    : ""),
                      "Give every cell a value, unless it is a wall.");
      }
      frames.push_back(fits ? static_cast<float>(values[cell]) : 0);
    }
  }
  return frames;
}

}  // namespace throng
