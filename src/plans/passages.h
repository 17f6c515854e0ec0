#pragma once

#include <vector>

#include "plans/audit.h"
#include "plans/shape.h"

namespace throng::plans {

/// The doors and other narrows of the walkable area, up to eight cells wide, and what the grid
/// makes of each. `slack` is how far the outline may be from the true one, in metres.
/// Returns false, having found none, if the search would take more than `most_work`.
bool find_passages(const FloorPlan& grid, const Shape& walkable, double slack, double most_work,
                   Audit& audit);

}  // namespace throng::plans
