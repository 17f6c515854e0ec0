#include "study/advice.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "engine/model.h"
#include "study/openings.h"
#include "study/stair_notes.h"

namespace throng {
namespace {

using Warnings = std::vector<Warning>;

/// The most people who can ever leave in one step: one for each exit cell and move.
double exit_capacity(const Scenario& scenario, const Crowd& crowd) {
  double cells = 0;
  for (const int exit : crowd.exits) {
    cells += static_cast<double>(scenario.plan->exits[static_cast<std::size_t>(exit)].cells.size());
  }
  double fastest = 1;
  for (std::size_t profile = 0; profile < std::max<std::size_t>(1, crowd.mix.size()); ++profile) {
    if (const auto& speed = crowd.traits_of(profile).speed)
      fastest = std::max(fastest, speed->highest());
  }
  return cells * fastest;
}

void warn_of_arrivals(const Scenario& scenario, const Crowd& crowd, Warnings& warnings) {
  const std::string key = "crowds." + crowd.name + ".rate";
  const auto steps = static_cast<double>(std::min(crowd.end, scenario.last_step) - crowd.start);
  const double arrivals = std::max(0.0, crowd.rate * steps);
  const double room = static_cast<double>(scenario.plan->size());
  if (arrivals + 1e-9 < 1) {
    warnings.push_back(
        {key + ": nobody", fmt::format("{}: brings {:.2g} people before the arrivals "
                                       "end, which is nobody; raise it, or end them later",
                                       key, arrivals)});
  } else if (crowd.when_blocked == WhenBlocked::drop &&
             (crowd.rate > static_cast<double>(crowd.area->size()) ||
              arrivals > room + exit_capacity(scenario, crowd) * steps)) {
    warnings.push_back({key, fmt::format("{}: more people arrive than can enter, so some will be "
                                         "dropped and no verdict can pass; to let them queue "
                                         "outside, set crowds.{}.when_blocked = "
                                         "\"wait\"",
                                         key, crowd.name)});
  }
}

void warn_of_crowds(const ResolvedPoint& point, Warnings& warnings) {
  const Scenario& scenario = point.setup.scenario;
  for (const Crowd& crowd : scenario.crowds) {
    if (crowd.rate > 0) warn_of_arrivals(scenario, crowd, warnings);
    const bool ends = !crowd.exits.empty() && (crowd.rate == 0 || crowd.end < scenario.last_step);
    if (ends || scenario.planned_end) continue;
    const std::string key = "crowds." + crowd.name;
    warnings.push_back(
        {key, fmt::format("{}: {}, so runs will be unfinished at run.max_time; for a "
                          "planned end, give run.duration",
                          key, crowd.exits.empty() ? "has no exit" : "never stops arriving")});
  }
  for (std::size_t i = 0; i < point.settings.sections(Table::crowds).size(); ++i) {
    const PointValue density = point.settings.of<Table::crowds>(i)["density"];
    const Crowd& crowd = scenario.crowds[i];
    if (!density.given() || density.number() == 0 || crowd.count > 0) continue;
    const double cell = scenario.plan->cell_size / point.place->plan.unit;
    warnings.push_back(
        {density.key(),
         fmt::format("{}: gives {:.2g} people, which rounds to nobody; "
                     "give count = 1 or more in its place",
                     density.key(),
                     density.number() * cell * cell * static_cast<double>(crowd.area->size()))});
  }
}

/// In cells, with centres at whole numbers.
using GridPlace = std::array<double, 2>;

/// Whether an open step to the east or north crosses a segment of at most one cell.
bool is_crossed(const FloorPlan& grid, GridPlace from, GridPlace to) {
  for (std::size_t along = 0; along < 2; ++along) {
    const std::size_t across = 1 - along;
    const double lane = std::floor(std::max(from.at(across), to.at(across)));
    if (lane <= std::min(from.at(across), to.at(across))) continue;
    const double share = (lane - from.at(across)) / (to.at(across) - from.at(across));
    GridPlace cell{lane, lane};
    cell.at(along) = std::floor(from.at(along) + share * (to.at(along) - from.at(along)));
    if (cell[0] < 0 || cell[1] < 0 || cell[0] >= grid.width || cell[1] >= grid.height) continue;
    const CellIndex index = grid.cell(static_cast<int>(cell[0]), static_cast<int>(cell[1]));
    if ((grid.passable[index] >> 2 * along & 1U) != 0) return true;
  }
  return false;
}

/// The grid moves a wall by up to a cell, but no line. So a line that was drawn up to the wall may
/// now end just short of the last lane.
bool misses_last_lane(const FloorPlan& grid, GridPlace start, GridPlace end) {
  const double length = std::hypot(end[0] - start[0], end[1] - start[1]);
  const auto beyond = [&](double cells) -> GridPlace {
    return {(end[0] - grid.origin_x) / grid.cell_size - 0.5 + cells * (end[0] - start[0]) / length,
            (end[1] - grid.origin_y) / grid.cell_size - 0.5 + cells * (end[1] - start[1]) / length};
  };
  return is_crossed(grid, beyond(1e-6), beyond(0.499)) &&
         !is_crossed(grid, beyond(0.499), beyond(1.499));
}

void warn_of_short_lines(const ResolvedPoint& point, Warnings& warnings) {
  const FloorPlan& grid = *point.place->plan.grid;
  for (const MeasuringLine& line : point.setup.recording.lines) {
    if (!line.cells.empty()) continue;
    for (const bool far_end : {false, true}) {
      if (!misses_last_lane(grid, far_end ? line.from : line.to, far_end ? line.to : line.from))
        continue;
      const std::string key = "lines." + line.name + (far_end ? ".to" : ".from");
      warnings.push_back(
          {key,
           fmt::format(
               "{}: on the grid, the line no longer spans its door or "
               "passage, so people pass this end uncounted; lengthen it by {:g}, into the wall",
               key, grid.cell_size / point.place->plan.unit)});
    }
  }
}

}  // namespace

std::vector<Warning> warnings_of_point(const ResolvedPoint& point) {
  Warnings warnings;
  warn_of_crowds(point, warnings);
  warn_of_people(point, warnings);
  warn_of_model_limits(point, warnings);
  warn_of_short_lines(point, warnings);
  warn_of_plan(point, warnings);
  warn_of_openings(point, warnings);
  warn_of_stairs(point, warnings);
  for (const std::string& name : unread_constants(point.setup.scenario)) {
    warnings.push_back(
        {"constants." + name, "constants." + name + ": has no effect, since no formula reads it"});
  }
  if (point.settings.of<Table::rules>()["barred"].given()) {
    warnings.push_back({"rules.barred",
                        "rules.barred: routes do not lead round barred cells, so people can be "
                        "trapped behind them"});
  }
  return warnings;
}

std::string explain_gridlock(const Scenario& scenario) {
  const std::vector<Crowd>& crowds = scenario.crowds;
  const auto is_shut_for_good = [](const Door& door) { return !door.open_after(never - 1); };
  const std::string swap = scenario.rules.swap_probability > 0
                               ? "raise model.swap_probability"
                               : "let people trade places, with model.swap_probability = 0.1";
  if (scenario.rules.friction > 0.99)
    return "friction lets nobody win a conflict; lower model.friction";
  for (const Crowd& crowd : crowds) {
    if (crowd.waypoints.empty()) continue;
    return fmt::format(
        "those who head for a waypoint of crowds.{} probably hem in those who have "
        "reached it; make the waypoint as wide as the way, or {}",
        crowd.name, swap);
  }
  for (const Crowd& crowd : crowds) {
    if (crowd.exits == crowds[0].exits && crowd.heading == crowds[0].heading) continue;
    return fmt::format("crowds.{} and crowds.{} probably block each other in counterflow; {}",
                       crowds[0].name, crowd.name, swap);
  }
  if (std::any_of(scenario.doors.begin(), scenario.doors.end(), is_shut_for_good)) {
    return "a door or exit that closes probably shuts people in; close it later, or leave another "
           "way";
  }
  return "the static field may be too weak or lead into a dead end; raise model.k_s, or set "
         "model.static_field = \"fast-marching\"";
}

}  // namespace throng
