#include "engine/layout/diffusion.h"

#include <bit>
#include <cmath>
#include <functional>
#include <limits>
#include <span>
#include <string>
#include <unordered_map>

#include "engine/layout/terrain.h"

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

ByteGrid links_to(const ByteGrid& around, ByteGrid passable, const Lattice& lattice) {
  std::transform(passable.data(), passable.data() + lattice.sites(), around.data(), passable.data(),
                 std::bit_and());
  return passable;
}

}  // namespace

ByteGrid field_links(const FloorPlan& plan, const Lattice& lattice, int neighbours, bool cutting,
                     bool on_exits) {
  const ByteGrid around =
      holders_around(trace_holders(plan, lattice, on_exits), lattice, neighbours);
  return links_to(around, passable_grid(plan, lattice, neighbours, cutting), lattice);
}

Diffusion::Diffusion(const FloorPlan& plan, const Lattice& lattice, const Parameters& parameters)
    : offsets_(lattice.offsets), diagonals_(parameters.neighbours == 8) {
  const int neighbours = parameters.neighbours;
  const ByteGrid holds = trace_holders(plan, lattice, !parameters.walls_absorb);
  const ByteGrid around = holders_around(holds, lattice, neighbours);
  const ByteGrid links = links_to(
      around, passable_grid(plan, lattice, neighbours, parameters.corner_cutting), lattice);

  const double survival = 1 - parameters.decay / parameters.passes();
  const double spread = parameters.update == TraceUpdate::product
                            ? survival * parameters.diffusion / neighbours
                            : parameters.diffusion / parameters.passes();
  std::array<float, direction_count + 1> keep_with_links{};
  for (int count = 0; count <= neighbours; ++count) {
    keep_with_links[count] =
        static_cast<float>(survival - spread * (parameters.walls_absorb ? neighbours : count));
  }
  spread_ = static_cast<float>(spread);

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
        screened_.push_back({site, links[site], keep_with_links[count]});
      }
    }
    const auto [entry, added] = known.try_emplace(link_counts, keeps_.size());
    keeps_of_span_.push_back(entry->second);
    if (!added) continue;
    std::transform(link_counts.begin(), link_counts.end(), keeps_.emplace_back().of_site.begin(),
                   [&](char count) {
                     return count == no_trace ? std::numeric_limits<float>::quiet_NaN()
                                              : keep_with_links[static_cast<unsigned char>(count)];
                   });
  }
}

void Diffusion::relax(const kernels::Kernels& kernels, Layer from, Layer to,
                      kernels::SpanRange spans) const {
  const kernels::RelaxJob job{.from = from.values,
                              .to = to.values,
                              .from_live = from.live,
                              .to_live = to.live,
                              .stride = offsets_[2],
                              .spread = spread_,
                              .keeps = keeps_.data(),
                              .keeps_of_span = keeps_of_span_.data()};
  (diagonals_ ? kernels.relax_8 : kernels.relax_4)(job, spans);
  if (!screened_.empty()) relax_screened(job, spans);
}

void Diffusion::relax_screened(const kernels::RelaxJob& job, kernels::SpanRange spans) const {
  const auto first_in = [&](int span) {
    return std::partition_point(screened_.begin(), screened_.end(), [&](const Screened& screened) {
      return span_of(screened.site) < span;
    });
  };
  for (const Screened& screened :
       std::span(first_in(spans.first), first_in(spans.first + spans.count))) {
    const Site site = screened.site;
    const auto from = [&](int direction) {
      return (screened.linked >> direction & 1U) != 0 ? job.from[site + offsets_[direction]] : 0.0F;
    };
    const auto pair = [&](int direction) { return from(direction) + from(direction + 1); };
    const float around = (pair(0) + pair(2)) + (pair(4) + pair(6));
    const float value = screened.keep * job.from[site] + job.spread * around;
    job.to[site] = std::abs(value) > kernels::trace_cutoff ? value : 0;
    if (job.to[site] != 0) job.to_live[span_of(site)] = 1;
  }
}

}  // namespace throng
