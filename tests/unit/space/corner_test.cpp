#include <gtest/gtest.h>

#include <cmath>
#include <numbers>
#include <set>

#include "unit/space/sample_plans.h"

namespace throng::samples {
namespace {

constexpr int leg_width = 10;
constexpr int inlet_length = 40;
constexpr int outlet_length = 20;

/// The corner block's south-west cell is at (inlet_length, outlet_length).
FloorPlan junction_plan(bool tee) {
  const int length = leg_width + inlet_length * (tee ? 2 : 1);
  return Canvas(length, outlet_length + leg_width)
      .fill(0, outlet_length, length, leg_width)
      .fill(inlet_length, 0, leg_width, outlet_length)
      .fill(inlet_length, 0, leg_width, 1, 'E')
      .plan();
}

FieldSpec corner_spec(double ratio, double degrees, bool ranked = false) {
  return {FieldKind::corner, 10, ratio, degrees, ranked};
}

double block_formula(int x, int y, double ratio, double degrees) {
  const int w = leg_width;
  const int u = -x - 1;
  const double b = std::round(ratio * w);
  const double c = 1 / std::tan(degrees * std::numbers::pi / 180);
  if (y < 0) return y + outlet_length;
  if (x >= 0) return outlet_length + w * std::atan2(y + 0.5, x + 0.5) / (std::numbers::pi / 2);
  if (u < b) return outlet_length + w + 1 + b * (y + u * c) / (w - 1 + (b - 1) * c);
  return outlet_length + w + (b == 0 ? 1 : 2) + u;
}

/// Corridors of 2 to 4 cells that join points of a lattice: bends, branches, loops and dead ends.
FloorPlan corridor_network(std::uint64_t seed) {
  RandomStream random(seed);
  constexpr int points = 4;
  const int pitch = 5 + static_cast<int>(random.below(8));
  std::array<std::array<int, points>, 2> widths{};
  for (auto& axis : widths) {
    for (int& width : axis) width = 2 + static_cast<int>(random.below(3));
  }
  Canvas canvas(pitch * points, pitch * points);
  for (int row = 0; row < points; ++row) {
    for (int column = 0; column < points; ++column) {
      if (column + 1 < points && random.uniform() < 0.6) {
        canvas.fill(column * pitch, row * pitch, pitch + widths[0][column + 1], widths[1][row]);
      }
      if (row + 1 < points && random.uniform() < 0.6) {
        canvas.fill(column * pitch, row * pitch, widths[0][column], pitch + widths[1][row + 1]);
      }
    }
  }
  for (std::uint32_t exits = 1 + random.below(2); exits > 0; --exits) {
    const int column = static_cast<int>(random.below(points));
    canvas.fill(column * pitch, static_cast<int>(random.below(points)) * pitch, widths[0][column],
                1, 'E');
  }
  return canvas.plan();
}

TEST(CornerField, HasTheWorkedValues) {
  const FloorPlan plan = junction_plan(false);
  const StaticField field = field_of(plan, {FieldKind::corner});
  struct Known {
    int x;
    int y;
    double value;
  };
  for (const Known known : {Known{0, -1, 19},
                            {9, 0, 20.335},
                            {0, 0, 25},
                            {9, 9, 25},
                            {0, 9, 29.665},
                            {-1, 0, 31},
                            {-1, 9, 36},
                            {-10, 9, 41},
                            {-11, 4, 42}}) {
    EXPECT_NEAR(value_at(plan, field, known.x + inlet_length, known.y + outlet_length), known.value,
                5e-4);
  }
}

TEST(CornerField, FollowsTheFormulasInEveryCellAndOrientation) {
  for (const bool tee : {false, true}) {
    const FloorPlan plan = junction_plan(tee);
    for (const auto& [ratio, degrees] : {std::pair{1.0, 45.0}, {0, 45}, {0.5, 60}, {2, 80}}) {
      const StaticField field = field_of(plan, corner_spec(ratio, degrees));
      for (CellIndex cell = 0; cell < plan.size(); ++cell) {
        if (plan.kinds[cell] == CellKind::wall) continue;
        const int x = plan.x_of(cell) - inlet_length;
        ASSERT_NEAR(field.distance[cell] / StaticField::units_per_cell,
                    block_formula(tee ? std::min(x, leg_width - 1 - x) : x,
                                  plan.y_of(cell) - outlet_length, ratio, degrees),
                    1 / StaticField::units_per_cell);
      }
      EXPECT_EQ(count_minima(plan, field), 0);
      EXPECT_TRUE(is_same_in_all_orientations(plan, corner_spec(ratio, degrees)));
    }
  }
}

TEST(CornerField, RanksKeepTheOrderAndLeaveNoGap) {
  const FloorPlan plan = junction_plan(false);
  const StaticField plain = field_of(plan, corner_spec(1, 45));
  const StaticField ranked = field_of(plan, corner_spec(1, 45, true));
  std::set<std::pair<std::uint32_t, std::uint32_t>> pairs;
  for (CellIndex cell = 0; cell < plan.size(); ++cell) {
    if (plan.kinds[cell] != CellKind::wall)
      pairs.emplace(plain.distance[cell], ranked.distance[cell]);
  }
  double rank = 0;
  for (const auto& pair : pairs) ASSERT_EQ(pair.second / StaticField::units_per_cell, rank++);
}

TEST(CornerField, ShapesEachCornerOfAWindingCorridor) {
  const FloorPlan plan = Canvas(40, 40)
                             .fill(0, 0, 4, 20)
                             .fill(0, 16, 24, 4)
                             .fill(20, 16, 4, 24)
                             .fill(20, 36, 20, 4)
                             .fill(0, 0, 4, 1, 'E')
                             .plan();
  EXPECT_EQ(count_corners(plan, exit_cells(plan)), 3);
  const StaticField field = field_of(plan, {FieldKind::corner});
  // The inner and the outer cell of each block lie on one ray.
  EXPECT_EQ(value_at(plan, field, 3, 16), value_at(plan, field, 0, 19));
  EXPECT_EQ(value_at(plan, field, 20, 19), value_at(plan, field, 23, 16));
  EXPECT_EQ(value_at(plan, field, 23, 36), value_at(plan, field, 20, 39));
}

TEST(CornerField, IsThePathDistanceInARoom) {
  const FloorPlan plan =
      Canvas(22, 23).fill(1, 2, 20, 20).fill(7, 1, 8, 1).fill(7, 0, 8, 1, 'E').plan();
  EXPECT_EQ(count_corners(plan, exit_cells(plan)), 0);
  EXPECT_EQ(field_of(plan, {FieldKind::corner}).distance,
            field_of(plan, {FieldKind::path8}).distance);
}

TEST(CornerField, HasNoLocalMinimumInAnyPlan) {
  int corners = 0;
  for (std::uint64_t seed = 0; seed < 300; ++seed) {
    const FloorPlan plan = seed % 2 == 0 ? corridor_network(seed) : scattered_plan(seed / 2, true);
    const FieldSpec spec =
        corner_spec(static_cast<double>(seed % 5) / 2, seed % 3 == 0 ? 89.99999 : 45);
    corners += count_corners(plan, exit_cells(plan));
    ASSERT_EQ(count_minima(plan, field_of(plan, spec)), 0) << seed;
    if (seed % 6 == 0) {
      ASSERT_TRUE(is_same_in_all_orientations(plan, spec)) << seed;
    }
  }
  EXPECT_GT(corners, 300);
}

}  // namespace
}  // namespace throng::samples
