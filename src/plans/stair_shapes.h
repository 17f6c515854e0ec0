#pragma once

#include <vector>

#include "plans/building_spec.h"
#include "plans/treads.h"

// From what a study says of a stair to its ascents and landings. Lengths are metres.
namespace throng::plans {

/// A stair may end this far from a floor: drawings leave out thresholds and nosings.
inline constexpr double widest_threshold = 0.3;

/// A stair between two storeys.
struct DrawnAscent : Building::Ascent {
  std::vector<Tread> treads;  ///< upwards
};

/// What a stair that is laid out from its door adds to a storey.
struct Lobby {
  int stair = 0;
  int storey = 0;
  Shape shape;  ///< the doorway and the landing behind it
  Shape well;   ///< all that the stairwell takes of the storey
  Shape exit;   ///< empty but at the foot of a stair that discharges outside
};

struct DrawnStairs {
  std::vector<DrawnAscent> ascents;
  std::vector<Lobby> lobbies;
};

/// `floors` holds the walkable area of each storey.
DrawnStairs draw_stairs(const BuildingSpec& building, const std::vector<Shape>& floors);

double elevation_of(const BuildingSpec& building, int storey);

/// The setting that gives a stair its place.
std::string place_key(const StairSpec& stair);
/// A point as the study would write it.
std::string point_text(const PlanSpec& spec, Point metres);

}  // namespace throng::plans
