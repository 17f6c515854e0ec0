#include <gtest/gtest.h>

#include <cmath>
#include <limits>

#include "base/input_error.h"
#include "unit/space/sample_plans.h"

namespace throng::samples {
namespace {

constexpr double unit = 1 / StaticField::units_per_cell;
constexpr double far = std::numeric_limits<double>::infinity();

/// Repeats `rule` on every cell until nothing changes: slow, and plainly right.
template <class Rule>
std::vector<double> relaxed(const FloorPlan& plan, Rule rule) {
  std::vector<double> values(plan.size(), far);
  for (const CellIndex cell : exit_cells(plan)) values[cell] = 0;
  for (bool changed = true; changed;) {
    changed = false;
    for (CellIndex cell = 0; cell < plan.size(); ++cell) {
      const double value = rule(values, cell);
      changed |= value < values[cell] - 1e-12;
      values[cell] = std::min(values[cell], value);
    }
  }
  return values;
}

std::vector<double> plain_paths(const FloorPlan& plan, int neighbours) {
  return relaxed(plan, [&](const std::vector<double>& values, CellIndex cell) {
    double least = far;
    for (int direction = 0; direction < neighbours; ++direction) {
      if ((plan.passable_without_cutting(cell) >> direction & 1U) == 0) continue;
      least = std::min(
          least, values[plan.neighbour(cell, direction)] + (direction < 4 ? 1 : std::sqrt(2)));
    }
    return least;
  });
}

std::vector<double> plain_eikonal(const FloorPlan& plan) {
  return relaxed(plan, [&](const std::vector<double>& values, CellIndex cell) {
    const auto beside = [&](int direction) {
      return is_open(plan, cell, direction) ? values[plan.neighbour(cell, direction)] : far;
    };
    const double a = std::min(beside(0), beside(1));
    const double b = std::min(beside(2), beside(3));
    return std::abs(a - b) < 1 ? (a + b + std::sqrt(2 - (a - b) * (a - b))) / 2
                               : std::min(a, b) + 1;
  });
}

std::vector<double> plain_direct(const FloorPlan& plan, FieldKind kind) {
  std::vector<double> values = plain_paths(plan, 4);
  for (const CellIndex goal : exit_cells(plan)) {
    const StaticField steps = make_static_field(plan, {FieldKind::path4}, {goal}, {});
    for (CellIndex cell = 0; cell < plan.size(); ++cell) {
      if (steps.distance[cell] == StaticField::unreachable) continue;
      double dx = std::abs(plan.x_of(cell) - plan.x_of(goal));
      if (plan.periodic) dx = std::min(dx, plan.width - dx);
      const double dy = std::abs(plan.y_of(cell) - plan.y_of(goal));
      values[cell] = std::min(values[cell], kind == FieldKind::straight    ? std::hypot(dx, dy)
                                            : kind == FieldKind::manhattan ? dx + dy
                                                                           : std::max(dx, dy));
    }
  }
  return values;
}

double greatest_error(const StaticField& field, const std::vector<double>& expected) {
  double error = 0;
  for (std::size_t cell = 0; cell < expected.size(); ++cell) {
    const bool unreachable = field.distance[cell] == StaticField::unreachable;
    if (unreachable != (expected[cell] == far)) return far;
    if (!unreachable)
      error = std::max(error, std::abs(field.distance[cell] * unit - expected[cell]));
  }
  return error;
}

TEST(Passable, FollowsItsDefinition) {
  for (std::uint64_t seed = 0; seed < 40; ++seed) {
    const FloorPlan plan = scattered_plan(seed, true);
    for (CellIndex cell = 0; cell < plan.size(); ++cell) {
      const auto round = [&](int first, int second) {
        return is_open(plan, cell, first) && is_open(plan, plan.neighbour(cell, first), second);
      };
      for (int direction = 0; direction < direction_count; ++direction) {
        if (is_open(plan, cell, direction)) {
          ASSERT_NE(plan.kinds[cell], CellKind::wall);
          ASSERT_TRUE(is_open(plan, plan.neighbour(cell, direction), direction ^ 1));
        }
        if (direction < 4) continue;
        const int across = direction_x[direction] > 0 ? 0 : 1;
        const int along = direction_y[direction] > 0 ? 2 : 3;
        ASSERT_EQ(is_open(plan, cell, direction), round(across, along) || round(along, across));
      }
    }
  }
}

TEST(Fields, DirectDistancesMatchTheNearestGoalThatCanBeReached) {
  for (std::uint64_t seed = 0; seed < 60; ++seed) {
    const FloorPlan plan = scattered_plan(seed, true);
    for (const FieldKind kind :
         {FieldKind::straight, FieldKind::manhattan, FieldKind::chessboard}) {
      ASSERT_LE(greatest_error(field_of(plan, {kind}), plain_direct(plan, kind)), unit / 2) << seed;
    }
  }
}

TEST(Fields, PathsAndFastMarchingMatchPlainIteration) {
  for (std::uint64_t seed = 0; seed < 40; ++seed) {
    const FloorPlan plan = scattered_plan(seed, true);
    // Each step along a route rounds by at most half a unit.
    const double rounding = (plan.width + plan.height) * unit;
    ASSERT_EQ(greatest_error(field_of(plan, {FieldKind::path4}), plain_paths(plan, 4)), 0);
    ASSERT_LE(greatest_error(field_of(plan, {FieldKind::path8}), plain_paths(plan, 8)), rounding);
    const StaticField marched = field_of(plan, {FieldKind::fast_marching});
    ASSERT_LE(greatest_error(marched, plain_eikonal(plan)), rounding) << seed;
    ASSERT_EQ(count_minima(plan, marched), 0);
  }
}

TEST(Fields, MirrorImagesHaveTheSameBits) {
  for (std::uint64_t seed = 0; seed < 20; ++seed) {
    for (const FieldKind kind : {FieldKind::straight, FieldKind::manhattan, FieldKind::chessboard,
                                 FieldKind::path4, FieldKind::path8, FieldKind::fast_marching}) {
      ASSERT_TRUE(is_same_in_all_orientations(scattered_plan(seed, false), {kind})) << seed;
    }
  }
}

TEST(Fields, ShutCellsActAsWalls) {
  for (std::uint64_t seed = 0; seed < 30; ++seed) {
    const FloorPlan plan = scattered_plan(seed, false);
    Cells shut;
    std::vector<CellKind> kinds = plan.kinds;
    for (auto cell = static_cast<CellIndex>(seed % 7); cell < plan.size(); cell += 7) {
      shut.push_back(cell);
      kinds[cell] = CellKind::wall;
    }
    const FloorPlan walled = make_floor_plan(plan.width, plan.height, kinds);
    for (const FieldKind kind : {FieldKind::straight, FieldKind::path8, FieldKind::fast_marching}) {
      ASSERT_EQ(make_static_field(plan, {kind}, exit_cells(plan), shut).distance,
                field_of(walled, {kind}).distance);
    }
    ASSERT_EQ(reaches(plan, exit_cells(plan), shut), reaches(walled, exit_cells(walled)));
  }
}

TEST(Fields, EightNeighbourPathCutsNoCorner) {
  const FloorPlan plan = make_floor_plan({"...", "E#."});
  EXPECT_EQ(value_at(plan, field_of(plan, {FieldKind::path8}), 2, 0), 4);
}

TEST(Fields, ARouteTooLongForTheFixedPointIsRefused) {
  Canvas snake(402, 401, '.');
  for (int y = 1; y < 401; y += 2) snake.fill(y % 4 == 1 ? 0 : 1, y, 401, 1, '#');
  const FloorPlan plan = snake.fill(0, 0, 1, 1, 'E').plan();
  for (const FieldKind kind : {FieldKind::path4, FieldKind::fast_marching, FieldKind::corner}) {
    EXPECT_THROW(field_of(plan, {kind}), InputError);
  }
}

TEST(Fields, QueueFollowsItsFormulaAtAnyWall) {
  const FloorPlan plan = Canvas(28, 16).fill(1, 1, 26, 14).fill(0, 7, 1, 1, 'E').plan();
  const StaticField field = field_of(plan, {FieldKind::queue});
  EXPECT_EQ(value_at(plan, field, 0, 7), 0);
  EXPECT_EQ(value_at(plan, field, 9, 7), 9);
  EXPECT_NEAR(value_at(plan, field, 4, 10), std::sqrt(16 + 10 * 9 / 4.0), unit);
  EXPECT_EQ(count_minima(plan, field), 0);
  EXPECT_TRUE(is_same_in_all_orientations(plan, {FieldKind::queue}));
}

TEST(Fields, QueueIsRefusedOutsideAnEmptyRoomWithOneDoor) {
  const Canvas room = Canvas(8, 8).fill(1, 1, 6, 6);
  const auto with_door = [&] { return Canvas(room).fill(0, 3, 1, 2, 'E'); };
  FloorPlan thin = with_door().plan();
  add_thin_wall(thin, thin.cell(3, 3), 0);
  for (const FloorPlan& plan :
       {thin, with_door().fill(7, 3, 1, 1, 'E').plan(), with_door().fill(3, 3, 1, 1, '#').plan(),
        Canvas(room).fill(3, 3, 1, 1, 'E').plan()}) {
    EXPECT_THROW(field_of(plan, {FieldKind::queue}), InputError);
  }
}

TEST(Fields, GivenValuesKeepTheirDifferences) {
  const FloorPlan plan = make_floor_plan({"E..#."});
  FieldSpec spec{FieldKind::file};
  spec.values = std::make_shared<std::vector<double>>(std::vector<double>{-7, -6.5, 3, far, 0});
  EXPECT_EQ(greatest_error(field_of(plan, spec), {0, 0.5, 10, far, far}), 0);
  spec.values = std::make_shared<std::vector<double>>(std::vector<double>{0, far, 2, 0, 0});
  EXPECT_THROW(field_of(plan, spec), InputError);
}

TEST(Routes, AStraightFieldTrapsPeopleInAPocket) {
  const FloorPlan plan = make_floor_plan({"...E...", ".#####.", ".#...#.", "......."});
  EXPECT_EQ(find_trap(plan, field_of(plan, {FieldKind::straight}), exit_cells(plan)),
            plan.cell(3, 1));
  EXPECT_FALSE(find_trap(plan, field_of(plan, {FieldKind::path4}), exit_cells(plan)));
  EXPECT_FALSE(is_empty_room(plan));
}

TEST(Routes, LevelGroundIsNoTrap) {
  const FloorPlan plan = Canvas(9, 9).fill(1, 1, 7, 7).fill(4, 8, 1, 1, 'E').plan();
  EXPECT_FALSE(find_trap(plan, field_of(plan, {FieldKind::chessboard}), exit_cells(plan)));
  EXPECT_TRUE(is_empty_room(plan));
}

TEST(EffectArea, MatchesThePublishedHalfDiscs) {
  const FloorPlan plan = Canvas(52, 52)
                             .fill(1, 1, 50, 50)
                             .fill(25, 0, 1, 1, 'E')
                             .fill(51, 25, 1, 2, 'E')
                             .fill(24, 51, 3, 1, 'E')
                             .fill(0, 24, 1, 4, 'E')
                             .plan();
  ASSERT_EQ(plan.exits.size(), 4);
  for (const PlanExit& exit : plan.exits) {
    EXPECT_EQ(exit.width, exit.cells.size());
    EXPECT_EQ(effect_area(plan, exit, 10).size(), exit.cells.size() % 2 == 1 ? 137 : 138);
    if (exit.width == 2) {
      EXPECT_EQ(effect_area(plan, exit, 4).size(), 16);
    }
  }
}

TEST(EffectArea, SurroundsAnExitInTheOpenButStopsAtWalls) {
  Canvas canvas = Canvas(11, 11, '.').fill(5, 5, 1, 1, 'E');
  EXPECT_EQ(effect_area(canvas.plan(), canvas.plan().exits[0], 3).size(), 20);
  canvas.fill(6, 0, 1, 11, '#');
  const FloorPlan plan = canvas.plan();
  for (const CellIndex cell : effect_area(plan, plan.exits[0], 4)) EXPECT_LE(plan.x_of(cell), 5);
}

}  // namespace
}  // namespace throng::samples
