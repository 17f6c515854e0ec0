#pragma once

#include "engine/layout/grid.h"

namespace throng {

/// Adds to `passable` the diagonals that pass a step of a slanted wall and run along that wall.
/// With `stubs_slant`, any step of one cell counts, even that between a door and a corner.
void allow_wall_following(const FloorPlan& plan, const Lattice& lattice, bool stubs_slant,
                          ByteGrid& passable);

}  // namespace throng
