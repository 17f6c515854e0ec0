#pragma once

#include <vector>

#include "plans/audit.h"
#include "plans/shape.h"

namespace throng::plans {

/// The doors and other narrows of the walkable area, up to eight cells wide, and what the grid
/// makes of each. `slack` is how far the outline may be from the true one, in metres.
std::vector<Passage> find_passages(const FloorPlan& grid, const Shape& walkable, double slack);

}  // namespace throng::plans
