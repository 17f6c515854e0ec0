#pragma once

#include <limits>
#include <memory>
#include <string>
#include <vector>

#include "language/syntax.h"
#include "space/floor_plan.h"

namespace throng::language {

// A model of the user's own, as a study defines it at one point. Lengths are cells and times are
// steps, except inside the formulas, which keep the study's units.

struct Constant {
  std::string name;
  std::vector<double> of_crowd;  ///< one value, or one for each crowd
};

enum class FieldKind { file, formula, distance, deposit, emit, spread };
enum class EmitShape { disc, ahead };
enum class DistanceTo { walls, cells, field };

/// Of fields, states, terms and so on: each kind.
inline constexpr std::size_t most_definitions = 250;
/// In cells.
inline constexpr double most_reach = 250;
/// The distance to what does not exist or cannot be reached, in the study's lengths.
inline constexpr float far_away = 1e6;

struct Field {
  std::string name;
  FieldKind kind = FieldKind::formula;
  bool per_crowd = false;
  /// The formula, what is deposited or emitted, or the chance of spreading.
  Formula value;
  /// Where a spreading field begins, or what a distance is to.
  Cells cells;

  // file: frame after frame, each with a value for every cell. The last one stays.
  std::shared_ptr<const std::vector<float>> frames;
  double steps_per_frame = 1;

  DistanceTo distance_to = DistanceTo::walls;
  std::string target;  ///< the name of that field

  // deposit
  double diffusion = 0;
  double decay = 0;
  Formula source;

  // emit
  EmitShape shape = EmitShape::disc;
  double falloff = 1;  ///< the factor for each of the study's lengths, from 0 to 1
  double reach = 0;
};

struct PersonalState {
  std::string name;
  Formula start;  ///< by default 0
  Formula next;   ///< by default it stays
};

struct Rules {
  Formula barred, removed, pace, haste, priority, friction;
};

enum class Over { people, cells, rows, series };
enum class OverTime { mean, sum, max, last };

struct Metric {
  std::string name;
  Over over = Over::people;
  Formula value;  ///< for a series, its name
  OverTime time = OverTime::mean;
  std::int64_t start = 0;  ///< measured in the steps start < t <= end
  std::int64_t end = std::numeric_limits<std::int64_t>::max();
};

/// What formulas need to know of the rest of the study.
struct Surroundings {
  std::vector<std::string> crowds;
  int neighbours = 4;
  bool has_trace = false;   ///< model.trace is not none
  bool has_groups = false;  ///< some crowd has a group size
  double friction = 0;      ///< model.friction

  // In the study's units.
  double cell_length = 1;
  double step_time = 1;
  double first_x = 0;  ///< of cell 0 of the grid
  double first_y = 0;
};

struct Definitions {
  Surroundings surroundings;
  std::vector<Constant> constants;
  std::vector<Field> fields;
  std::vector<PersonalState> states;
  std::vector<Formula> terms;
  Rules rules;
  std::vector<Metric> metrics;

  [[nodiscard]] bool empty() const {
    return constants.empty() && fields.empty() && states.empty() && terms.empty() &&
           metrics.empty() &&
           !(rules.barred.given() || rules.removed.given() || rules.pace.given() ||
             rules.haste.given() || rules.priority.given() || rules.friction.given());
  }
};

}  // namespace throng::language
