#pragma once

#include <array>
#include <cstddef>
#include <memory>
#include <string>
#include <vector>

#include "plans/plan_spec.h"
#include "space/floor_plan.h"

// Faults are InputErrors that carry the dotted key; the study adds its file and line.
namespace throng {

inline constexpr int max_grid_side = 32'000;
inline constexpr std::size_t max_grid_cells = 200'000'000;

struct NamedCells {
  std::string name;
  Cells cells;
};

struct Drawing;

/// A grid, and what is known of the plan that it stands for. Immutable and cheap to share.
struct Plan {
  /// Its exits are those that a file or map brings (`exit_1`, `exit_2`, ...), then the study's.
  std::shared_ptr<const FloorPlan> grid;
  double unit = 1;  ///< metres in one of the study's lengths
  bool grid_units = false;

  /// What the plan brings: `spawn_1`, `spawn_2`, ... (WKT, PNG), `inflow` (NumPy), `people` (the
  /// `p` cells of a map), the names in a colour key, `indoors` and `outdoors`. An Area can name
  /// them.
  std::vector<NamedCells> areas;
  std::vector<std::string> notes;          ///< what a reader assumed or left out
  std::shared_ptr<const Drawing> drawing;  ///< the shapes before gridding, for the audit
  /// In a building, which has no drawing: each storey by itself, with its stairs as exits.
  std::vector<Plan> storeys;
};

/// The same spec gives the same grid on every machine. Safe to call from several threads.
Plan build_plan(const PlanSpec& spec);

enum class Among : std::uint8_t { floor, floor_and_exits };

/// Refuses an area that is malformed or holds no such cell.
Cells cells_in(const Plan& plan, const Area& area, const std::string& key,
               Among among = Among::floor);
Cells floor_cells(const FloorPlan& grid);

/// The cell that holds the point; in grid units, [30, 7] is cell (30, 7). Refuses a wall or a point
/// outside the plan.
CellIndex cell_at(const Plan& plan, std::array<double, 2> point, const std::string& key);

/// A cell as the user would write it: "(30, 7)" in grid units, else its centre, "(12.2, 3) m".
std::string describe_cell(const Plan& plan, CellIndex cell);

/// The length that a room's side or a door gets on the grid. All three are in the same unit.
double effective_length(double length, double cell);

/// FieldSpec::values from a NumPy array or a table of numbers, first row on top. It covers the
/// whole grid, or a room's floor without the ring.
std::vector<double> read_field_values(const PlanFile& file, const FloorPlan& grid,
                                      const std::string& key);
/// The same for a field of the user's own, frame after frame: a NumPy array with three dimensions
/// holds several. Every cell but a wall must have a value.
std::vector<float> read_field_frames(const PlanFile& file, const FloorPlan& grid,
                                     const std::string& key);

}  // namespace throng
