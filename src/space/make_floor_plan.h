#pragma once

#include <string>
#include <vector>

#include "space/floor_plan.h"

namespace throng {

/// A plan whose walls are whole cells. Exit cells that touch form the exits `exit_1`, `exit_2`,
/// ..., in reading order: from the north-west, row by row.
FloorPlan make_floor_plan(int width, int height, std::vector<CellKind> kinds,
                          bool periodic = false);

/// The same from rows of `#` (wall), `E` (exit) and anything else (floor), the northern row first.
FloorPlan make_floor_plan(const std::vector<std::string>& rows, bool periodic = false);

/// Puts a thin wall between a cell and its neighbour in one of the first four directions.
void add_thin_wall(FloorPlan& plan, CellIndex cell, int direction);

/// Turns cells into walls. They stay in the lists of `plan.exits`.
void add_walls(FloorPlan& plan, const Cells& cells);

// The steps of building a plan.

/// Sets `passable` from `kinds`. On entry it holds the thin walls: bit 0 for one to the east of a
/// cell and bit 2 for one to its north. It may be empty.
void connect_cells(FloorPlan& plan);

/// Groups of the exit cells in `kinds` that touch, if only at a corner, in reading order.
std::vector<Cells> touching_exit_cells(const FloorPlan& plan);

/// For each of the first four directions, how much of an exit's edge can be left that way.
using Frontage = std::array<double, 4>;
Frontage frontage(const FloorPlan& plan, const Cells& exit);
/// The width of an opening: its longest side, or the chord between its ends if that is longer.
double opening_width(const Frontage& sides);

}  // namespace throng
