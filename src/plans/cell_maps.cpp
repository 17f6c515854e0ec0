// Plans that are given cell by cell: text maps, MovingAI maps and NumPy arrays.

#include <fmt/core.h>

#include <algorithm>

#include "plans/number_grid.h"
#include "plans/raster.h"
#include "plans/readers.h"
#include "plans/text.h"
#include "space/make_floor_plan.h"

namespace throng::plans {
namespace {

struct Legend {
  std::string_view wall;
  std::string_view floor;
  std::string_view exit;
  std::string_view person;
  const char* help;
};

constexpr Legend text_legend{"#", ".", "Ee_", "pP",
                             "Use # for wall, . for floor, E or _ for an exit and p for a person."};
constexpr Legend moving_ai_legend{"@OTW", ".GS", "", "",
                                  "Use . G or S for floor, and @ O T or W for wall."};

struct StatedSize {
  long long rows = 0;
  long long columns = 0;
};

Sketch blank_sketch(const PlanSpec& spec, std::size_t width, std::size_t height,
                    const Origin& origin) {
  require_grid_size(static_cast<double>(width), static_cast<double>(height), origin.key);
  Sketch sketch;
  sketch.grid.width = static_cast<int>(width);
  sketch.grid.height = static_cast<int>(height);
  sketch.grid.cell_size = spec.cell_size;
  sketch.grid.periodic = spec.periodic;
  sketch.grid.kinds.resize(width * height, CellKind::floor);
  sketch.grid.passable.resize(width * height);
  return sketch;
}

void gather(Sketch& sketch, const char* area_name, Cells area) {
  for (Cells& cells : touching_exit_cells(sketch.grid)) {
    for (const CellIndex cell : cells) sketch.grid.kinds[cell] = CellKind::floor;
    sketch.add_exit(fmt::format("exit_{}", sketch.grid.exits.size() + 1), std::move(cells), {});
  }
  std::sort(area.begin(), area.end());
  if (!area.empty()) sketch.areas.push_back({area_name, std::move(area)});
}

/// Removes the lines "type octile", "height H", "width W" and "map".
StatedSize take_moving_ai_header(std::vector<Line>& lines, const Origin& origin) {
  StatedSize size;
  for (std::size_t index = 1; index < std::min<std::size_t>(lines.size(), 4); ++index) {
    const std::string line = lower_case(lines[index].text);
    const std::vector<std::string_view> words = words_of(line);
    if (words[0] == "map" && size.rows > 0 && size.columns > 0) {
      lines.erase(lines.begin(), lines.begin() + 4);
      return size;
    }
    if (words[0] == "height") size.rows = whole_number(words.back()).value_or(0);
    if (words[0] == "width") size.columns = whole_number(words.back()).value_or(0);
  }
  origin.refuse(
      "has a truncated or damaged MovingAI header",
      "Begin with the four lines \"type octile\", \"height H\", \"width W\" and \"map\".");
}

/// Removes a first line "rows columns".
std::optional<StatedSize> take_size_line(std::vector<Line>& lines) {
  const std::vector<std::string_view> words = words_of(lines[0].text);
  const auto rows = whole_number(words.front());
  const auto columns = whole_number(words.back());
  if (words.size() != 2 || !rows || !columns) return {};
  lines.erase(lines.begin());
  return StatedSize{*rows, *columns};
}

void require_rectangle(const std::vector<Line>& rows, std::optional<StatedSize> stated,
                       const Legend& legend, const Origin& origin) {
  const std::string known =
      fmt::format("{}{}{}{}", legend.wall, legend.floor, legend.exit, legend.person);
  for (const Line& row : rows) {
    const std::size_t odd = row.text.find_first_not_of(known);
    if (odd != std::string_view::npos) {
      origin.refuse(
          row.number,
          fmt::format("has '{}' as its cell {}", printable(row.text.substr(odd, 1)), odd + 1),
          legend.help);
    }
    if (row.text.size() != rows[0].text.size()) {
      origin.refuse(row.number,
                    fmt::format("has {} cells, but line {} has {}", row.text.size(), rows[0].number,
                                rows[0].text.size()),
                    "Give every row the same length; a short last row may mean a truncated file.");
    }
  }
  const auto height = static_cast<long long>(rows.size());
  const auto width = static_cast<long long>(rows.empty() ? 0 : rows[0].text.size());
  if (stated && (stated->rows != height || stated->columns != width || rows.empty())) {
    origin.refuse(fmt::format("announces {} rows of {} cells, but has {} of {}", stated->rows,
                              stated->columns, height, width),
                  "Correct its header; too few rows may mean a truncated file.");
  }
}

}  // namespace

Sketch read_map(const PlanSpec& spec, std::string_view bytes, const Origin& origin) {
  const std::string text = plain_text(bytes);
  std::vector<Line> rows = filled_lines(text);
  if (rows.empty()) origin.refuse("is empty", text_legend.help);
  for (Line& row : rows) row.text = trimmed(row.text);
  const bool moving_ai = lower_case(words_of(rows[0].text)[0]) == "type";
  const Legend& legend = moving_ai ? moving_ai_legend : text_legend;
  const std::optional<StatedSize> stated =
      moving_ai ? take_moving_ai_header(rows, origin) : take_size_line(rows);
  require_rectangle(rows, stated, legend, origin);

  Sketch sketch = blank_sketch(spec, rows[0].text.size(), rows.size(), origin);
  FloorPlan& grid = sketch.grid;
  Cells people;
  for (CellIndex cell = 0; cell < grid.size(); ++cell) {
    const char code = rows[grid.height - 1 - grid.y_of(cell)].text[grid.x_of(cell)];
    if (code == '.') continue;
    if (legend.wall.find(code) != std::string_view::npos) grid.kinds[cell] = CellKind::wall;
    if (legend.exit.find(code) != std::string_view::npos) grid.kinds[cell] = CellKind::exit;
    if (legend.person.find(code) != std::string_view::npos) people.push_back(cell);
  }
  gather(sketch, "people", std::move(people));
  return sketch;
}

Sketch read_numpy_plan(const PlanSpec& spec, std::string_view bytes, const Origin& origin) {
  const NumberGrid codes = read_numpy(bytes, origin);
  Sketch sketch = blank_sketch(spec, codes.width, codes.height, origin);
  FloorPlan& grid = sketch.grid;
  Cells inflow;
  for (CellIndex cell = 0; cell < grid.size(); ++cell) {
    const double code = codes.at(grid.x_of(cell), grid.y_of(cell));
    if (code == 2 || code == 3) {
      grid.kinds[cell] = code == 2 ? CellKind::wall : CellKind::exit;
    } else if (code == 4) {
      inflow.push_back(cell);
    } else if (code != 0) {
      origin.refuse(fmt::format("holds the code {} at [{}, {}]", code,
                                grid.height - 1 - grid.y_of(cell), grid.x_of(cell)),
                    "Use 0 for floor, 2 for wall, 3 for an exit and 4 for inflow.");
    }
  }
  gather(sketch, "inflow", std::move(inflow));
  return sketch;
}

}  // namespace throng::plans
