#pragma once

#include <string>
#include <vector>

#include "engine/run_view.h"

namespace throng {

/// The grids that a run of the scenario can show: "static", "trace" if it has one, and the study's
/// own fields. One that each crowd has is there as their sum, and as NAME.CROWD.
std::vector<std::string> field_names(const Scenario& scenario);

/// One of those, for each cell of the plan. "static" is the distance in metres that the first crowd
/// has to its exits, and NaN where it has no route.
void read_field(const RunView& run, std::string_view name, std::vector<float>& values);

}  // namespace throng
