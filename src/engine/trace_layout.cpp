#include "engine/trace_layout.h"

#include <bit>
#include <functional>
#include <limits>

#include "engine/terrain.h"

namespace throng {
namespace {

/// 0xFF on the sites that can hold trace.
ByteGrid trace_holders(const FloorPlan& plan, const Lattice& lattice, bool on_exits) {
  auto grid = ByteGrid::of_sites(lattice);
  const CellKind other = on_exits ? CellKind::exit : CellKind::floor;
  lattice.for_each_cell(
      [=, kinds = plan.kinds.data(), sites = grid.data()](CellIndex cell, Site site) {
        sites[site] = kinds[cell] == CellKind::floor || kinds[cell] == other ? 0xFF : 0;
      });
  lattice.fill_ghosts(grid.data());
  return grid;
}

/// For each site, the directions in which `holds` is set.
ByteGrid holders_around(const ByteGrid& holds, const Lattice& lattice, int neighbours) {
  auto grid = ByteGrid::of_sites(lattice);
  std::uint8_t* around = grid.data();
  for (int direction = 0; direction < neighbours; ++direction) {
    const std::uint8_t* there = holds.data() + lattice.offsets[direction];
    const auto bit = static_cast<std::uint8_t>(1U << direction);
    for (Site site = 0, end = lattice.sites(); site < end; ++site)
      around[site] |= there[site] & bit;
  }
  return grid;
}

}  // namespace

TraceLayout lay_out_trace(const FloorPlan& plan, const Lattice& lattice, const Rules& rules) {
  const bool particles = rules.trace == TraceKind::particles;
  const int neighbours = particles ? 4 : rules.trace_neighbours;
  const ByteGrid holds = trace_holders(plan, lattice, !particles && !rules.walls_absorb_trace);
  const ByteGrid around = holders_around(holds, lattice, neighbours);
  ByteGrid links = passable_grid(plan, lattice, neighbours, rules.corner_cutting);
  std::transform(links.data(), links.data() + lattice.sites(), around.data(), links.data(),
                 std::bit_and());
  if (particles) return {.hops = std::move(links)};

  TraceLayout layout{.passes = rules.trace_update == TraceUpdate::substep ? 8 : 1};
  const double survival = 1 - rules.decay / layout.passes;
  const double spread = rules.trace_update == TraceUpdate::product
                            ? survival * rules.diffusion / neighbours
                            : rules.diffusion / layout.passes;
  const auto keep_with = [&](std::uint8_t linked) {
    return static_cast<float>(
        survival - spread * (rules.walls_absorb_trace ? neighbours : std::popcount(linked)));
  };
  layout.spread = static_cast<float>(spread);
  layout.keep = keep_with(0);
  const bool uniform = rules.walls_absorb_trace && layout.keep >= 0;
  if (uniform) {
    layout.cutoffs = ByteGrid::of_sites(lattice);
    layout.cutoffs.fill(kernels::cutoff_of_wall);
  } else {
    layout.keeps = Grid<float>::of_sites(lattice);
    layout.keeps.fill(std::numeric_limits<float>::quiet_NaN());
  }
  lattice.for_each_cell([&](CellIndex, Site site) {
    if (holds[site] == 0) return;
    if (links[site] != around[site])
      layout.screened.push_back({site, links[site], keep_with(links[site])});
    if (uniform) {
      layout.cutoffs[site] = kernels::cutoff_of_floor;
    } else {
      layout.keeps[site] = keep_with(links[site]);
    }
  });
  return layout;
}

}  // namespace throng
