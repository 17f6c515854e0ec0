#pragma once

#include <string>
#include <vector>

#include "plans/stair_shapes.h"

// The floor of each panel of a building as shapes, before there are cells. Lengths are metres.
namespace throng::plans {

/// How many cells a panel shows of its neighbours.
inline constexpr int seam_depth = 5;

/// Consecutive treads of an ascent, or with `ascent` none, floor of a storey.
struct Patch {
  int ascent = Building::none;
  int first = 0;  ///< or the storey
  int last = 0;
  Shape shape;
};

/// Where a storey ends in a stair.
struct Mouth {
  std::string name;
  Shape shape;
  double width = 0;
};

/// The floor of one panel, with what it shows of its neighbours.
struct Surface {
  int storey = 0;
  int stair = Building::none;
  Shape shape;
  std::vector<Patch> patches;
  std::vector<Mouth> mouths;
};

struct Surfaces {
  std::vector<Surface> of_panels;                ///< the storeys, then the parts of the stairs
  std::vector<std::vector<int>> panel_of_tread;  ///< for each ascent
};

/// `floors` holds the walkable area of each storey. Refuses a stair that misses one.
Surfaces draw_surfaces(const BuildingSpec& building, const std::vector<Shape>& floors,
                       const DrawnStairs& stairs);

}  // namespace throng::plans
