#pragma once

#include "settings/limits.h"
#include "settings/place_rows.h"

namespace throng::rows {

consteval SettingSpec plan_setting(std::string_view name) {
  const SettingSpec* spec = plan_settings;
  while (spec->name != name) ++spec;
  return *spec;
}

inline constexpr Range elevations{-1e4, 1e4};
inline constexpr Range step_sizes{0.01, 10};

inline constexpr SettingSpec storey_settings[]{
    plan_setting("room"),
    plan_setting("map"),
    plan_setting("file"),
    plan_setting("inner_polygons"),
    plan_setting("scale"),
    plan_setting("colours"),
    {.name = "elevation",
     .label = "elevation",
     .meaning = "The height of its floor, or of the lowest of its repeats.",
     .unit = quantity::length,
     .range = elevations},
    {.name = "repeat",
     .label = "number of storeys",
     .meaning = "It stands for so many storeys, named NAME_1 upwards.",
     .type = SettingType::whole,
     .range = {1, limits::named_tables}},
    {.name = "height",
     .label = "storey height",
     .meaning = "With repeat: from one floor to the next.",
     .unit = quantity::length,
     .range = {0, elevations.high}},
    {.name = "alarm",
     .label = "alarm time",
     .meaning = "Pre-movement times on the storey count from this time. A table that has only this "
                "setting refers to one repeat, such as office_3.",
     .unit = quantity::time,
     .range = range::non_negative,
     .rounding = Rounding::step_up},
    {.name = "alarm_interval",
     .label = "time between alarms",
     .meaning = "With repeat: each storey's alarm comes this much after that of the storey below. "
                "If it is negative, the highest storey is first.",
     .unit = quantity::time,
     .range = {-1e9, 1e9}},
};

inline constexpr SettingSpec stair_settings[]{
    {.name = "door",
     .label = "stair door",
     .meaning = "The two ends of the doorway to a stairwell, which Throng lays out behind it. Give "
                "one of door, flights and treads.",
     .type = SettingType::points,
     .unit = quantity::length,
     .range = {-1e9, 1e9},
     .rivals = "flights|treads"},
    {.name = "flights",
     .label = "flights",
     .meaning = "The foot and the head of each straight flight's centre line, upwards. Landings "
                "join them.",
     .type = SettingType::points,
     .unit = quantity::length,
     .range = {-1e9, 1e9},
     .rivals = "door|treads|riser|going"},
    {.name = "treads",
     .label = "treads",
     .meaning = "An area for each tread and each landing, upwards.",
     .type = SettingType::areas,
     .unit = quantity::length,
     .rivals = "door|flights|riser|going"},
    {.name = "storeys",
     .label = "storeys of the stair",
     .meaning = "The storeys that it joins; by default all.",
     .type = SettingType::names},
    {.name = "kind",
     .label = "kind of stair",
     .meaning = "A ramp or an escalator is given by its flights.",
     .type = SettingType::word,
     .words = "stair|ramp|escalator",
     .fallback = "'stair'"},
    {.name = "width",
     .label = "stair width",
     .meaning = "The clear width of a flight. With treads, it is measured unless it is given.",
     .unit = quantity::length,
     .range = {0.1, 250}},
    {.name = "riser",
     .label = "riser",
     .meaning = "With door: the height of a step, which is adjusted to fit the storey.",
     .unit = quantity::length,
     .range = step_sizes,
     .fallback = "0.445",
     .metric_fallback = "0.178",
     .rivals = "flights|treads"},
    {.name = "going",
     .label = "going",
     .meaning = "With door: the depth of a step.",
     .unit = quantity::length,
     .range = step_sizes,
     .fallback = "0.6975",
     .metric_fallback = "0.279",
     .rivals = "flights|treads"},
    {.name = "discharge",
     .label = "discharge",
     .meaning = "With door: outside makes its foot an exit of its name, as wide as its door.",
     .type = SettingType::word,
     .words = "inside|outside",
     .fallback = "'inside'"},
    {.name = "flow",
     .label = "stair capacity",
     .meaning = "The most people that it carries, in place of model.stair_flow. An escalator needs "
                "it.",
     .unit = quantity::rate,
     .range = {0, 1e6, true}},
    {.name = "speed_factor",
     .label = "speed factor",
     .meaning = "The share of their usual speed that people keep on a stair or a ramp.",
     .range = {0.001, 1},
     .fallback = "1"},
    {.name = "speed",
     .label = "escalator speed",
     .meaning = "Of an escalator, along its slope. People stand on it.",
     .unit = quantity::speed,
     .range = {0.01, 100}},
    {.name = "direction",
     .label = "escalator direction",
     .meaning = "The way that an escalator runs. Nobody walks against it.",
     .type = SettingType::word,
     .words = "down|up",
     .fallback = "'down'"},
    {.name = "lost",
     .label = "stair lost",
     .meaning = "Nobody can use it, as when it is full of smoke.",
     .type = SettingType::boolean,
     .fallback = "false"},
};

}  // namespace throng::rows
