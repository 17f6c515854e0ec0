#pragma once

#include <cstddef>
#include <span>
#include <string>
#include <string_view>

#include "settings/units.h"
#include "values/value.h"

// The table of settings. Validation, sweeps, `explain`, stored attributes and the reference page
// all follow it, so a new setting is one row, and one line where a point is set up.
namespace throng {

enum class SettingType {
  boolean,
  whole,
  number,
  word,  ///< one of `words`
  text,
  path,   ///< of a file, relative to the study
  names,  ///< a list of text
  point,  ///< [x, y]
  size,   ///< [width, height]
  points,
  area,  ///< [x, y, width, height] or text
  areas,
  distribution,
  colours,    ///< a table of text
  formula,    ///< text or a number
  numbers,    ///< a table of them, whose entries are its components
  nested,     ///< checked by whoever reads it, and described by `words`
  shares,     ///< as `numbers`, but they add up to 1, so a table replaces all of them
  timetable,  ///< rows, or a path
};

/// A unit in grid and in metric studies.
struct Quantity {
  std::string_view grid = "1";
  std::string_view metric = "1";

  [[nodiscard]] std::string_view in(Units units) const {
    return units == Units::grid ? grid : metric;
  }
};

namespace quantity {
inline constexpr Quantity length{"cells", "m"};
inline constexpr Quantity time{"steps", "s"};
inline constexpr Quantity rate{"1/step", "1/s"};
inline constexpr Quantity speed{"cells/step", "m/s"};
inline constexpr Quantity area{"cells", "m2"};
inline constexpr Quantity density{"1/cell", "1/m2"};
constexpr Quantity always(std::string_view unit) { return {unit, unit}; }
}  // namespace quantity

/// Of every number in a value.
struct Range {
  static constexpr double endless = 1e12;

  double low = -endless;
  double high = endless;
  bool above_low = false;
  bool below_high = false;

  [[nodiscard]] bool holds(double x) const {
    return (above_low ? x > low : x >= low) && (below_high ? x < high : x <= high);
  }
};

namespace range {
inline constexpr Range non_negative{0};
inline constexpr Range positive{0, Range::endless, true};
inline constexpr Range share{0, 1};
inline constexpr Range probability{0, 1, true, true};
}  // namespace range

/// How a value is fitted to the clock or the grid.
enum class Rounding {
  none,
  step_up,
  step_down,
  room,
  door_width,
  door_place,
  area,
  cell,
  head_count
};

enum class Scope {
  point,   ///< may vary
  shared,  ///< shapes each run or its record, but is the same at every point
  study,   ///< has no bearing on any one run
};

/// What a setting needs in order to have an effect. setup/conditions.cpp says what each means.
enum class Need {
  nothing,
  diagonals,
  plain_diagonals,
  speed_law,
  quickest_routes,
  wall_following,
  sight,
  density_term,
  prediction,
  several_exits,
  crowding_term,
  trace,
  trace_unless_none,
  continuous_trace,
  particles,
  own_trace_discounted,
  recovery,
  specific_flow,
  clocks,
  field_file,
  queue_field,
  corner_field,
  stairs,
  incident,
  incident_in_time,
  rate,
  arrivals,
  drawn_cells,
  no_exits,
  no_duration,
  series,
  congestion_map,
  threshold_map,
  density_map,
};

struct SettingSpec {
  std::string_view name;
  std::string_view label;
  std::string_view meaning;
  SettingType type = SettingType::number;
  std::string_view words;  ///< "a|b|c"
  Quantity unit;
  Range range;
  std::string_view fallback;         ///< the default, as TOML; empty if there is none
  std::string_view metric_fallback;  ///< where it differs
  /// For a corrected rule: its value, as TOML, in stored studies that do not know the setting.
  std::string_view uncorrected;
  bool required = false;
  /// "a|b": settings of the same table that cannot go with it. Each of them names it in turn.
  std::string_view rivals;
  Scope scope = Scope::point;
  Rounding rounding = Rounding::none;
  Need needs = Need::nothing;

  /// Any name is one of its components.
  [[nodiscard]] constexpr bool holds_named_numbers() const {
    return type == SettingType::numbers || type == SettingType::shares;
  }
};

enum class Table {
  top,
  plan,
  storeys,
  stairs,
  obstacles,
  exits,
  doors,
  gates,
  zones,
  profiles,
  crowds,
  incidents,
  model,
  constants,
  fields,
  state,
  terms,
  rules,
  run,
  precision,
  record,
  lines,
  areas,
  metrics,
  design,
  analysis,
  require,
  search,
  report,
};

struct TableSpec {
  Table id = Table::top;
  std::string_view prefix;
  bool named = false;  ///< any number of them, as [prefix.NAME]
  std::string_view meaning;
  std::span<const SettingSpec> settings;

  /// Each of its names has one value and no table, as in `constants.NAME = 2`.
  [[nodiscard]] constexpr bool bare() const { return settings.front().name.empty(); }
  [[nodiscard]] const SettingSpec* find(std::string_view name) const;
  [[nodiscard]] std::size_t row_of(const SettingSpec& spec) const {
    return static_cast<std::size_t>(&spec - settings.data());
  }
};

/// The parts of a value that can be set by themselves, as "x|y".
std::string_view components_of(const SettingSpec& spec);
bool has_component(const SettingSpec& spec, std::string_view name);
/// What a setting accepts, as in "a number from 0 to 1".
std::string accepted_values(const SettingSpec& spec);

/// Throws InputError unless the setting accepts the value.
void check_value(const SettingSpec& spec, const Value& value, const std::string& key);
/// Whether a setting of numbers accepts this one.
bool accepts_number(const SettingSpec& spec, double number);

}  // namespace throng
