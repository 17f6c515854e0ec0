#include "plans/audit.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "plans/drawing.h"
#include "plans/geometry.h"
#include "plans/passages.h"
#include "plans/raster.h"
#include "space/make_floor_plan.h"
#include "space/routes.h"
#include "space/true_floor.h"

namespace throng {
namespace plans {
namespace {

/// The same measure as on the grid, taken on the edges of the exit that have floor beyond them.
double drawn_width(const Shape& exit, const Shape& walkable) {
  constexpr double just_beyond = 1e-5;
  Frontage sides{};
  for (const Polygon& polygon : intersection(united(exit), walkable)) {
    for_each_edge(polygon, [&](Point from, Point to) {
      const Point outwards{to.y - from.y, from.x - to.x};
      if (from == to ||
          !contains(walkable, (from + to) * 0.5 + outwards * (just_beyond / length(outwards)))) {
        return;
      }
      sides[outwards.x > 0 ? 0 : 1] += std::abs(outwards.x);
      sides[outwards.y > 0 ? 2 : 3] += std::abs(outwards.y);
    });
  }
  return opening_width(sides);
}

std::vector<ExitWidth> exit_widths(const FloorPlan& grid, const Drawing& drawing,
                                   const Shape& walkable) {
  std::vector<ExitWidth> widths;
  for (std::size_t index = 0; index < grid.exits.size(); ++index) {
    const DrawnExit& drawn = drawing.exits[index];
    if (grid.true_floor) {
      const double width = grid.true_floor->exit_widths[index];
      widths.push_back({grid.exits[index].name, width, width});
      continue;
    }
    const double effective = grid.exits[index].width * grid.cell_size;
    widths.push_back({grid.exits[index].name,
                      drawn.door_width      ? *drawn.door_width
                      : drawn.shape.empty() ? effective
                                            : drawn_width(drawn.shape, walkable),
                      effective});
  }
  return widths;
}

/// A room that is drawn without a way out was filled on request, which is no fault of the grid.
void drop_filled(const FloorPlan& grid, Shape& walkable) {
  std::erase_if(walkable, [&](const Polygon& room) {
    const Cells cells = covered_cells(grid, {room});
    return std::all_of(cells.begin(), cells.end(),
                       [&](CellIndex cell) { return grid.kinds[cell] == CellKind::wall; });
  });
}

/// Doors in a wall lie outside its floor.
double walkable_cell_area(const FloorPlan& grid, const Drawing& drawing) {
  if (grid.true_floor) {
    double area = 0;
    for (CellIndex cell = 0; cell < grid.size(); ++cell) area += grid.floor_area(cell);
    for (const DrawnExit& exit : drawing.exits) area -= exit.door_width ? area_of(exit.shape) : 0;
    return area;
  }
  std::size_t cells =
      grid.size() - std::count(grid.kinds.begin(), grid.kinds.end(), CellKind::wall);
  // Where the cells themselves are the drawing, its doors are part of it.
  for (std::size_t index = 0; !drawing.floor.empty() && index < grid.exits.size(); ++index) {
    if (drawing.exits[index].door_width) cells -= grid.exits[index].cells.size();
  }
  return static_cast<double>(cells) * grid.cell_size * grid.cell_size;
}

std::vector<SealedRegion> sealed_regions(const FloorPlan& grid) {
  std::vector<SealedRegion> regions;
  if (grid.periodic && grid.exits.empty()) return regions;
  std::vector<std::uint8_t> seen = reaches(grid, exit_cells(grid));
  for (CellIndex first = 0; first < grid.size(); ++first) {
    if (seen[first] != 0 || grid.kinds[first] == CellKind::wall) continue;
    Cells cells{first};
    seen[first] = 1;
    for (std::size_t index = 0; index < cells.size(); ++index) {
      for (int direction = 0; direction < (grid.true_floor ? direction_count : 4); ++direction) {
        if ((grid.passable[cells[index]] >> direction & 1U) == 0) continue;
        const CellIndex next = grid.neighbour(cells[index], direction);
        if (std::exchange(seen[next], 1) == 0) cells.push_back(next);
      }
    }
    const Point at = centre_of(grid, cells[cells.size() / 2]);
    regions.push_back({{at.x, at.y}, cells.size()});
  }
  std::stable_sort(regions.begin(), regions.end(),
                   [](const SealedRegion& a, const SealedRegion& b) { return a.cells > b.cells; });
  return regions;
}

/// Holes that meet no row and no column of cell centres. One that touches another ring is part of
/// a longer wall, as are the pixels of a slanted line.
std::vector<std::array<double, 2>> lost_obstacles(const FloorPlan& grid, const Shape& walkable) {
  std::vector<std::pair<double, double>> corners;
  for (const Polygon& polygon : walkable) {
    for_each_edge(polygon, [&](Point from, Point) { corners.emplace_back(from.x, from.y); });
  }
  std::sort(corners.begin(), corners.end());
  const auto is_shared = [&](Point corner) {
    const auto same =
        std::equal_range(corners.begin(), corners.end(), std::pair{corner.x, corner.y});
    return same.second - same.first > 1;
  };
  std::vector<std::array<double, 2>> lost;
  for (const Polygon& polygon : walkable) {
    for (auto hole = polygon.begin() + 1; hole != polygon.end(); ++hole) {
      const Box box = bounds({Polygon{*hole}});
      const Point low = to_lattice(grid, box.low);
      const Point high = to_lattice(grid, box.high);
      if (std::ceil(low.x) == std::ceil(high.x) && std::ceil(low.y) == std::ceil(high.y) &&
          std::none_of(hole->begin(), hole->end(), is_shared)) {
        lost.push_back({(box.low.x + box.high.x) / 2, (box.low.y + box.high.y) / 2});
      }
    }
  }
  return lost;
}

}  // namespace
}  // namespace plans

Audit audit_plan(const Plan& plan, double most_work) {
  const FloorPlan& grid = *plan.grid;
  const Drawing& drawing = *plan.drawing;
  Audit audit{.work = static_cast<double>(grid.size())};
  double obstacle_work = 0;
  for (const plans::Polygon& obstacle : drawing.obstacles) {
    plans::for_each_edge(obstacle, [&](plans::Point, plans::Point) { obstacle_work += 250; });
  }
  audit.has_obstacles = obstacle_work <= most_work;
  plans::Shape walkable = drawing.floor.empty() ? plans::outline_of_cells(grid) : drawing.floor;
  if (audit.has_obstacles) {
    walkable = plans::difference(walkable, plans::united(drawing.obstacles));
    audit.work += obstacle_work;
  }
  if (drawing.fills_sealed) plans::drop_filled(grid, walkable);
  audit.effective_area = plans::walkable_cell_area(grid, drawing);
  audit.requested_area = audit.has_obstacles ? plans::area_of(walkable) : audit.effective_area;
  audit.thin_wall_edges = plans::thin_walls(grid).size();
  audit.exits = plans::exit_widths(grid, drawing, walkable);
  audit.sealed = plans::sealed_regions(grid);
  if (grid.true_floor) {
    // Each opening keeps its width, unless the cells are too large to lead through it.
    for (const Narrows& each : grid.true_floor->narrows) {
      if (!each.links.empty()) continue;
      audit.passages.push_back(
          {{(each.from[0] + each.to[0]) / 2, (each.from[1] + each.to[1]) / 2}, each.width});
    }
    return audit;
  }
  audit.lost_obstacles = plans::lost_obstacles(grid, walkable);
  // A plan of whole cells keeps its widths, and a large maze has passages beyond counting.
  if (drawing.floor.empty() && grid.size() > 100'000) return audit;
  // The steps of a slanted line of fine pixels are not passages of their own.
  const double slack = drawing.pixel < grid.cell_size / 2 ? drawing.pixel : 0;
  audit.has_passages =
      audit.has_obstacles &&
      plans::find_passages(grid, slack > 0 ? plans::simplified(walkable, 0.95 * slack) : walkable,
                           2 * slack, most_work, audit);
  return audit;
}

}  // namespace throng
