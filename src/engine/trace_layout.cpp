#include "engine/trace_layout.h"

#include <bit>
#include <functional>
#include <limits>
#include <string>
#include <unordered_map>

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
  std::array<float, direction_count + 1> keep_with_links{};
  for (int count = 0; count <= neighbours; ++count) {
    keep_with_links[count] =
        static_cast<float>(survival - spread * (rules.walls_absorb_trace ? neighbours : count));
  }
  layout.spread = static_cast<float>(spread);

  // Spans with the same links, as all those in open floor have, share their keeps.
  constexpr char no_trace = -1;
  std::unordered_map<std::string, std::uint32_t> known;
  std::string link_counts(kernels::span_sites, no_trace);
  for (Site first = 0; first < lattice.sites(); first += kernels::span_sites) {
    for (int i = 0; i < kernels::span_sites; ++i) {
      const Site site = first + i;
      const int count = std::popcount(links[site]);
      link_counts[i] = holds[site] != 0 ? static_cast<char>(count) : no_trace;
      if (holds[site] != 0 && links[site] != around[site] && lattice.wrap(site) == site) {
        layout.screened.push_back({site, links[site], keep_with_links[count]});
      }
    }
    const auto [entry, added] = known.try_emplace(link_counts, layout.keeps.size());
    layout.keeps_of_span.push_back(entry->second);
    if (!added) continue;
    std::transform(link_counts.begin(), link_counts.end(),
                   layout.keeps.emplace_back().of_site.begin(), [&](char count) {
                     return count == no_trace ? std::numeric_limits<float>::quiet_NaN()
                                              : keep_with_links[static_cast<unsigned char>(count)];
                   });
  }
  return layout;
}

}  // namespace throng
