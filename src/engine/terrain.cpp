#include "engine/terrain.h"

#include <limits>
#include <optional>

namespace throng {
namespace {

constexpr std::uint8_t edge_directions = 0x0F;

/// The plan with walls in place of the shut cells.
FloorPlan walled_up(FloorPlan plan, const Cells& shut) {
  Cells beside;
  for (const CellIndex cell : shut) {
    for_each_direction(plan.passable[cell], [&](int direction) {
      beside.push_back(plan.neighbour(cell, direction));
      plan.passable[beside.back()] &= static_cast<std::uint8_t>(~(1U << (direction ^ 1)));
    });
    plan.passable[cell] = 0;
    plan.kinds[cell] = CellKind::wall;
  }
  for (const CellIndex cell : beside) {
    const auto way_round = [&](int first, int second) {
      return (plan.passable[cell] >> first & 1U) != 0 &&
             (plan.passable[plan.neighbour(cell, first)] >> second & 1U) != 0;
    };
    for (int diagonal = 4; diagonal < direction_count; ++diagonal) {
      const int across = direction_x[diagonal] > 0 ? 0 : 1;
      const int along = direction_y[diagonal] > 0 ? 2 : 3;
      if (!way_round(across, along) && !way_round(along, across)) {
        plan.passable[cell] &= static_cast<std::uint8_t>(~(1U << diagonal));
      }
    }
  }
  return plan;
}

/// Whether a diagonal that passes a wall's corner runs along that wall: the wall goes on behind the
/// move's start or beyond its end. At a door's jamb or a corridor's bend it does neither. What
/// lies beyond an exit is no wall, though the grid may say so.
bool follows_wall(const FloorPlan& plan, CellIndex from, int diagonal) {
  const auto open = [&](CellIndex cell, int direction) {
    return (plan.passable[cell] >> direction & 1U) != 0;
  };
  const auto walled = [&](CellIndex cell, int direction) {
    return !open(cell, direction) && plan.kinds[cell] != CellKind::exit;
  };
  const auto way_round = [&](int first, int second) {
    return open(from, first) && open(plan.neighbour(from, first), second) &&
           (walled(from, first ^ 1) || walled(plan.neighbour(from, diagonal), second));
  };
  const int across = direction_x[diagonal] > 0 ? 0 : 1;
  const int along = direction_y[diagonal] > 0 ? 2 : 3;
  return way_round(across, along) || way_round(along, across);
}

void allow_wall_following(const FloorPlan& plan, const Lattice& lattice, ByteGrid& passable) {
  lattice.for_each_cell([&](CellIndex cell, Site site) {
    for_each_direction(plan.passable[cell] & ~passable[site], [&](int diagonal) {
      if (follows_wall(plan, cell, diagonal)) passable[site] |= 1U << diagonal;
    });
  });
}

/// Gives shut cells a slope towards the open ones, for anyone caught in a door as it shuts.
void slope_out_of(const Cells& shut, const Lattice& lattice, const ByteGrid& passable,
                  std::uint32_t* distances) {
  constexpr auto one_cell = static_cast<std::uint32_t>(StaticField::units_per_cell);
  for (bool changed = true; changed;) {
    changed = false;
    for (const CellIndex cell : shut) {
      const Site site = lattice.site_of(cell);
      for_each_direction(passable[site], [&](int direction) {
        const std::uint64_t via =
            std::uint64_t{distances[lattice.neighbour(site, direction)]} + one_cell;
        if (via >= distances[site]) return;
        distances[site] = static_cast<std::uint32_t>(via);
        changed = true;
      });
    }
  }
}

/// An endless slope. It carries on into the ghost columns, and may wrap round 2^32.
void lay_slope(const Lattice& lattice, int heading, std::uint32_t* distances) {
  constexpr auto one_cell = static_cast<std::uint32_t>(StaticField::units_per_cell);
  for (Site site = 0; site < lattice.sites(); ++site) {
    distances[site] = static_cast<std::uint32_t>(-heading * lattice.x_of(site)) * one_cell;
  }
}

std::uint32_t sight_length(const FloorPlan& plan, const Lattice& lattice, const ByteGrid& passable,
                           const Rules& rules, CellIndex cell, Site site, int direction) {
  std::uint32_t length = 0;
  while (static_cast<int>(length) < rules.sight && (passable[site] >> direction & 1U) != 0) {
    site = lattice.neighbour(site, direction);
    cell = plan.neighbour(cell, direction);
    ++length;
    if (plan.kinds[cell] == CellKind::exit) {
      return rules.sight_through_exits ? length | kernels::sight_open_beyond : length;
    }
  }
  return length;
}

void mark_steepest(const Lattice& lattice, const ByteGrid& passable, const std::uint32_t* distances,
                   std::uint8_t* steepest) {
  lattice.for_each_cell([&](CellIndex, Site site) {
    const auto gain = [&](int direction) -> std::int64_t {
      return static_cast<std::int32_t>(distances[site] -
                                       distances[site + lattice.offsets[direction]]);
    };
    std::int64_t largest = std::numeric_limits<std::int32_t>::min();
    for_each_direction(passable[site],
                       [&](int direction) { largest = std::max(largest, gain(direction)); });
    // Equal distances may have been rounded to neighbouring units.
    for_each_direction(passable[site], [&](int direction) {
      if (gain(direction) >= largest - 1) steepest[site] |= 1U << direction;
    });
  });
}

Grid<std::uint32_t> sight_grid(const FloorPlan& plan, const Lattice& lattice,
                               const ByteGrid& passable, const Rules& rules, int first_direction) {
  auto grid = Grid<std::uint32_t>::of_sites(lattice);
  lattice.for_each_cell([&](CellIndex cell, Site site) {
    for (int i = 0; i < 4; ++i) {
      grid[site] |= sight_length(plan, lattice, passable, rules, cell, site, first_direction + i)
                    << 8 * i;
    }
  });
  return grid;
}

}  // namespace

ByteGrid passable_grid(const FloorPlan& plan, const Lattice& lattice, int neighbours,
                       bool cutting) {
  auto grid = ByteGrid::of_sites(lattice);
  std::uint8_t* sites = grid.data();
  const std::uint8_t* cells = plan.passable.data();
  if (neighbours == 8 && !cutting) {
    lattice.for_each_cell([&](CellIndex cell, Site site) {
      if (cells[cell] != 0) sites[site] = plan.passable_without_cutting(cell);
    });
  } else {
    const std::uint8_t allowed = neighbours == 8 ? 0xFF : edge_directions;
    lattice.for_each_cell([=](CellIndex cell, Site site) { sites[site] = cells[cell] & allowed; });
  }
  return grid;
}

Terrain::Terrain(const Scenario& scenario, const Lattice& lattice, const std::vector<Route>& routes,
                 const Cells& shut_cells, FieldCache& cache)
    : distances(Grid<std::uint32_t>::of_sites(lattice, routes.size())) {
  const Rules& rules = scenario.rules;
  std::optional<FloorPlan> changed_plan;
  if (!shut_cells.empty()) changed_plan = walled_up(*scenario.plan, shut_cells);
  const FloorPlan& plan = changed_plan ? *changed_plan : *scenario.plan;

  passable = passable_grid(plan, lattice, rules.neighbours, rules.corner_cutting);
  if (rules.wall_following && rules.neighbours == 8) allow_wall_following(plan, lattice, passable);
  if (trace_in_use(rules) != TraceKind::none) trace = lay_out_trace(plan, lattice, rules);
  if (uses_sight(rules)) {
    edge_sight = sight_grid(plan, lattice, passable, rules, 0);
    if (rules.neighbours == 8) diagonal_sight = sight_grid(plan, lattice, passable, rules, 4);
  }

  if (!shut_cells.empty()) shut = ByteGrid::of_sites(lattice);
  for (const CellIndex cell : shut_cells) {
    shut[lattice.site_of(cell)] = 1;
    passable[lattice.site_of(cell)] = scenario.plan->passable[cell] & edge_directions;
  }

  if (rules.k_w != 0) steepest = ByteGrid::of_sites(lattice, routes.size());
  std::uint32_t* layer = distances.data();
  for (const Route& route : routes) {
    if (route.heading != 0) {
      lay_slope(lattice, route.heading, layer);
    } else {
      const auto field = cache.get(scenario.plan, scenario.field, route.goal, shut_cells);
      lattice.for_each_cell([=, cells = field->distance.data()](CellIndex cell, Site site) {
        layer[site] = cells[cell];
      });
      slope_out_of(shut_cells, lattice, passable, layer);
      lattice.fill_ghosts(layer);
    }
    if (!steepest.empty())
      mark_steepest(lattice, passable, layer, &steepest[layer - distances.data()]);
    layer += lattice.sites();
  }
}

}  // namespace throng
