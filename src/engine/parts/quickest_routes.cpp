#include "engine/parts/quickest_routes.h"

#include <cmath>

#include "base/input_error.h"
#include "space/building.h"

namespace throng {
namespace {

/// The weight of someone who walks.
constexpr std::uint32_t one_person = 16;
// In people per m². Routes are solved from the first density, until it is below the second.
constexpr float congested_density = 2;
constexpr float relieved_density = 1.2F;
/// Up to here a crowd costs nothing.
constexpr float costless_density = 0.3F;
/// The front goes on this far beyond the last person, for their steps to the side.
constexpr std::uint32_t front_margin = 6 << 16;
/// Updates come less often where one visits more sites than this for each person and step, but at
/// most so many times less often.
constexpr double sites_per_agent_step = 2;
constexpr Step longest_stretch = 8;

static_assert(Marcher::state_bits == kernels::FrontJob::state_bits &&
              Marcher::cost_bits == kernels::FrontJob::cost_bits &&
              Marcher::padding == kernels::max_lanes);

struct CrowdedGraph {
  const RunView& run;
  std::uint32_t* times;
  const std::uint16_t* ways;
  bool has_seams = run.lattice.has_seams();

  void advance(Marcher::Front& front) const {
    front.found_count =
        run.kernels.advance_front({times, ways, run.lattice.stride, front.cells, front.count,
                                   front.scratch, front.found, front.time_before});
    for (std::size_t i = 0; has_seams && i < front.count; ++i) {
      for (const Lattice::Copy copy : run.lattice.copies_of(static_cast<Site>(front.cells[i]))) {
        times[copy.ghost] = times[copy.original];
      }
    }
  }
  std::size_t take_like_first(std::uint32_t* sites, std::uint32_t* keys, std::size_t count,
                              std::uint32_t* taken) const {
    return run.kernels.take_like_first(sites, keys, count, taken);
  }
  [[nodiscard]] std::uint32_t original(std::uint32_t site) const {
    return has_seams ? static_cast<std::uint32_t>(run.lattice.wrap(static_cast<Site>(site))) : site;
  }
};

std::size_t bell_margin(const Lattice& lattice) {
  return kernels::window_reach * static_cast<std::size_t>(lattice.stride + 1) + kernels::max_lanes;
}

void clear_bells(const Run& run, QuickestRoutes::Own& own) {
  const int stride = run.lattice.stride;
  constexpr std::size_t sites_as_dear_as_a_bell = 128;
  if (own.bells.size() * sites_as_dear_as_a_bell > static_cast<std::size_t>(run.lattice.sites())) {
    return own.sums.fill(0);
  }
  for (const kernels::Bell bell : own.bells) {
    std::uint32_t* row = own.sums.data() + bell.site - kernels::window_reach * (stride + 1);
    for (int y = 0; y < kernels::window_side; ++y, row += stride) {
      std::fill_n(row, kernels::window_side, 0);
    }
  }
  for (const Lattice::Copy copy : run.lattice.copies) own.sums[copy.original] = 0;
}

/// Puts the static fields before the solved ones, for the people whom those do not serve.
void copy_static_fields(Run& run, QuickestRoutes::Own& own) {
  QuickestFields& quickest = run.state.quickest;
  const std::size_t routes = run.layout.routes.size();
  if (quickest.layers.empty()) {
    quickest.layers = Grid<std::uint32_t>::of_sites(run.lattice, 2 * routes);
    quickest.layers.fill(QuickestFields::unknown);
    quickest.first_solved = run.place(static_cast<std::uint32_t>(routes), 0);
    own.solved.assign(routes, false);
  }
  std::copy_n(run.terrain().distances.data(), quickest.first_solved, quickest.layers.data());
  own.copied = run.state.terrain;
}

}  // namespace

bool QuickestRoutes::is_used(const Scenario& scenario) {
  return scenario.rules.routing == Routing::quickest && scenario.any_crowd([](const Crowd& crowd) {
    return crowd.informed > 0 && (!crowd.exits.empty() || !crowd.waypoints.empty());
  });
}

void QuickestRoutes::declare(const Scenario& scenario, Needs& needs) {
  double routes = needs.more_routes;
  for (const Crowd& crowd : scenario.crowds)
    routes += 1 + static_cast<double>(crowd.waypoints.size());
  needs.people = needs.windows = true;
  needs.reach = std::max(needs.reach, kernels::window_reach);
  needs.run_bytes_per_cell += 4 + 8 * routes;
  needs.terrain_bytes_per_cell += 6;
}

QuickestRoutes::QuickestRoutes(const Scenario& scenario, Layout& layout)
    : interval_(
          std::max<Step>(1, std::llround(scenario.rules.route_interval / scenario.time_step))),
      per_square_metre_(static_cast<float>(
          1 / (scenario.plan->cell_size * scenario.plan->cell_size) / one_person)),
      density_cost_(static_cast<float>(scenario.rules.route_density_cost)),
      wait_weight_(scenario.rules.route_wait_weight * scenario.time_step) {
  const FloorPlan& plan = *scenario.plan;
  if (2 * layout.routes.size() * static_cast<std::size_t>(layout.lattice.sites()) >> 32 != 0) {
    throw InputError("model.routing",
                     "the fields of so many routes do not fit on a grid this large",
                     "Use fewer distinct exits and waypoints, or set it to shortest.");
  }
  for (const Route& route : layout.routes) goals_.push_back(layout.lattice.sites_of(route.goal));
  if (!scenario.building.ascents.empty()) {
    layout.lattice.for_each_cell([&](CellIndex cell, Site site) {
      if (plan.building->spots[cell].stair != Building::none) stairs_.push_back(site);
    });
  }
  if (plan.slowness.empty()) return;
  free_costs_ = Grid<float>::of_sites(layout.lattice);
  layout.lattice.for_each_cell(
      [&](CellIndex cell, Site site) { free_costs_[site] = free_cost(plan, cell); });
}

QuickestRoutes::Ground QuickestRoutes::survey(const Terrain& terrain, const Layout& layout) const {
  const Lattice& lattice = layout.lattice;
  Ground ground{Grid<std::uint16_t>::of_sites(lattice), Grid<float>::of_sites(lattice)};
  const auto step = [&](Site site, int direction) -> std::optional<Site> {
    if (!has_direction(terrain.passable[site], direction)) return std::nullopt;
    return lattice.neighbour(site, direction);
  };
  lattice.for_each_cell([&](CellIndex /*cell*/, Site site) {
    ground.per_bell[site] = terrain.windows.at(site).per_bell * per_square_metre_;
    ground.ways[site] |= terrain.passable[site];
    for_each_direction(terrain.passable[site], [&](int direction) {
      if (!finds_cell(site, direction, step)) return;
      ground.ways[lattice.neighbour(site, direction)] |=
          static_cast<std::uint16_t>(0x100U << (direction ^ 1));
    });
  });
  return ground;
}

void QuickestRoutes::welcome(Run& run, Own& own, Slot slot) {
  const Person& person = run.state.people[slot];
  const double share = run.scenario.crowds[person.crowd].informed;
  const bool informed =
      share >= 1 || run.state.draws.stream(Purpose::informed, 0, person.group).uniform() < share;
  run.state.quickest.informed.give(slot, informed ? 1 : 0);
  own.anchors.give(slot, {person.site, person.sets_off / run.rules.ticks_per_step});
}

/// Lists all who have set off, and their bells.
void QuickestRoutes::list_people(const Run& run, Own& own) const {
  const auto now = static_cast<std::int32_t>(run.state.step);
  const std::span<const Person> people = run.state.people;
  own.under_way.clear();
  Slot* const first = own.under_way.room_for(people.size());
  Slot* last = first;
  for (Slot slot = 0; slot < people.size(); ++slot) {
    *last = slot;
    last += static_cast<int>(people[slot].inside) &
            static_cast<int>(people[slot].sets_off <= run.step_end_time());
  }
  own.under_way.end_at(last);
  own.bells.resize(own.under_way.size());
  kernels::Bell* bell = own.bells.data();
  for (const Slot slot : own.under_way) {
    const Site site = people[slot].site;
    Own::Anchor& anchor = own.anchors[slot];
    const int rows = run.lattice.row_of(site) - run.lattice.row_of(anchor.site);
    const int columns = site - anchor.site - rows * run.lattice.stride;
    // Without a branch, which would be hard to predict.
    const int got_on = -static_cast<int>(std::max(std::abs(rows), std::abs(columns)) >= 2);
    anchor.site += (site - anchor.site) & got_on;
    anchor.step += (now - anchor.step) & got_on;
    const double weight = 1 + wait_weight_ * std::max(0, now - anchor.step);
    *bell++ = {static_cast<std::uint32_t>(site),
               static_cast<std::uint32_t>(one_person * std::min(weight, most_people_in_one_))};
  }
}

/// Sorts the informed among them by their routes.
void QuickestRoutes::list_followers(const Run& run, Own& own) const {
  own.followers.resize(goals_.size());
  for (std::vector<Site>& followers : own.followers) followers.clear();
  for (const Slot slot : own.under_way) {
    const Person& person = run.state.people[slot];
    if (run.state.quickest.informed[slot] != 0 && !goals_[person.route].empty() &&
        run.terrain().distances[run.place(person.route, person.site)] != StaticField::unreachable) {
      own.followers[person.route].push_back(person.site);
    }
  }
}

bool QuickestRoutes::is_congested(const Run& run, const Own& own) const {
  const float least = run.state.quickest.in_use ? relieved_density : congested_density;
  constexpr std::uint32_t peak = kernels::bell[kernels::window_reach];
  return std::any_of(own.bells.begin(), own.bells.end(), [&](kernels::Bell bell) {
    const auto site = static_cast<Site>(bell.site);
    const std::uint32_t others = own.sums[site] - peak * peak * bell.weight;
    return static_cast<float>(others) * own.ground->per_bell[site] >= least;
  });
}

/// Returns how many sites it took to reach all who follow the route.
std::size_t QuickestRoutes::solve(Run& run, Own& own, std::uint32_t route) const {
  const Terrain& terrain = run.terrain();
  QuickestFields& quickest = run.state.quickest;
  std::uint32_t* times = &quickest.layers[quickest.first_solved + run.place(route, 0)];
  const std::vector<Site>& followers = own.followers[route];
  const auto sites = static_cast<std::size_t>(run.lattice.sites());
  if (followers.empty() && own.solved[route]) std::fill_n(times, sites, QuickestFields::unknown);
  own.solved[route] = !followers.empty();
  if (followers.empty()) return 0;

  run.kernels.lay_costs({.sums = own.sums.data(),
                         .per_bell = own.ground->per_bell.data(),
                         .free_costs = free_costs_.data(),
                         .density_cost = density_cost_,
                         .costless_density = costless_density,
                         .largest_cost = Marcher::largest_cost,
                         .unseen = Marcher::unseen_cell(0, QuickestFields::unknown)},
                        sites, times);
  std::vector<std::uint32_t> goal;
  for (const Site site : goals_[route]) {
    if (terrain.shut.empty() || terrain.shut[site] == 0)
      goal.push_back(static_cast<std::uint32_t>(site));
  }
  auto next = followers.begin();
  std::uint32_t last_front = QuickestFields::unknown;
  // If the times grow too large, those who are further away keep to the static field.
  own.marcher.march(
      CrowdedGraph{run, times, own.ground->ways.data()}, goal, QuickestFields::unknown, times,
      [&](std::uint32_t front) {
        while (next != followers.end() && Marcher::is_known(times[*next], QuickestFields::unknown))
          ++next;
        if (next == followers.end()) last_front = std::min(last_front, front + front_margin);
        return front > last_front;
      });
  return own.marcher.reached();
}

void QuickestRoutes::update(Run& run, Own& own) const {
  const Windows& windows = run.terrain().windows;
  if (own.sums.empty()) {
    static_cast<Grid<std::uint32_t>&>(own.sums) = {static_cast<std::size_t>(run.lattice.sites()),
                                                   bell_margin(run.lattice)};
  }
  list_people(run, own);
  run.kernels.add_bells(own.bells, windows.kinds.data(), windows.of_site.data(), run.lattice.stride,
                        own.sums.data());
  for (const Lattice::Copy copy : run.lattice.copies) {
    own.sums[copy.original] += std::exchange(own.sums[copy.ghost], 0);
  }

  double sites = 0;
  run.state.quickest.in_use = is_congested(run, own);
  if (run.state.quickest.in_use) {
    // Nobody sees the queues inside a stair. Over many storeys, their ups and downs would add up
    // and drive people to and fro between the stairs.
    for (const Site site : stairs_) own.sums[site] = 0;
    if (own.copied != run.state.terrain) copy_static_fields(run, own);
    list_followers(run, own);
    for (std::uint32_t route = 0; route < goals_.size(); ++route) {
      sites += static_cast<double>(solve(run, own, route));
    }
  }
  clear_bells(run, own);
  const auto affordable = static_cast<Step>(
      sites / sites_per_agent_step /
      static_cast<double>(std::max<std::int64_t>(1, run.inside() - run.state.resting)));
  own.next_update = run.state.step + std::clamp(affordable, interval_, longest_stretch * interval_);
}

}  // namespace throng
