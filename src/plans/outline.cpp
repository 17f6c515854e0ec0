#include "plans/outline.h"

#include <fmt/core.h>

#include <cmath>

#include "plans/drawing.h"
#include "plans/geometry.h"
#include "space/routes.h"

namespace throng {
namespace plans {
namespace {

Shape slits(const FloorPlan& grid) {
  constexpr double half_width = 1.0 / 40;
  constexpr Point margin{half_width, half_width};
  Shape shape;
  for (const ThinWall& wall : thin_walls(grid)) {
    shape.push_back(rectangle({wall.from - margin, wall.to + margin})[0]);
  }
  return united(shape);
}

std::string ring_text(const Ring& ring) {
  const auto tidy = [](double metres) { return std::round(metres * 1e6) / 1e6 + 0.0; };
  std::string text;
  for (std::size_t index = 0; index <= ring.size(); ++index) {
    const Point point = ring[index % ring.size()];
    text += fmt::format("{}{} {}", index == 0 ? "(" : ", ", tidy(point.x), tidy(point.y));
  }
  return text + ")";
}

std::string wkt_text(const Shape& shape) {
  if (shape.empty()) return "POLYGON EMPTY";
  std::string text;
  for (const Polygon& polygon : shape) {
    text += text.empty() ? "(" : ", (";
    for (const Ring& ring : polygon)
      text += (&ring == polygon.data() ? "" : ", ") + ring_text(ring);
    text += ")";
  }
  return shape.size() == 1 ? "POLYGON " + text : "MULTIPOLYGON (" + text + ")";
}

}  // namespace

Shape outline_of_cells(const FloorPlan& grid) {
  const auto walkable = [&](int x, int y) { return grid.kinds[grid.cell(x, y)] != CellKind::wall; };
  return placed(trace_squares(grid.width, grid.height, walkable), grid.cell_size,
                {grid.origin_x, grid.origin_y});
}

std::vector<ThinWall> thin_walls(const FloorPlan& grid) {
  std::vector<ThinWall> walls;
  for (int y = 0; y < grid.height; ++y) {
    for (int x = 0; x < grid.width; ++x) {
      const CellIndex cell = grid.cell(x, y);
      if (grid.kinds[cell] == CellKind::wall || (grid.passable[cell] & 5U) == 5U) continue;
      const Point corner{x + 1.0, y + 1.0};
      if ((grid.passable[cell] & 1U) == 0 && x + 1 < grid.width &&
          grid.kinds[cell + 1] != CellKind::wall) {
        walls.push_back({corner - Point{0, 1}, corner});
      }
      if ((grid.passable[cell] & 4U) == 0 && y + 1 < grid.height &&
          grid.kinds[cell + grid.width] != CellKind::wall) {
        walls.push_back({corner - Point{1, 0}, corner});
      }
    }
  }
  return walls;
}

}  // namespace plans

std::string walkable_wkt(const FloorPlan& grid, std::optional<CellIndex> from) {
  const std::vector<std::uint8_t> reached =
      from ? reaches(grid, {*from}) : std::vector<std::uint8_t>();
  const plans::Shape cells = plans::trace_squares(grid.width, grid.height, [&](int x, int y) {
    const CellIndex cell = grid.cell(x, y);
    return from ? reached[cell] != 0 : grid.kinds[cell] != CellKind::wall;
  });
  return plans::wkt_text(plans::placed(plans::difference(cells, plans::slits(grid)), grid.cell_size,
                                       {grid.origin_x, grid.origin_y}));
}

}  // namespace throng
