#pragma once

#include <vector>

#include "plans/plan.h"
#include "plans/surfaces.h"

// A building is cut into panels, each of which lies flat without overlapping itself. A panel is an
// ordinary plan, which reaches a little way into its neighbours.
namespace throng::plans {

/// What a cell of a panel stands for. `panel` is the one that it belongs to.
struct Label : Building::Spot {
  std::int32_t ascent = Building::none;
  std::int32_t tread = 0;
};

struct DrawnPanel : Building::Panel {
  Plan plan;
  std::vector<Label> labels;  ///< for each cell of `plan`
  std::vector<Mouth> mouths;
};

/// The storeys, then the parts of the stairs. `storeys` have cells that line up, and `floors` are
/// their walkable areas.
std::vector<DrawnPanel> draw_panels(const BuildingSpec& building, const std::vector<Plan>& storeys,
                                    const std::vector<Shape>& floors, const DrawnStairs& stairs);

/// Lays the panels side by side in one grid, and joins them. `building` lacks its panels, spots and
/// sections, which this adds. The exits of one name become one.
FloorPlan pack_panels(std::vector<DrawnPanel>& panels, const DrawnStairs& stairs,
                      Building& building, std::vector<NamedCells>& areas);

/// A storey as the audit sees it: its stairs are exits, and it lacks what the building has lost.
Plan audited_storey(const DrawnPanel& panel, const FloorPlan& packed);

}  // namespace throng::plans
