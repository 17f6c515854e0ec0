#pragma once

#include <vector>

#include "space/floor_plan.h"

namespace throng::fields {

/// Cells side by side across a corridor.
using Rank = std::vector<CellIndex>;

/// A corridor that leads into a junction. Its ranks start at the inner wall.
struct Inlet {
  std::vector<Rank> buffer;  ///< nearest first; cut short where the corridor is
  Rank beyond;               ///< the next rank upstream; empty at a dead end
  int buffer_length = 0;     ///< before cutting
};

/// The rectangle in which corridors meet at right angles, and that people leave by one side only.
struct Junction {
  Rank mouth;                   ///< the outlet's rank that touches the block
  std::vector<Rank> block;      ///< from the mouth upstream
  bool inlet_at_first = false;  ///< beside the first cell of each rank
  bool inlet_at_last = false;
  std::vector<Inlet> inlets;
};

/// No two of them share a cell of a block or a buffer. The set is the same in any orientation.
std::vector<Junction> find_junctions(const FloorPlan& plan, const Cells& goal, double buffer_ratio);

}  // namespace throng::fields
