#pragma once

#include <array>
#include <cstddef>
#include <string>
#include <vector>

#include "plans/plan.h"

// How the grid differs from the plan. Lengths are metres, in the plan's coordinates.
namespace throng {

struct ExitWidth {
  std::string name;
  double requested = 0;
  double effective = 0;
};

struct Passage {
  std::array<double, 2> at{};
  double requested = 0;
  double effective = 0;   ///< 0 if it closed
  bool diagonal = false;  ///< narrow and slanted, where a grid may carry too few people
};

/// An exit, door, gate or narrows with a capacity.
struct Opening {
  std::string name;
  std::array<double, 2> from{};
  std::array<double, 2> to{};
  double width = 0;
  double capacity = 0;  ///< people per second
  int storey = 0;
};

struct SealedRegion {
  std::array<double, 2> at{};  ///< the centre of one of its cells
  std::size_t cells = 0;
};

struct Audit {
  double requested_area = 0;  ///< square metres
  double effective_area = 0;
  std::size_t thin_wall_edges = 0;  ///< pairs of walkable cells that a wall parts
  std::vector<ExitWidth> exits;
  std::vector<Passage> passages;     ///< inner doors and other narrows, the narrowest first
  std::vector<SealedRegion> sealed;  ///< regions with no exit, the largest first
  std::vector<std::array<double, 2>> lost_obstacles;  ///< too small to block anything
  std::vector<Opening> openings;  ///< they depend on the model, so the caller adds them

  /// False for what was left out, because the drawing is too intricate for the work allowed.
  bool has_passages = true;
  bool has_obstacles = true;
  double work = 0;  ///< in units of what one cell costs
};

/// About two seconds.
inline constexpr double usual_audit_work = 1e7;

/// `most_work` bounds each of the steps that cost more than making the grid does.
Audit audit_plan(const Plan& plan, double most_work = usual_audit_work);

/// Whether the grid changes a width by more than a tenth.
bool is_distorted(double requested, double effective);

/// Lines for `check`, each ending in a newline.
std::string audit_text(const Plan& plan, const Audit& audit);
/// A few of those that closed or are distorted.
std::vector<Passage> worst_passages(const Audit& audit);
/// One sentence for each kind of finding that can change a result, but for the widths of exits.
std::vector<std::string> audit_warnings(const Audit& audit);

/// The grid over the plan, with the findings marked, as an SVG document.
std::string audit_svg(const Plan& plan, const Audit& audit);

/// The grid in the characters of a text map, shrunk to at most `columns` wide and high. A `+` is
/// floor with a thin wall to its east or north.
std::string grid_text(const FloorPlan& grid, int columns = 100);

}  // namespace throng
