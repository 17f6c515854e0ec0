#include "plans/raster.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <utility>

#include "base/input_error.h"
#include "plans/plan.h"

namespace throng::plans {
namespace {

constexpr double tolerance = 1e-9;
constexpr std::size_t max_crossings = 20'000'000;

/// Far from the origin, a double is coarser than the tolerance.
double tolerance_at(Point point) {
  return tolerance + 1e-15 * std::max(std::abs(point.x), std::abs(point.y));
}

/// The part of a row or a column of cell points that lies in a polygon.
struct Span {
  int line = 0;
  double from = 0;
  double to = 0;
};

/// Rows of a grid, or its columns with x and y swapped.
class Scan {
 public:
  Scan(const FloorPlan& grid, bool columns)
      : grid_(grid),
        columns_(columns),
        lines_(columns ? grid.width : grid.height),
        length_(columns ? grid.height : grid.width) {}

  [[nodiscard]] std::vector<Span> spans(const Shape& shape) const {
    std::vector<Span> spans;
    for (const Polygon& polygon : shape) {
      const std::vector<std::pair<int, double>> points = crossings(polygon);
      for (std::size_t index = 0; index + 1 < points.size(); index += 2) {
        spans.push_back({points[index].first, points[index].second, points[index + 1].second});
      }
    }
    return spans;
  }

  /// The first cell of a line at or after `position`, from 0 to the line's length.
  [[nodiscard]] int first_from(double position) const { return ceiling(position, length_); }
  [[nodiscard]] bool holds(double place) const { return place >= 0 && place < length_; }
  [[nodiscard]] CellIndex cell(int line, int place) const {
    return columns_ ? grid_.cell(line, place) : grid_.cell(place, line);
  }

 private:
  static int ceiling(double position, int most) {
    return static_cast<int>(std::clamp(std::ceil(position), 0.0, 1.0 * most));
  }

  [[nodiscard]] Point along_and_across(Point metres) const {
    const Point point = to_lattice(grid_, metres);
    return columns_ ? Point{point.y, point.x} : point;
  }

  [[nodiscard]] std::vector<std::pair<int, double>> crossings(const Polygon& polygon) const {
    std::vector<std::pair<int, double>> points;
    for_each_edge(polygon, [&](Point start, Point end) {
      Point low = along_and_across(start);
      Point high = along_and_across(end);
      if (low.y > high.y) std::swap(low, high);
      for (int line = ceiling(low.y, lines_); line < ceiling(high.y, lines_); ++line) {
        points.emplace_back(line, low.x + (line - low.y) / (high.y - low.y) * (high.x - low.x));
      }
      if (points.size() > max_crossings) {
        throw InputError("plan.cell_size", "a polygon's edges are over 20 million cells long",
                         "Simplify it, or use larger cells.");
      }
    });
    std::sort(points.begin(), points.end());
    return points;
  }

  const FloorPlan& grid_;
  bool columns_;
  int lines_;
  int length_;
};

Cells in_order(Cells cells) {
  if (!std::is_sorted(cells.begin(), cells.end())) std::sort(cells.begin(), cells.end());
  cells.erase(std::unique(cells.begin(), cells.end()), cells.end());
  return cells;
}

}  // namespace

Point to_lattice(const FloorPlan& grid, Point metres) {
  // An irrational ratio, so that no slanted edge through a centre also meets the cell's point.
  constexpr double eastward_share = 1.2360679774997896;
  const double nudge = tolerance_at({grid.origin_x, grid.origin_y});
  return {(metres.x - grid.origin_x - nudge * eastward_share) / grid.cell_size - 0.5,
          (metres.y - grid.origin_y - nudge) / grid.cell_size - 0.5};
}

Point centre_of(const FloorPlan& grid, CellIndex cell) {
  return {grid.origin_x + (grid.x_of(cell) + 0.5) * grid.cell_size,
          grid.origin_y + (grid.y_of(cell) + 0.5) * grid.cell_size};
}

double centres_before(double length, double cell_size) {
  return std::ceil((length - tolerance) / cell_size - 0.5) + 0.0;
}

void require_grid_size(double width, double height, const std::string& key) {
  if (width <= max_grid_side && height <= max_grid_side && width * height <= max_grid_cells) return;
  throw InputError(key,
                   fmt::format("a grid of {:.10g} x {:.10g} cells is beyond the limit of {} along "
                               "a side and {} million in all",
                               width, height, max_grid_side, max_grid_cells / 1'000'000),
                   "Check the plan's unit of length, or use larger cells.");
}

FloorPlan cover(Box box, double cell_size, Point offset, std::array<int, 2> margin,
                const std::string& key) {
  const Point size = box.high - box.low;
  const Point first{centres_before(-offset.x, cell_size), centres_before(-offset.y, cell_size)};
  const double width = centres_before(size.x - offset.x, cell_size) - first.x;
  const double height = centres_before(size.y - offset.y, cell_size) - first.y;
  if (width < 1 || height < 1) {
    throw InputError(
        key, fmt::format("the plan is {:.6g} x {:.6g} m, too small for one cell", size.x, size.y),
        "Check its unit of length (degrees will not do), or use smaller cells.");
  }
  require_grid_size(width + 2 * margin[0], height + 2 * margin[1], key);
  FloorPlan grid;
  grid.width = static_cast<int>(width) + 2 * margin[0];
  grid.height = static_cast<int>(height) + 2 * margin[1];
  grid.cell_size = cell_size;
  grid.origin_x = box.low.x + (offset.x + (first.x - margin[0]) * cell_size);
  grid.origin_y = box.low.y + (offset.y + (first.y - margin[1]) * cell_size);
  grid.kinds.resize(static_cast<std::size_t>(grid.width) * grid.height, CellKind::wall);
  grid.passable.resize(grid.size());
  return grid;
}

void paint(FloorPlan& grid, const Shape& shape, CellKind kind) {
  for (const bool columns : {false, true}) {
    const Scan scan(grid, columns);
    for (const Span& span : scan.spans(shape)) {
      const int first = scan.first_from(span.from);
      const int end = scan.first_from(span.to);
      if (!columns)
        std::fill_n(grid.kinds.begin() + grid.cell(first, span.line), end - first, kind);
      for (const int after : {first, end}) {
        if (after > 0 && scan.holds(after)) {
          grid.passable[scan.cell(span.line, after - 1)] |= columns ? 4U : 1U;
        }
      }
    }
  }
}

Cells covered_cells(const FloorPlan& grid, const Shape& shape) {
  const Scan scan(grid, false);
  Cells cells;
  for (const Span& span : scan.spans(shape)) {
    const int end = scan.first_from(span.to);
    for (int x = scan.first_from(span.from); x < end; ++x) cells.push_back(grid.cell(x, span.line));
  }
  return in_order(std::move(cells));
}

Cells touched_cells(const FloorPlan& grid, const Shape& shape, const Shape& floor) {
  const auto earlier = [](const Span& a, const Span& b) {
    return std::pair{a.line, a.to} < std::pair{b.line, b.to};
  };
  Cells cells = covered_cells(grid, shape);
  for (const bool columns : {false, true}) {
    const Scan scan(grid, columns);
    std::vector<Span> rooms = scan.spans(floor);
    std::stable_sort(rooms.begin(), rooms.end(), earlier);
    for (const Span& span : scan.spans(shape)) {
      const double after = std::ceil(span.from);
      const double middle = (span.from + span.to) / 2;
      const auto room =
          std::lower_bound(rooms.begin(), rooms.end(), Span{span.line, middle, middle}, earlier);
      if (after != std::ceil(span.to) || room == rooms.end() || room->line != span.line) continue;
      const double nearer = middle < after - 0.5 ? after - 1 : after;
      for (const double place : {nearer, 2 * after - 1 - nearer}) {
        if (!scan.holds(place) || place < room->from || place >= room->to) continue;
        cells.push_back(scan.cell(span.line, static_cast<int>(place)));
        break;
      }
    }
  }
  return in_order(std::move(cells));
}

}  // namespace throng::plans
