#include "setup/ground_checks.h"

#include <fmt/core.h>

#include <algorithm>
#include <bit>
#include <iterator>

#include "base/mix.h"
#include "settings/limits.h"
#include "setup/point_setup.h"
#include "space/building.h"
#include "space/routes.h"
#include "values/words.h"

namespace throng {
namespace {

bool contains(const Cells& cells, CellIndex cell) {
  return std::binary_search(cells.begin(), cells.end(), cell);
}

/// `few` may be in any order.
std::int64_t count_among(const Cells& few, const Cells& many) {
  return std::count_if(few.begin(), few.end(),
                       [&](CellIndex cell) { return contains(many, cell); });
}

Cells exit_goal(const FloorPlan& grid, const Crowd& crowd) {
  Cells goal;
  for (const int exit : crowd.exits) {
    const Cells& cells = grid.exits[static_cast<std::size_t>(exit)].cells;
    goal.insert(goal.end(), cells.begin(), cells.end());
  }
  std::sort(goal.begin(), goal.end());
  return goal;
}

/// A door that opens at any time counts as a route.
Cells never_open(const Scenario& scenario) {
  Cells shut;
  for (const Door& door : scenario.doors) {
    if (door.opens == door.closes) shut.insert(shut.end(), door.cells.begin(), door.cells.end());
  }
  std::sort(shut.begin(), shut.end());
  shut.erase(std::unique(shut.begin(), shut.end()), shut.end());
  return shut;
}

bool touches_floor(const FloorPlan& grid, const Cells& goal) {
  return std::any_of(goal.begin(), goal.end(), [&](CellIndex cell) {
    for (int direction = 0; direction < 4; ++direction) {
      const bool open = (grid.passable[cell] >> direction & 1U) != 0;
      if (open && grid.kinds[grid.neighbour(cell, direction)] == CellKind::floor) return true;
    }
    return false;
  });
}

Cells stranded_cells(const FloorPlan& grid, const Cells& goal, const Cells& shut) {
  const std::vector<std::uint8_t> reached = reaches(grid, goal, shut);
  Cells stranded;
  for (CellIndex cell = 0; cell < grid.size(); ++cell) {
    if (grid.kinds[cell] == CellKind::floor && reached[cell] == 0) stranded.push_back(cell);
  }
  return stranded;
}

std::string first_few(const Plan& plan, const Cells& cells) {
  std::vector<std::string> places;
  for (std::size_t i = 0; i < std::min<std::size_t>(cells.size(), 5); ++i) {
    places.push_back(describe_cell(plan, cells[i]));
  }
  return join(places, ", ") + (cells.size() > places.size() ? ", ..." : "");
}

Cells placed_cells(const Plan& plan, const Scenario& scenario) {
  Cells placed;
  for (const Crowd& crowd : scenario.crowds) {
    if (crowd.positions.empty()) continue;
    placed.insert(placed.end(), crowd.positions.begin(), crowd.positions.end());
    std::sort(placed.begin(), placed.end());
    const auto twice = std::adjacent_find(placed.begin(), placed.end());
    if (twice == placed.end()) continue;
    throw InputError("crowds." + crowd.name + ".positions",
                     "two people start in the cell " + describe_cell(plan, *twice),
                     "A cell holds one person. Move one of them.");
  }
  return placed;
}

void check_total(const Scenario& scenario) {
  double people = 0;
  for (const Crowd& crowd : scenario.crowds) {
    const Step steps = std::max<Step>(0, std::min(crowd.end, scenario.last_step) - crowd.start);
    people += static_cast<double>(crowd.count + crowd.timetable.people) +
              crowd.rate * static_cast<double>(steps);
    if (people <= limits::people) continue;
    throw InputError("crowds." + crowd.name + (crowd.rate > 0 ? ".rate" : ".timetable"),
                     fmt::format("brings more than {} people into one run", limits::people),
                     "Lower the rate, or end the arrivals or the run sooner.");
  }
}

std::uint64_t field_key(const Place& place, const PointSettings& settings,
                        const Scenario& scenario) {
  const FieldSpec& field = scenario.field;
  std::uint64_t hash = mix(place.hash, static_cast<std::uint64_t>(field.kind));
  for (const double number : {field.queue_stretch, field.corner_buffer_ratio,
                              field.corner_buffer_degrees, field.corner_ranked ? 1.0 : 0.0}) {
    hash = mix(hash, std::bit_cast<std::uint64_t>(number));
  }
  if (field.values) hash = mix(hash, hash_of(settings.of<Table::model>()["field_file"].get()));
  return mix(hash, static_cast<std::uint64_t>(scenario.rules.neighbours));
}

}  // namespace

/// Crowds are placed smallest area first. At worst, each earlier one takes all that it can of a
/// later one's cells.
void GroundChecks::check_head_counts(const Place& place, const PointSettings& settings,
                                     const Scenario& scenario) {
  const Cells placed = placed_cells(place.plan, scenario);
  const std::vector<Crowd>& crowds = scenario.crowds;
  const auto values = settings.all<Table::crowds>();
  struct Placement : Crowd::Quota {
    std::size_t crowd;
    int storey;  ///< 0 without storeys
    std::uint64_t key;
  };
  std::vector<Placement> placements;
  const std::shared_ptr<const Building>& building = place.plan.grid->building;
  for (std::size_t i = 0; i < crowds.size(); ++i) {
    crowds[i].for_each_quota([&](Crowd::Quota quota) {
      if (quota.count == 0) return;
      const Value* area = values[i]["area"].find();
      const std::uint64_t key =
          mix_cells(area == nullptr ? 0 : hash_of(*area), floor_shut_at_start(scenario));
      placements.push_back({quota, i, building ? building->spots[quota.area->front()].storey : 0,
                            building ? mix_cells(key, *quota.area) : key});
    });
  }
  const auto turn_of = [&](const Placement& one) {
    return std::pair(crowds[one.crowd].area->size(), one.crowd);
  };
  for (const Placement& own : placements) {
    if (cancellation_) cancellation_();
    const Cells& area = *own.area;
    std::int64_t taken = count_among(placed, area);
    for (const Placement& earlier : placements) {
      if (earlier.storey != own.storey || turn_of(earlier) >= turn_of(own)) continue;
      const Cells& other = *earlier.area;
      const std::int64_t shared = overlaps_.get(mix(mix(place.hash, own.key), earlier.key), [&] {
        return decltype(overlaps_)::Made{&other == &area ? std::ssize(area)
                                                         : count_among(other, area)};
      });
      const auto placed_in_both = std::count_if(placed.begin(), placed.end(), [&](CellIndex cell) {
        return contains(area, cell) && contains(other, cell);
      });
      taken += std::min(earlier.count, shared - placed_in_both);
    }
    const std::int64_t room = std::max<std::int64_t>(0, std::ssize(area) - taken);
    if (own.count <= room) continue;
    const auto& given = values[own.crowd];
    throw InputError(
        (given["count"].given()     ? given["count"]
         : given["density"].given() ? given["density"]
                                    : given["area_per_person"])
            .key(),
        fmt::format("{} people do not fit on {} floor cells{}{}", own.count, area.size(),
                    building ? " of " + building->storeys[own.storey].name : "",
                    taken == 0 ? "" : fmt::format(", of which other crowds may take {}", taken)),
        fmt::format("Place at most {}, or enlarge the area.", room));
  }
}

void GroundChecks::check_route(const Place& place, const Crowd& crowd, const Cells& goal,
                               const Cells& shut, const std::string& goal_name) {
  const FloorPlan& grid = *place.plan.grid;
  if (cancellation_) cancellation_();
  if (place.empty_room && shut.empty() && touches_floor(grid, goal)) return;
  const auto stranded = stranded_.get(mix_cells(mix_cells(place.hash, goal), shut), [&] {
    auto cells = std::make_shared<const Cells>(stranded_cells(grid, goal, shut));
    return decltype(stranded_)::Made{cells, cells->capacity() * sizeof(CellIndex)};
  });
  if (stranded->empty()) return;

  const std::string table = "crowds." + crowd.name;
  Cells cut_off;
  std::copy_if(crowd.positions.begin(), crowd.positions.end(), std::back_inserter(cut_off),
               [&](CellIndex cell) { return contains(*stranded, cell); });
  if (!cut_off.empty()) {
    throw InputError(table + ".positions",
                     fmt::format("{} of {} people can reach {}: at {}", cut_off.size(),
                                 crowd.positions.size(), goal_name, first_few(place.plan, cut_off)),
                     "Open a way for them, or move them.");
  }
  if (crowd.count == 0 && !crowd.has_arrivals()) return;
  std::copy_if(stranded->begin(), stranded->end(), std::back_inserter(cut_off),
               [&](CellIndex cell) { return contains(*crowd.area, cell); });
  if (cut_off.empty()) return;
  throw InputError(table + ".area",
                   fmt::format("people on {} of its {} cells can reach {}: at {}", cut_off.size(),
                               crowd.area->size(), goal_name, first_few(place.plan, cut_off)),
                   "Open a way for them, give an area that leaves those cells out, or wall off "
                   "sealed rooms with plan.fill_sealed = true.");
}

void GroundChecks::check(const Place& place, const PointSettings& settings,
                         const Scenario& scenario) {
  check_head_counts(place, settings, scenario);
  check_total(scenario);
  const Cells shut = never_open(scenario);
  for (const Crowd& crowd : scenario.crowds) {
    if (!crowd.exits.empty()) {
      const bool all = crowd.exits.size() == scenario.plan->exits.size();
      check_route(place, crowd, exit_goal(*scenario.plan, crowd), shut,
                  all ? "no exit" : "no exit of theirs");
    }
    for (std::size_t i = 0; i < crowd.waypoints.size(); ++i) {
      check_route(place, crowd, crowd.waypoints[i], shut,
                  fmt::format("no cell of waypoint {}", i + 1));
    }
  }
  // These kinds suit only some plans, which making the field finds out.
  const FieldKind kind = scenario.field.kind;
  if (kind == FieldKind::queue || kind == FieldKind::corner || kind == FieldKind::file) {
    trap(place, settings, scenario);
  }
}

std::optional<CellIndex> GroundChecks::trap(const Place& place, const PointSettings& settings,
                                            const Scenario& scenario) {
  const FloorPlan& grid = *scenario.plan;
  std::optional<CellIndex> first;
  for (const Crowd& crowd : scenario.crowds) {
    std::vector<Cells> goals = crowd.waypoints;
    if (!crowd.exits.empty()) goals.push_back(exit_goal(grid, crowd));
    for (const Cells& goal : goals) {
      const auto found = traps_.get(mix_cells(field_key(place, settings, scenario), goal), [&] {
        const StaticField field = make_static_field(grid, scenario.field, goal, {}, cancellation_);
        return decltype(traps_)::Made{find_trap(grid, field, goal, scenario.rules.neighbours)};
      });
      if (!first) first = found;
    }
  }
  return first;
}

}  // namespace throng
