#pragma once

#include <optional>
#include <string>

#include "space/floor_plan.h"

namespace throng {

/// The walkable cells, exits included, as a valid WKT POLYGON or MULTIPOLYGON in metres. A wall
/// between two walkable cells is a slit, a twentieth of a cell wide. With `from`, only the cells
/// that can be reached from there: one polygon, unless the plan is periodic.
std::string walkable_wkt(const FloorPlan& grid, std::optional<CellIndex> from = {});

}  // namespace throng
