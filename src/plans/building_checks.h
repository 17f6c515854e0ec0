#pragma once

#include "plans/stair_shapes.h"

namespace throng::plans {

/// Refuses stairwells that run into each other, and notes those that take floor from a storey.
void check_wells(const BuildingSpec& spec, const DrawnStairs& stairs,
                 const std::vector<Shape>& floors, std::vector<std::string>& notes);

/// Refuses a stair that cannot be walked, and a storey that has no way to an exit. `reached` marks
/// the cells that have one.
void require_ways_out(const BuildingSpec& spec, const Building& building, const FloorPlan& grid,
                      const std::vector<std::uint8_t>& reached);

}  // namespace throng::plans
