#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <iterator>
#include <numeric>
#include <tuple>

#include "settings/laws.h"
#include "settings/limits.h"
#include "setup/point_setup.h"
#include "values/words.h"

namespace throng {
namespace {

/// People slower than this would never be due within a run.
constexpr double most_ticks_per_move = 1e6;

std::optional<Distribution> law_of(const SectionValues& section, std::string_view setting,
                                   double factor) {
  const Value* value = section.find(setting);
  if (value == nullptr) return std::nullopt;
  const std::string key = section.key(setting);
  return scaled(read_distribution(*value, key), factor, key);
}

std::vector<int> exits_of(const SectionValues& crowd, const FloorPlan& grid) {
  std::vector<int> exits;
  if (const Value* listed = crowd.find("exits")) {
    std::vector<std::string> names;
    for (const PlanExit& exit : grid.exits) names.push_back(exit.name);
    for (const Value& name : listed->items) {
      const auto found = std::find(names.begin(), names.end(), name.text);
      if (found == names.end()) {
        throw InputError(crowd.key("exits"), "the plan has no exit named " + brief_text(name),
                         suggestion(name.text, names));
      }
      exits.push_back(static_cast<int>(found - names.begin()));
    }
    std::sort(exits.begin(), exits.end());
  } else {
    exits.resize(grid.exits.size());
    std::iota(exits.begin(), exits.end(), 0);
  }
  return exits;
}

void check_has_a_goal(const Crowd& crowd, const FloorPlan& grid) {
  if (!crowd.exits.empty() || grid.periodic) return;
  if (grid.exits.empty()) {
    throw InputError("plan", "has no exit, so nobody can reach one",
                     "Add [exits.NAME] with an area, or with a wall and a width.");
  }
  throw InputError("crowds." + crowd.name + ".exits", "is empty, so the crowd can reach no exit",
                   "Name an exit, or leave the key out to allow all.");
}

std::vector<CellIndex> positions_of(const SectionValues& crowd, const Plan& plan) {
  std::vector<CellIndex> cells;
  const std::string key = crowd.key("positions");
  for (const Value& position : crowd.get("positions").items) {
    cells.push_back(cell_at(plan, pair_of(position), key));
    if (plan.grid->kinds[cells.back()] == CellKind::exit) {
      throw InputError(key, brief_text(position) + " lies in an exit", "Move it to the floor.");
    }
  }
  return cells;
}

void set_head_count(const PointContext& point, const SectionValues& values, Crowd& crowd) {
  if (values.given("count")) {
    crowd.count = static_cast<std::int64_t>(values.number("count"));
  } else if (values.given("density")) {
    const double per_cell =
        values.number("density") / point.cells_per_unit() / point.cells_per_unit();
    if (per_cell > 1 + 1e-9) {
      throw InputError(values.key("density"), "asks for more people than cells",
                       fmt::format("One person in each cell is a density of {:g}.",
                                   values.number("density") / per_cell));
    }
    const auto cells = static_cast<double>(crowd.area->size());
    crowd.count =
        static_cast<std::int64_t>(std::min(cells, std::floor(per_cell * cells + 0.5 + 1e-9)));
  } else if (values.given("positions")) {
    crowd.positions = positions_of(values, point.place.plan);
  } else if (!values.given("rate")) {
    throw InputError("crowds." + crowd.name, "has no people",
                     "Give count, density or positions for the start, or a rate of arrivals.");
  }
}

void set_speed(const PointContext& point, const SectionValues& values, int ticks, Crowd& crowd) {
  const double factor = point.cells_per_unit() / point.settings.steps_per_unit();
  crowd.speed = law_of(values, "speed", factor);
  if (!crowd.speed) return;
  const double fastest = crowd.speed->highest();
  const std::string_view unit = quantity::speed.in(point.settings.space().units());
  if (!std::isfinite(fastest)) {
    throw InputError(values.key("speed"), "has no upper bound", "Add a max to truncate it.");
  }
  if (fastest > ticks * (1 + 1e-9)) {
    throw InputError(values.key("speed"),
                     fmt::format("{:g} {} is more than one cell a tick, which is {:g} {}",
                                 fastest / factor, unit, ticks / factor, unit),
                     fmt::format("Raise model.ticks_per_step to at least {}, or lower the speed.",
                                 std::ceil(fastest - 1e-9)));
  }
  if (crowd.speed->lowest() * most_ticks_per_move < ticks) {
    throw InputError(values.key("speed"), "is so low that a move would take over a million ticks",
                     "Raise it, or its min.");
  }
  // Only the rounding of the change of units can be left above the limit.
  if (fastest > ticks) {
    for (double& parameter : crowd.speed->parameters) {
      if (parameter == fastest) parameter = ticks;
    }
    crowd.speed->max = ticks;
  }
}

Crowd crowd_of(const PointContext& point, const SectionValues& values, const Scenario& scenario) {
  const double steps_per_unit = point.settings.steps_per_unit();
  Crowd crowd{.name = values.name()};
  crowd.area = point.places.cells(point.place, values.find("area"), values, "area", Among::floor,
                                  floor_shut_at_start(scenario));
  if (crowd.area->empty()) {
    throw InputError(values.key("area"), "has no floor left",
                     "Obstacles, exits and shut doors cover it. Move it, or them.");
  }
  set_head_count(point, values, crowd);
  crowd.rate = values.number("rate") / steps_per_unit;
  std::tie(crowd.start, crowd.end) = time_window(values);
  crowd.when_blocked = values.word<WhenBlocked>("when_blocked");
  crowd.exits = exits_of(values, *scenario.plan);
  if (const Value* waypoints = values.find("waypoints")) {
    if (waypoints->items.size() > limits::named_tables) {
      throw InputError(values.key("waypoints"),
                       fmt::format("there are more than {}", limits::named_tables),
                       "Each needs a static field of its own. Keep those where the route turns.");
    }
    for (const Value& area : waypoints->items) {
      crowd.waypoints.push_back(
          *point.places.cells(point.place, &area, values, "waypoints", Among::floor_and_exits));
    }
  }
  crowd.heading = values.text("heading") == "east" ? 1 : -1;
  set_speed(point, values, scenario.rules.ticks_per_step, crowd);
  crowd.delay = law_of(values, "delay", steps_per_unit);
  crowd.haste = law_of(values, "haste", 1);
  if (!scenario.incidents.empty()) crowd.attracted = values.number("attracted");
  return crowd;
}

/// The people drawn in a map, for a study that names no crowd.
Crowd crowd_in_plan(const PointContext& point, const Scenario& scenario) {
  for (const NamedCells& area : point.place.plan.areas) {
    if (area.name != "people") continue;
    Crowd crowd{.name = area.name, .area = std::make_shared<const Cells>(area.cells)};
    crowd.positions = area.cells;
    crowd.exits.resize(scenario.plan->exits.size());
    std::iota(crowd.exits.begin(), crowd.exits.end(), 0);
    if (!scenario.incidents.empty()) {
      const TableSpec& table = table_spec(Table::crowds);
      crowd.attracted =
          point.settings.space().defaults().find(0, table, *table.find("attracted"))->number;
    }
    return crowd;
  }
  throw InputError("crowds", "the study has no people",
                   "Add a table such as [crowds.everyone] with count = 100.");
}

Distribution stay_of(const SectionValues& incident, double steps_per_unit) {
  Distribution stay = law_of(incident, "stay", steps_per_unit).value_or(Distribution{});
  if (stay.law != Distribution::Law::uniform) return stay;
  return {Distribution::Law::integers, {std::round(stay.lowest()), std::round(stay.highest())}};
}

/// Without the last bits that dividing by the cell size leaves, since a radius is compared exactly.
double radius_in_cells(double radius, double cells_per_unit) {
  return cells_per_unit == 1 ? radius : std::round(radius * cells_per_unit * 1e9) / 1e9;
}

}  // namespace

Cells floor_shut_at_start(const Scenario& scenario) {
  Cells shut;
  for (const Door& door : scenario.doors) {
    if (door.open_after(0)) continue;
    std::copy_if(door.cells.begin(), door.cells.end(), std::back_inserter(shut),
                 [&](CellIndex cell) { return scenario.plan->kinds[cell] == CellKind::floor; });
  }
  std::sort(shut.begin(), shut.end());
  return shut;
}

void add_crowds(const PointContext& point, Scenario& scenario) {
  for (const Section* section : point.settings.sections(Table::crowds)) {
    scenario.crowds.push_back(crowd_of(point, point.settings.of(section), scenario));
  }
  if (scenario.crowds.empty()) scenario.crowds.push_back(crowd_in_plan(point, scenario));
  for (const Crowd& crowd : scenario.crowds) check_has_a_goal(crowd, *scenario.plan);
}

void add_incidents(const PointContext& point, Scenario& scenario) {
  for (const Section* section : point.settings.sections(Table::incidents)) {
    const SectionValues values = point.settings.of(section);
    Incident& incident = scenario.incidents.emplace_back();
    incident.name = section->name;
    incident.at = cell_at(point.place.plan, pair_of(values.get("at")), values.key("at"));
    incident.inner_radius = radius_in_cells(values.number("inner_radius"), point.cells_per_unit());
    incident.outer_radius = radius_in_cells(values.number("outer_radius"), point.cells_per_unit());
    if (incident.outer_radius <= incident.inner_radius) {
      throw InputError(values.key(values.given("outer_radius") ? "outer_radius" : "inner_radius"),
                       fmt::format("the ring from {} to {} is empty", values.number("inner_radius"),
                                   values.number("outer_radius")),
                       "Make outer_radius larger than inner_radius.");
    }
    incident.stay = stay_of(values, point.settings.steps_per_unit());
    std::tie(incident.start, incident.end) = time_window(values);
  }
}

}  // namespace throng
