#pragma once

#include <string>

#include "plans/shape.h"
#include "space/floor_plan.h"

// Shapes in metres onto cells. A cell is represented by a point a nanometre north-east of its
// centre, which makes west and south edges count and leaves no tie for rounding to decide.
// Until `connect_cells`, a grid's `passable` holds its thin walls.
namespace throng::plans {

/// Coordinates in which the point of cell (x, y) is at (x, y).
Point to_lattice(const FloorPlan& grid, Point metres);
Point centre_of(const FloorPlan& grid, CellIndex cell);

/// The number of cells whose centres lie before `length`, counted from an edge between cells.
double centres_before(double length, double cell_size);

/// Refuses a size beyond the limits before anything is allocated.
void require_grid_size(double width, double height, const std::string& key);

/// All wall, with a cell for each centre in `box`, and edges through its low corner plus `offset`.
/// `margin` adds that many columns and rows on each side.
FloorPlan cover(Box box, double cell_size, Point offset, std::array<int, 2> margin,
                const std::string& key);

/// Gives `kind` to the cells in the shape, and puts a thin wall wherever its boundary passes
/// between two cells. Any route across the boundary takes such a step, at any angle.
void paint(FloorPlan& grid, const Shape& shape, CellKind kind);

/// The cells in the shape, walls included.
Cells covered_cells(const FloorPlan& grid, const Shape& shape);
/// The same, and where a part of `floor` passes between two cells, the nearer one of those that no
/// wall parts from it.
Cells touched_cells(const FloorPlan& grid, const Shape& shape, const Shape& floor);

}  // namespace throng::plans
