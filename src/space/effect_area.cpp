#include <algorithm>
#include <array>
#include <cmath>

#include "space/make_floor_plan.h"
#include "space/static_field.h"

namespace throng {
namespace {

/// The offset to the nearest image, in a periodic plan.
double eastward_offset(const FloorPlan& plan, double from, double to) {
  const double offset = to - from;
  return plan.periodic ? offset - plan.width * std::round(offset / plan.width) : offset;
}

/// The middle of the exit's longest side, which for a door is on the inner face of its wall.
std::array<double, 2> opening_midpoint(const FloorPlan& plan, const Cells& exit) {
  const Frontage sides = frontage(plan, exit);
  const double longest = *std::max_element(sides.begin(), sides.end());
  const double reference_x = plan.x_of(exit.front());
  std::array<double, 2> sum{};
  double faces = 0;
  for (const CellIndex cell : exit) {
    for (int direction = 0; direction < 4; ++direction) {
      if (sides[direction] < longest || (plan.passable[cell] >> direction & 1U) == 0 ||
          plan.kinds[plan.neighbour(cell, direction)] != CellKind::floor) {
        continue;
      }
      sum[0] += eastward_offset(plan, reference_x, plan.x_of(cell)) + direction_x[direction] / 2.0;
      sum[1] += plan.y_of(cell) + direction_y[direction] / 2.0;
      ++faces;
    }
  }
  faces = std::max(faces, 1.0);
  return {reference_x + sum[0] / faces, sum[1] / faces};
}

}  // namespace

// Spreading from the exit leaves out the cells behind a wall. For a door that gives the half-disc,
// and for an exit in the open the whole disc.
Cells effect_area(const FloorPlan& plan, const PlanExit& exit, double radius) {
  if (exit.cells.empty()) return {};
  const std::array<double, 2> middle = opening_midpoint(plan, exit.cells);
  const auto wholly_inside = [&](CellIndex cell) {
    const double dx = std::abs(eastward_offset(plan, middle[0], plan.x_of(cell))) + 0.5;
    const double dy = std::abs(plan.y_of(cell) - middle[1]) + 0.5;
    return dx * dx + dy * dy <= radius * radius + 1e-9;
  };
  std::vector<bool> seen(plan.size());
  Cells cells = exit.cells;
  for (std::size_t index = 0; index < cells.size(); ++index) {
    const CellIndex cell = cells[index];
    for (int direction = 0; direction < 4; ++direction) {
      if ((plan.passable[cell] >> direction & 1U) == 0) continue;
      const CellIndex next = plan.neighbour(cell, direction);
      if (seen[next] || plan.kinds[next] != CellKind::floor || !wholly_inside(next)) continue;
      seen[next] = true;
      cells.push_back(next);
    }
  }
  cells.erase(cells.begin(), cells.begin() + static_cast<std::ptrdiff_t>(exit.cells.size()));
  std::sort(cells.begin(), cells.end());
  return cells;
}

}  // namespace throng
