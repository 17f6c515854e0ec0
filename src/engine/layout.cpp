#include "engine/layout.h"

#include <map>
#include <set>

#include "base/input_error.h"

namespace throng {
namespace {

std::vector<Site> sites_of(const Cells& cells, const Lattice& lattice) {
  std::vector<Site> sites;
  sites.reserve(cells.size());
  for (const CellIndex cell : cells) sites.push_back(lattice.site_of(cell));
  return sites;
}

void add_cells(Cells& cells, const Cells& more) {
  cells.insert(cells.end(), more.begin(), more.end());
  std::sort(cells.begin(), cells.end());
  cells.erase(std::unique(cells.begin(), cells.end()), cells.end());
}

std::uint32_t route_number(std::vector<Route>& routes, const Route& route) {
  const auto number = std::find(routes.begin(), routes.end(), route) - routes.begin();
  if (number == std::ssize(routes)) routes.push_back(route);
  return static_cast<std::uint32_t>(number);
}

CrowdLayout lay_out_crowd(const Crowd& crowd, const Scenario& scenario, const Lattice& lattice,
                          std::vector<Route>& routes) {
  CrowdLayout layout;
  for (const Cells& waypoint : crowd.waypoints) {
    layout.routes.push_back(route_number(routes, {waypoint}));
    layout.waypoints.push_back(sites_of(waypoint, lattice));
  }
  Route last{.heading = crowd.exits.empty() && scenario.plan->periodic ? crowd.heading : 0};
  layout.leaves_by.resize(scenario.plan->exits.size());
  for (const int exit : crowd.exits) {
    layout.leaves_by[exit] = true;
    add_cells(last.goal, scenario.plan->exits[exit].cells);
  }
  layout.routes.push_back(route_number(routes, last));
  layout.chooses_exit = scenario.rules.exit_choice && crowd.exits.size() > 1;
  return layout;
}

std::vector<ExitOption> lay_out_exit_options(const Scenario& scenario, const Lattice& lattice,
                                             std::vector<Route>& routes) {
  const FloorPlan& plan = *scenario.plan;
  double total_width = 0;
  for (const PlanExit& exit : plan.exits) total_width += exit.width;
  std::vector<ExitOption> options;
  for (const PlanExit& exit : plan.exits) {
    options.push_back({route_number(routes, {exit.cells}),
                       scenario.rules.width_weight * (total_width - exit.width),
                       sites_of(effect_area(plan, exit, scenario.rules.effect_radius), lattice)});
  }
  return options;
}

ByteGrid mark_goals(const Scenario& scenario, const Lattice& lattice) {
  auto marks = ByteGrid::of_sites(lattice);
  for (const Crowd& crowd : scenario.crowds) {
    for (const Cells& waypoint : crowd.waypoints) {
      for (const CellIndex cell : waypoint) marks[lattice.site_of(cell)] = Layout::waypoint_mark;
    }
  }
  std::uint8_t mark = 0;
  for (const PlanExit& exit : scenario.plan->exits) {
    ++mark;
    for (const CellIndex cell : exit.cells) marks[lattice.site_of(cell)] = mark;
  }
  return marks;
}

ByteGrid mark_zones(const std::vector<Zone>& zones, const Lattice& lattice) {
  if (zones.empty()) return {};
  auto marks = ByteGrid::of_sites(lattice);
  for (std::size_t zone = 0; zone < zones.size(); ++zone) {
    for (const CellIndex cell : zones[zone].cells) {
      std::uint8_t& mark = marks[lattice.site_of(cell)];
      if (mark == 0 || zones[zone].speed_factor < zones[mark - 1].speed_factor) {
        mark = static_cast<std::uint8_t>(zone + 1);
      }
    }
  }
  return marks;
}

/// The cells that are shut from each moment on at which a door changes.
std::map<Step, Cells> door_schedule(const Scenario& scenario) {
  std::set<Step> moments{0};
  for (const Door& door : scenario.doors) moments.insert({door.opens, door.closes});
  std::map<Step, Cells> schedule;
  for (const Step moment : moments) {
    if (moment > 0 && moment >= scenario.last_step) break;
    Cells& shut = schedule[moment];
    for (const Door& door : scenario.doors) {
      if (!door.open_after(moment)) add_cells(shut, door.cells);
    }
  }
  return schedule;
}

bool needs_clocks(const Scenario& scenario) {
  const Rules& rules = scenario.rules;
  return rules.ticks_per_step > 1 || (rules.neighbours == 8 && rules.diagonal_cost != 1) ||
         !scenario.zones.empty() ||
         std::any_of(scenario.crowds.begin(), scenario.crowds.end(),
                     [](const Crowd& crowd) { return crowd.speed || crowd.delay; });
}

}  // namespace

bool needs_people(const Scenario& scenario) {
  const Rules& rules = scenario.rules;
  return needs_clocks(scenario) || scenario.crowds.size() > 1 || !scenario.incidents.empty() ||
         !rules.own_trace || rules.predicted_aversion > 0 || rules.occupied == Occupied::bond ||
         rules.swap_probability > 0 ||
         std::any_of(scenario.crowds.begin(), scenario.crowds.end(),
                     [](const Crowd& crowd) { return crowd.haste || !crowd.waypoints.empty(); });
}

// A contest looks one cell beyond a move, so the reach is at least 2.
Layout::Layout(const Scenario& scenario, FieldCache& cache)
    : lattice(*scenario.plan, std::max(2, uses_sight(scenario.rules) ? scenario.rules.sight : 0)),
      marks(mark_goals(scenario, lattice)),
      zones(mark_zones(scenario.zones, lattice)),
      clocked(needs_clocks(scenario)) {
  std::vector<Route> routes;
  for (const Crowd& crowd : scenario.crowds) {
    crowds.push_back(lay_out_crowd(crowd, scenario, lattice, routes));
    if (crowds.back().chooses_exit && exit_options.empty()) {
      exit_options = lay_out_exit_options(scenario, lattice, routes);
    }
  }
  one_route = routes.size() == 1;
  // A place among the fields is a 32-bit number.
  if (routes.size() * static_cast<std::size_t>(lattice.sites()) >> 32 != 0) {
    throw InputError("crowds",
                     "the static fields of so many routes do not fit on a grid this large",
                     "Use fewer distinct exits and waypoints, or larger cells.");
  }
  for (const Incident& incident : scenario.incidents) {
    incidents.emplace_back(incident, scenario, lattice);
  }
  std::map<Cells, std::size_t> terrain_with;
  for (const auto& [moment, shut] : door_schedule(scenario)) {
    const auto [entry, added] = terrain_with.emplace(shut, terrains.size());
    if (added) terrains.emplace_back(scenario, lattice, routes, shut, cache);
    epochs.push_back({moment, entry->second});
  }
}

}  // namespace throng
