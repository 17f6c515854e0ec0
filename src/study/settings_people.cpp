#include "study/limits.h"
#include "study/settings.h"

namespace throng {
namespace {

constexpr Condition with_rate{"the crowd has a rate", [](const PointSetup& at, std::size_t index) {
                                return at.scenario.crowds[index].rate > 0;
                              }};

constexpr SettingSpec crowd_settings[]{
    {.name = "area",
     .label = "crowd area",
     .meaning = "Where people start and arrive; by default all floor. Text may also name an area "
                "that the plan brings, such as spawn_1.",
     .type = SettingType::area,
     .unit = quantity::length,
     .rounding = Rounding::area,
     .needs = {"the crowd has a count, a density or a rate",
               [](const PointSetup& at, std::size_t index) {
                 const Crowd& crowd = at.scenario.crowds[index];
                 return crowd.positions.empty() || crowd.rate > 0;
               }}},
    {.name = "count",
     .label = "head count",
     .meaning = "People at the start, on uniformly drawn cells of the area.",
     .type = SettingType::whole,
     .range = {0, limits::people},
     .rivals = "density|positions"},
    {.name = "density",
     .label = "density at the start",
     .meaning = "In place of count: density times the area's floor, to the nearest person.",
     .unit = quantity::density,
     .range = range::non_negative,
     .rivals = "count|positions",
     .rounding = Rounding::head_count},
    {.name = "positions",
     .label = "starting positions",
     .meaning = "In place of count: one person in each of these cells.",
     .type = SettingType::points,
     .unit = quantity::length,
     .rivals = "count|density"},
    {.name = "rate",
     .label = "arrival rate",
     .meaning = "Steady arrivals on free cells of the area, for start < t <= end. Those who find "
                "none are counted as blocked.",
     .unit = quantity::rate,
     .range = {0, 1e6},
     .fallback = "0"},
    {.name = "start",
     .label = "start of arrivals",
     .meaning = "Arrivals begin after this time.",
     .unit = quantity::time,
     .range = range::non_negative,
     .fallback = "0",
     .rounding = Rounding::step_down,
     .needs = with_rate},
    {.name = "end",
     .label = "end of arrivals",
     .meaning = "The last time of arrivals. By default they never stop.",
     .unit = quantity::time,
     .range = range::non_negative,
     .rounding = Rounding::step_down,
     .needs = with_rate},
    {.name = "exits",
     .label = "exits of the crowd",
     .meaning = "The exits that this crowd uses; by default all. To it, any other is floor.",
     .type = SettingType::names},
    {.name = "waypoints",
     .label = "waypoints",
     .meaning = "Areas that each person reaches in turn before heading for an exit.",
     .type = SettingType::areas,
     .unit = quantity::length},
    {.name = "heading",
     .label = "heading",
     .meaning = "The way round a periodic plan.",
     .type = SettingType::word,
     .words = "east|west",
     .fallback = "'east'",
     .needs = {"the plan is periodic and the crowd has no exits",
               [](const PointSetup& at, std::size_t index) {
                 return at.scenario.crowds[index].exits.empty();
               }}},
    {.name = "speed",
     .label = "walking speed",
     .meaning = "Each person's free speed; by default one cell a step. It may not exceed one cell "
                "a tick, so a distribution needs both bounds.",
     .type = SettingType::distribution,
     .unit = quantity::speed,
     .range = range::positive},
    {.name = "delay",
     .label = "delay before moving",
     .meaning = "Each person's time from entering to the first move.",
     .type = SettingType::distribution,
     .unit = quantity::time,
     .range = range::non_negative},
    {.name = "haste",
     .label = "haste",
     .meaning = "Each person's own factor on model.k_s.",
     .type = SettingType::distribution,
     .range = {0, 1000}},
    {.name = "attracted",
     .label = "share attracted",
     .meaning = "The share of people who stop to look at an incident.",
     .range = range::share,
     .fallback = "0.39",
     .needs = {"there is an incident",
               [](const PointSetup& at, std::size_t) { return !at.scenario.incidents.empty(); }}},
};

constexpr SettingSpec incident_settings[]{
    {.name = "at",
     .label = "place of the incident",
     .meaning = "Its cell, which nobody may enter while it is active.",
     .type = SettingType::point,
     .unit = quantity::length,
     .required = true,
     .rounding = Rounding::cell},
    {.name = "inner_radius",
     .label = "inner radius",
     .meaning = "Onlookers keep this far away.",
     .unit = quantity::length,
     .range = {0, 1e6},
     .fallback = "1.5",
     .metric_fallback = "0.6"},
    {.name = "outer_radius",
     .label = "outer radius",
     .meaning = "Onlookers stop in the ring between the two radii.",
     .unit = quantity::length,
     .range = {0, 1e6, true},
     .fallback = "6.25",
     .metric_fallback = "2.5"},
    {.name = "stay",
     .label = "time spent looking",
     .meaning = "How long each onlooker stays. A uniform law draws whole steps, ends included.",
     .type = SettingType::distribution,
     .unit = quantity::time,
     .range = range::non_negative,
     .fallback = "{ uniform = [33, 500] }",
     .metric_fallback = "{ uniform = [10, 150] }"},
    {.name = "start",
     .label = "start of the incident",
     .meaning = "It is active for start <= t < end.",
     .unit = quantity::time,
     .range = range::non_negative,
     .fallback = "0",
     .rounding = Rounding::step_up,
     .needs = {"it comes before the run's last step",
               [](const PointSetup& at, std::size_t index) {
                 return at.scenario.incidents[index].start <= at.scenario.last_step;
               }}},
    {.name = "end",
     .label = "end of the incident",
     .meaning = "All its onlookers move on at this time. By default it never ends.",
     .unit = quantity::time,
     .range = range::non_negative,
     .rounding = Rounding::step_up},
};

}  // namespace

std::vector<TableSpec> people_tables() {
  return {
      {Table::crowds, "crowds", true,
       "People with one origin and one behaviour. Give count, density or positions, a rate, or "
       "both.",
       crowd_settings},
      {Table::incidents, "incidents", true, "Things that people stop to look at.",
       incident_settings},
  };
}

}  // namespace throng
