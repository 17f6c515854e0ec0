// Coordinates, rounding, thin walls and the audit.

#include <cmath>
#include <numbers>

#include "base/random.h"
#include "plans/geometry.h"
#include "plans/outline.h"
#include "space/make_floor_plan.h"
#include "unit/plans/specs.h"

namespace throng::specs {
namespace {

using plans::Point;

Point centre(const FloorPlan& grid, CellIndex cell) {
  return {grid.origin_x + (grid.x_of(cell) + 0.5) * grid.cell_size,
          grid.origin_y + (grid.y_of(cell) + 0.5) * grid.cell_size};
}

Point heading(double degrees) {
  return {std::cos(degrees * std::numbers::pi / 180), std::sin(degrees * std::numbers::pi / 180)};
}

/// The ring of a rectangle that is turned to lie `along`.
std::string bar(Point middle, Point along, double length, double width) {
  std::string text;
  for (const Point corner : {Point{-1, -1}, {1, -1}, {1, 1}, {-1, 1}, {-1, -1}}) {
    const Point point = middle + along * (corner.x * length / 2) +
                        Point{-along.y, along.x} * (corner.y * width / 2);
    text += fmt::format("{}{} {}", text.empty() ? "(" : ", ", point.x, point.y);
  }
  return text + ")";
}

/// Two halls that a corridor joins.
PlanSpec two_halls(double degrees, double width) {
  const Point along = heading(degrees);
  return with_exit(
      from_file("halls.wkt",
                fmt::format("MULTIPOLYGON (({}), ({}), ({}))", bar(along * -6, along, 6, 6),
                            bar({}, along, 7, width), bar(along * 6, along, 6, 6))),
      {{}, "POLYGON (" + bar(along * 8, along, 1, 1) + ")"});
}

TEST(Room, HasItsFirstFloorCellAtTheOrigin) {
  const PlanSpec spec = with_obstacle(
      with_door(with_door(room(5, 3), Wall::north, 2), Wall::east, 1, 0), box(0, 0, 2, 1));
  EXPECT_EQ(picture(spec), "##EE###\n#.....#\n#.....#\n###...E\n#######\n");
  const Plan plan = build_plan(spec);
  EXPECT_EQ(cell_at(plan, {3, 2}, "at"), plan.grid->cell(4, 3));
  EXPECT_EQ(describe_cell(plan, plan.grid->cell(4, 3)), "(3, 2)");
  EXPECT_EQ(plan.grid->exits[0].width, 2);
  EXPECT_TRUE(throws_with([&] { cell_at(plan, {0, 0}, "at"); }, "at: (0, 0) lies in a wall"));
  EXPECT_TRUE(throws_with([&] { cell_at(plan, {9, 0}, "at"); }, "outside the plan"));
}

TEST(Room, WholeNumbersOfCellsSurviveDecimalLengths) {
  for (const int millimetres : {100, 300, 400, 450, 700}) {
    for (int cells = 1; cells <= 40; ++cells) {
      const double length = cells * millimetres / 1000.0;
      PlanSpec spec = with_door(room(2 * length, length, false), Wall::south, length, length);
      spec.cell_size = millimetres / 1000.0;
      const Plan plan = build_plan(spec);
      ASSERT_EQ(plan.grid->width, 2 * cells + 2);
      ASSERT_EQ(plan.grid->exits[0].cells.size(), cells);
      ASSERT_EQ(plan.grid->exits[0].cells[0], cells + 1);
      ASSERT_EQ(cells_in(plan, box(length, 0, length, length), "area").size(), cells * cells);
      ASSERT_EQ(cell_at(plan, {length, 0}, "at"), plan.grid->cell(cells + 1, 1));
      ASSERT_NEAR(effective_length(length, spec.cell_size), length, 1e-12);
    }
  }
}

TEST(Room, ADoorKeepsItsWidthWhereverItIs) {
  for (int tenths = 0; tenths <= 40; ++tenths) {
    const Plan plan = build_plan(with_door(room(5, 4, false), Wall::north, 1.0, tenths / 10.0));
    ASSERT_EQ(plan.grid->exits[0].width, 2);
  }
}

TEST(Room, PeriodicHasNoEndWalls) {
  PlanSpec spec = room(4, 1);
  spec.periodic = true;
  EXPECT_EQ(picture(spec), "####\n....\n####\n");
  const Plan plan = build_plan(spec);
  EXPECT_EQ(plan.grid->passable[plan.grid->cell(0, 1)], 3);
  EXPECT_TRUE(audit_warnings(audit_plan(plan)).empty());
  EXPECT_TRUE(is_refused(with_door(spec, Wall::east, 1), "no east or west wall"));
  EXPECT_TRUE(is_refused(with_obstacle(spec, box(0, 0, 1, 1)), "plan.periodic"));
}

TEST(Room, FaultsNameTheirKey) {
  const PlanSpec door = with_door(room(10, 10), Wall::north, 2);
  EXPECT_TRUE(is_refused(room(0, 3), "plan.room"));
  EXPECT_TRUE(is_refused(room(1e9, 1e9), "beyond the limit"));
  EXPECT_TRUE(is_refused(room(20000, 20000), "beyond the limit"));
  EXPECT_TRUE(is_refused(with_door(door, Wall::west, 11), "exits.door_1.width"));
  EXPECT_TRUE(is_refused(with_door(door, Wall::west, 0.4), "gets no cell"));
  EXPECT_TRUE(is_refused(with_door(door, Wall::west, 2, 9), "exits.door_1.at"));
  EXPECT_TRUE(is_refused(with_door(door, Wall::north, 2, 5), "belongs to the exit door_0"));
  EXPECT_TRUE(
      is_refused(with_exit(door, box(0, 0, 0.2, 5)), "exits.out_1.area: the area holds no"));
  EXPECT_TRUE(is_refused(with_exit(door, {{}, "POLYGON ((0 0, 1 1))"}), "is no WKT polygon"));
  EXPECT_TRUE(is_refused(with_exit(door, {{}, "lobby"}), "no area named"));
  EXPECT_TRUE(is_refused(with_obstacle(door, box(50, 0, 1, 1)), "obstacles.block.area"));
  EXPECT_TRUE(is_refused(with_obstacle(door, box(0, 10, 10, 1)), "covers the whole door"));
  EXPECT_TRUE(
      is_refused(with_obstacle(room(3, 3), box(0, 0, 3, 3)), "no cell of the plan is floor"));
}

TEST(Areas, CountTheirWestAndSouthEdgesOnly) {
  const Plan plan = build_plan(room(4, 4, false));
  const Cells expected{plan.grid->cell(2, 2), plan.grid->cell(3, 2)};
  EXPECT_EQ(cells_in(plan, box(0.6, 0.6, 0.8, 0.4), "area"), expected);
  EXPECT_EQ(cells_in(plan, box(0.6 + 5e-10, 0.6 + 5e-10, 0.8, 0.4), "area"), expected);
  EXPECT_NE(cells_in(plan, box(0.6 + 2e-9, 0.6, 0.8, 0.4), "area"), expected);
  EXPECT_EQ(cells_in(plan, {{}, "POLYGON ((0.6 0.6, 0.6 1, 1.4 1, 1.4 0.6, 0.6 0.6))"}, "area"),
            expected);
}

TEST(Areas, TwoThatShareASlantedEdgeShareNoCell) {
  const Plan plan = build_plan(room(10, 10));
  EXPECT_EQ(cells_in(plan, {{}, "POLYGON ((0 0, 10 0, 10 10, 0 0))"}, "area").size() +
                cells_in(plan, {{}, "POLYGON ((0 0, 0 10, 10 10, 0 0))"}, "area").size(),
            100);
}

TEST(Offset, MovesTheGridAndStillCoversThePlan) {
  PlanSpec spec = from_file("a.wkt", "POLYGON ((10 20, 11 20, 11 21, 10 21, 10 20))");
  EXPECT_EQ(picture(spec), "..\n..\n");
  spec.offset = {0.3, -0.1};
  EXPECT_EQ(picture(spec), "...\n...\n...\n");
  EXPECT_NEAR(build_plan(spec).grid->origin_x, 9.9, 1e-12);
  EXPECT_NEAR(build_plan(spec).grid->origin_y, 19.9, 1e-12);
}

void expect_no_step_across(const FloorPlan& grid, Point on_wall, Point along) {
  int floor_cells = 0;
  for (CellIndex cell = 0; cell < grid.size(); ++cell) {
    floor_cells += grid.passable[cell] != 0 ? 1 : 0;
    for (int direction = 0; direction < direction_count; ++direction) {
      if ((grid.passable[cell] >> direction & 1U) == 0) continue;
      ASSERT_GE(cross(along, centre(grid, cell) - on_wall) *
                    cross(along, centre(grid, grid.neighbour(cell, direction)) - on_wall),
                -1e-7);
    }
  }
  EXPECT_GT(floor_cells, 180);
}

TEST(ThinWalls, BlockAtAnyAngle) {
  RandomStream random(1);
  for (int degrees = 0; degrees < 180; degrees += 3) {
    const Point along = heading(degrees);
    // Some run right through the centres of cells.
    const Point through =
        degrees % 45 == 0 ? Point{3, 3} : Point{2 + random.uniform(), 2 + random.uniform()};
    const double thickness = degrees % 2 == 0 ? 1e-4 : 0.2;
    const Plan obstacle = build_plan(with_obstacle(
        room(6, 6, false), {{}, "POLYGON (" + bar(through, along, 30, thickness) + ")"}));
    expect_no_step_across(*obstacle.grid, through, along);

    const Point remote = through + Point{395'000, 5'268'000};
    const Point side = Point{-along.y, along.x} * (1.5 + thickness / 2);
    const Plan drawn = build_plan(
        from_file("a.wkt", fmt::format("MULTIPOLYGON (({}), ({}))", bar(remote + side, along, 6, 3),
                                       bar(remote - side, along, 6, 3))));
    expect_no_step_across(*drawn.grid, remote, along);
  }
}

TEST(ThinWalls, StopEveryField) {
  const Plan plan =
      build_plan(with_obstacle(with_door(room(6, 2), Wall::west, 2), box(2.9, 0, 0.01, 2)));
  EXPECT_EQ(grid_text(*plan.grid), "########\nE..+...#\nE..+...#\n########\n");
  for (const FieldKind kind :
       {FieldKind::straight, FieldKind::path8, FieldKind::fast_marching, FieldKind::corner}) {
    const StaticField field = make_static_field(*plan.grid, {kind}, exit_cells(*plan.grid), {});
    EXPECT_EQ(field.distance[plan.grid->cell(3, 1)], 3 * StaticField::units_per_cell);
    EXPECT_EQ(field.distance[plan.grid->cell(4, 1)], StaticField::unreachable);
  }
}

TEST(Audit, ComparesWidthsAndAreas) {
  const Plan plan =
      build_plan(with_exit(with_door(room(8, 5, false), Wall::west, 1.0), box(7.2, 0, 0.8, 5)));
  const Audit audit = audit_plan(plan);
  EXPECT_NEAR(audit.requested_area, 40, 1e-9);
  EXPECT_NEAR(audit.effective_area, 8 * 4.8, 1e-9);
  EXPECT_NEAR(audit.exits[0].requested, 1.0, 1e-9);
  EXPECT_NEAR(audit.exits[0].effective, 0.8, 1e-9);
  EXPECT_NEAR(audit.exits[1].requested, 5.0, 1e-9);
  EXPECT_NEAR(audit.exits[1].effective, 4.8, 1e-9);
}

TEST(Audit, SaysWhatItLeftOutForWantOfTime) {
  PlanSpec spec = with_door(room(8, 4, false), Wall::west, 0.8);
  spec.obstacles.push_back({"wall", box(4, 0, 0.4, 3)});
  const Plan plan = build_plan(spec);
  EXPECT_FALSE(audit_plan(plan).passages.empty());
  for (const auto& [work, says] :
       {std::pair(2000, "its passages were not"), std::pair(100, "its obstacles,")}) {
    const Audit audit = audit_plan(plan, work);
    EXPECT_TRUE(audit.passages.empty());
    EXPECT_NE(audit_warnings(audit).at(0).find(says), std::string::npos);
  }
}

TEST(Audit, FindsADoorThatClosedAndTheRoomBehindIt) {
  const auto partitioned = [](double gap) {
    return with_obstacle(
        with_obstacle(with_door(room(8, 8, false), Wall::west, 1.2), box(4, 0, 0.1, 3.85)),
        box(4, 3.85 + gap, 0.1, 9));
  };
  const Audit closed = audit_plan(build_plan(partitioned(0.32)));
  ASSERT_EQ(closed.passages.size(), 1);
  EXPECT_NEAR(closed.passages[0].requested, 0.32, 1e-6);
  EXPECT_EQ(closed.passages[0].effective, 0);
  EXPECT_NEAR(closed.passages[0].at[1], 4.01, 1e-6);
  ASSERT_EQ(closed.sealed.size(), 1);
  EXPECT_EQ(closed.sealed[0].cells, 200);

  const Audit open = audit_plan(build_plan(partitioned(0.9)));
  ASSERT_EQ(open.passages.size(), 1);
  EXPECT_NEAR(open.passages[0].effective, 0.8, 1e-9);
  EXPECT_TRUE(open.sealed.empty());

  PlanSpec filled = partitioned(0.32);
  filled.fill_sealed = true;
  EXPECT_EQ(floor_cells(*build_plan(filled).grid).size(), 200);
}

TEST(Audit, CallsACorridorClosedExactlyWhenItIs) {
  int closed = 0;
  for (int degrees = 0; degrees < 90; degrees += 5) {
    for (const double width : {0.32, 0.45, 0.55, 0.85}) {
      const Audit audit = audit_plan(build_plan(two_halls(degrees, width)));
      ASSERT_EQ(audit.passages.size(), 1) << degrees << " " << width;
      EXPECT_NEAR(audit.passages[0].requested, width, 1e-6);
      const bool cut_off = !audit.sealed.empty() && audit.sealed[0].cells > 100;
      EXPECT_EQ(audit.passages[0].effective == 0, cut_off) << degrees << " " << width;
      closed += cut_off ? 1 : 0;
    }
  }
  EXPECT_GT(closed, 10);
}

TEST(Audit, WarnsOfNarrowPassagesAtASlant) {
  EXPECT_TRUE(audit_plan(build_plan(two_halls(45, 1.13))).passages.at(0).diagonal);
  EXPECT_TRUE(audit_plan(build_plan(two_halls(5, 1.13))).passages.at(0).diagonal);
  EXPECT_FALSE(audit_plan(build_plan(two_halls(0, 1.13))).passages.at(0).diagonal);
  EXPECT_FALSE(audit_plan(build_plan(two_halls(45, 2.5))).passages.at(0).diagonal);
}

TEST(Audit, SeesNoSlantBetweenTheCornersOfSquareWalls) {
  const Audit audit = audit_plan(build_plan(
      from_file("offset.wkt",
                "POLYGON ((0 0, 4 0, 4 2, 4.2 2, 4.2 0, 9 0, 9 5, 4.6 5, 4.6 3, 4.4 3, 4.4 5, 0 5, "
                "0 0))")));
  ASSERT_EQ(audit.passages.size(), 1);
  EXPECT_FALSE(audit.passages[0].diagonal);
}

TEST(Audit, TakesNeitherACrossingNorTheEndOfAnAisleForAFault) {
  const Audit audit = audit_plan(
      build_plan(from_file("cross.wkt", "MULTIPOLYGON ((" + bar({}, {1, 0}, 9.1, 0.53) + "), (" +
                                            bar({}, {0, 1}, 9.1, 0.53) + "))")));
  ASSERT_EQ(audit.passages.size(), 4);
  for (const Passage& passage : audit.passages) {
    EXPECT_FALSE(passage.diagonal);
    EXPECT_NEAR(passage.effective, 0.4, 1e-9);
  }
}

TEST(Audit, FindsAPostBetweenTheCellsAndEscapesNames) {
  PlanSpec spec = with_obstacle(with_door(room(20, 20), Wall::west, 2), box(9.8, 9.8, 0.4, 0.4));
  spec.exits[0].name = "<b>&";
  const Plan plan = build_plan(spec);
  const Audit audit = audit_plan(plan);
  EXPECT_EQ(audit.lost_obstacles.size(), 1);
  EXPECT_NE(audit_text(plan, audit).find("at (4.00, 4.00) m"), std::string::npos);
  EXPECT_NE(audit_svg(plan, audit).find(">&#60;b&#62;&#38;<"), std::string::npos);
}

TEST(Outline, IsValidAndGivesTheSameGridBack) {
  RandomStream random(2);
  for (int trial = 0; trial < 40; ++trial) {
    std::vector<CellKind> kinds(std::size_t{12} * 9);
    for (CellKind& kind : kinds) kind = random.below(3) == 0 ? CellKind::wall : CellKind::floor;
    kinds.front() = kinds.back() = CellKind::floor;
    FloorPlan grid = make_floor_plan(12, 9, kinds);
    for (int walls = trial % 2 * 15; walls > 0; --walls) {
      const CellIndex cell = 25 + random.below(50);
      add_thin_wall(grid, cell, static_cast<int>(random.below(4)));
    }
    const Plan again = build_plan(from_file("again.wkt", walkable_wkt(grid)));
    ASSERT_EQ(again.grid->kinds, grid.kinds);
    ASSERT_EQ(again.grid->passable, grid.passable);
    ASSERT_TRUE(walkable_wkt(grid, 0).starts_with("POLYGON (("));
  }
}

}  // namespace
}  // namespace throng::specs
