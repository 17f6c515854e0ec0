#pragma once

#include <string>

#include "space/floor_plan.h"

namespace throng {

/// The walkable cells, exits included, as a valid WKT POLYGON or MULTIPOLYGON in metres. A wall
/// between two walkable cells is a slit, a twentieth of a cell wide.
std::string walkable_wkt(const FloorPlan& grid);

}  // namespace throng
