#include "plans/building_checks.h"

#include <fmt/core.h>

#include <algorithm>
#include <set>

#include "base/input_error.h"
#include "plans/geometry.h"
#include "plans/readers.h"

namespace throng::plans {
namespace {

/// Whether one of the moves across its section leads from the floor below to the floor above.
bool is_passable(const FloorPlan& grid, const Building& building, const Building::Ascent& ascent) {
  Cells cells;
  for (const Link link : ascent.section) cells.push_back(origin_of(link));
  std::set<CellIndex> seen(cells.begin(), cells.end());
  std::set<int> reached;
  while (!cells.empty()) {
    const CellIndex cell = cells.back();
    cells.pop_back();
    const Building::Spot& spot = building.spots[cell];
    if (spot.panel < std::ssize(building.storeys)) {
      reached.insert(spot.storey);
      continue;
    }
    for (int direction = 0; direction < direction_count; ++direction) {
      if ((grid.passable[cell] >> direction & 1U) == 0) continue;
      if (seen.insert(grid.neighbour(cell, direction)).second)
        cells.push_back(grid.neighbour(cell, direction));
    }
  }
  return reached.size() == 2;
}

}  // namespace

void check_wells(const BuildingSpec& spec, const DrawnStairs& stairs,
                 const std::vector<Shape>& floors, std::vector<std::string>& notes) {
  std::vector<bool> noted(spec.stairs.size());
  for (const Lobby& lobby : stairs.lobbies) {
    const StairSpec& stair = spec.stairs[lobby.stair];
    const StoreySpec& storey = spec.storeys[lobby.storey];
    for (const Lobby* other = stairs.lobbies.data(); other != &lobby; ++other) {
      if (other->storey != lobby.storey) continue;
      const Shape both = intersection(grown(other->well, -0.11), grown(lobby.well, -0.11));
      if (both.empty()) continue;
      throw InputError(
          place_key(stair),
          fmt::format("its stairwell runs into that of stairs.{}, at {} on the storey {}",
                      spec.stairs[other->stair].name, point_text(storey.floor, both[0][0][0]),
                      storey.name),
          "Move the doors apart.");
    }
    const double taken =
        noted[lobby.stair] ? 0 : area_of(intersection(floors[lobby.storey], lobby.well));
    if (taken < 0.5) continue;
    noted[lobby.stair] = true;
    notes.push_back(fmt::format("the stairwell of stairs.{} takes {:.1f} m2 from the floor of {}",
                                stair.name, taken, storey.name));
  }
}

void require_ways_out(const BuildingSpec& spec, const Building& building, const FloorPlan& grid,
                      const std::vector<std::uint8_t>& reached) {
  for (const Building::Ascent& ascent : building.ascents) {
    if (is_passable(grid, building, ascent)) continue;
    throw InputError(place_key(spec.stairs[ascent.stair]),
                     fmt::format("on the grid, nobody can walk it from {} to {}",
                                 spec.storeys[ascent.lower].name, spec.storeys[ascent.upper].name),
                     "Make it wider than a cell, and keep other stairs clear of its ends.");
  }
  if (grid.exits.empty() || grid.exits.size() > max_plan_exits) {
    throw InputError(
        "storeys." + spec.storeys[0].table,
        fmt::format("the building has {} exits, so {}", grid.exits.size(),
                    grid.exits.empty() ? "there is no way out" : "some must be joined"),
        fmt::format("Give from 1 to {}: as [exits.NAME], or as a stair with "
                    "discharge = \"outside\".",
                    max_plan_exits));
  }
  std::vector<bool> has_way(spec.storeys.size());
  for (CellIndex cell = 0; cell < grid.size(); ++cell) {
    const Building::Spot& spot = building.spots[cell];
    if (reached[cell] != 0 && spot.stair == Building::none) has_way[spot.storey] = true;
  }
  for (std::size_t index = 0; index < has_way.size(); ++index) {
    if (has_way[index]) continue;
    const StoreySpec& storey = spec.storeys[index];
    throw InputError("storeys." + storey.table,
                     fmt::format("the storey {}, at an elevation of {:g}, has no way {} to an exit",
                                 storey.name, storey.elevation, index == 0 ? "out" : "down"),
                     "Add it to the storeys of a stair that leads to one, or give it an exit.");
  }
}

}  // namespace throng::plans
