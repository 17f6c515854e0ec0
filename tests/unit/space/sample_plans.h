#pragma once

#include <algorithm>
#include <string>
#include <vector>

#include "base/random.h"
#include "space/make_floor_plan.h"
#include "space/routes.h"
#include "space/static_field.h"

namespace throng::samples {

/// Rows of a text map that are addressed with y upwards.
struct Canvas {
  std::vector<std::string> rows;

  Canvas(int width, int height, char code = '#') : rows(height, std::string(width, code)) {}

  Canvas& fill(int x, int y, int width, int height, char code = '.') {
    for (int row = y; row < y + height; ++row) {
      rows[rows.size() - 1 - row].replace(x, width, width, code);
    }
    return *this;
  }
  [[nodiscard]] FloorPlan plan(bool periodic = false) const {
    return make_floor_plan(rows, periodic);
  }
};

/// One of the eight symmetries of a square: bit 0 mirrors x, bit 1 mirrors y, bit 2 swaps them.
inline CellIndex image_of(const FloorPlan& plan, CellIndex cell, int symmetry) {
  const int x = (symmetry & 1) != 0 ? plan.width - 1 - plan.x_of(cell) : plan.x_of(cell);
  const int y = (symmetry & 2) != 0 ? plan.height - 1 - plan.y_of(cell) : plan.y_of(cell);
  return (symmetry & 4) != 0 ? x * plan.height + y : y * plan.width + x;
}

inline FloorPlan image_of(const FloorPlan& plan, int symmetry) {
  std::vector<CellKind> kinds(plan.size());
  for (CellIndex cell = 0; cell < plan.size(); ++cell) {
    kinds[image_of(plan, cell, symmetry)] = plan.kinds[cell];
  }
  const bool swapped = (symmetry & 4) != 0;
  return make_floor_plan(swapped ? plan.height : plan.width, swapped ? plan.width : plan.height,
                         kinds);
}

/// Scattered walls and exits; with `awkward`, also thin walls, and periodic for odd seeds.
inline FloorPlan scattered_plan(std::uint64_t seed, bool awkward) {
  RandomStream random(seed);
  const int width = 3 + static_cast<int>(random.below(38));
  const int height = 1 + static_cast<int>(random.below(14));
  const double walls = 0.4 * random.uniform() * random.uniform();
  std::vector<CellKind> kinds(static_cast<std::size_t>(width) * height);
  const auto any_cell = [&] { return random.below(static_cast<std::uint32_t>(kinds.size())); };
  for (CellKind& kind : kinds) kind = random.uniform() < walls ? CellKind::wall : CellKind::floor;
  for (std::uint32_t exits = 1 + random.below(6); exits > 0; --exits)
    kinds[any_cell()] = CellKind::exit;
  FloorPlan plan = make_floor_plan(width, height, kinds, awkward && seed % 2 == 1);
  for (int count = awkward ? static_cast<int>(walls * width * height) : 0; count > 0; --count) {
    const CellIndex cell = any_cell();
    add_thin_wall(plan, cell, static_cast<int>(random.below(4)));
  }
  return plan;
}

inline StaticField field_of(const FloorPlan& plan, const FieldSpec& spec) {
  return make_static_field(plan, spec, exit_cells(plan), {});
}

inline double value_at(const FloorPlan& plan, const StaticField& field, int x, int y) {
  return field.distance[plan.cell(x, y)] / StaticField::units_per_cell;
}

inline bool is_open(const FloorPlan& plan, CellIndex cell, int direction) {
  return (plan.passable[cell] >> direction & 1U) != 0;
}

/// Cells with a route to an exit but no edge neighbour that is strictly lower.
inline int count_minima(const FloorPlan& plan, const StaticField& field) {
  const std::vector<std::uint8_t> reached = reaches(plan, exit_cells(plan));
  int minima = 0;
  for (CellIndex cell = 0; cell < plan.size(); ++cell) {
    if (reached[cell] == 0 || plan.kinds[cell] != CellKind::floor) continue;
    bool descends = false;
    for (int direction = 0; direction < 4; ++direction) {
      descends |= is_open(plan, cell, direction) &&
                  field.distance[plan.neighbour(cell, direction)] < field.distance[cell];
    }
    minima += descends && field.distance[cell] != StaticField::unreachable ? 0 : 1;
  }
  return minima;
}

inline bool is_same_in_all_orientations(const FloorPlan& plan, const FieldSpec& spec) {
  const StaticField field = field_of(plan, spec);
  for (int symmetry = 1; symmetry < 8; ++symmetry) {
    const StaticField image = field_of(image_of(plan, symmetry), spec);
    for (CellIndex cell = 0; cell < plan.size(); ++cell) {
      if (image.distance[image_of(plan, cell, symmetry)] != field.distance[cell]) return false;
    }
  }
  return true;
}

}  // namespace throng::samples
