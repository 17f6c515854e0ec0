#pragma once

#include "engine/layout/diffusion.h"
#include "engine/parts/part.h"

namespace throng {

/// The dynamic floor field as particles, each of which may vanish or hop once in a step.
class ParticleTrace : public Part {
 public:
  struct Ground {
    ByteGrid hops;  ///< the directions in which particles can hop
  };

  struct Own {
    const Ground* ground = nullptr;
    std::vector<std::uint32_t> sites;  ///< of each particle; `State::trace` counts them
    Scratch<std::vector<std::uint32_t>> ranks, decay_words, hop_words;
  };

  static bool is_used(const Scenario& scenario) {
    return scenario.trace_in_use() == TraceKind::particles;
  }

  static void declare(const Scenario& scenario, Needs& needs) {
    needs.trace = true;
    needs.all_claims |= scenario.rules.deposit_after_relaxing;
    needs.run_bytes_per_cell += 4;
    needs.terrain_bytes_per_cell += 1;
  }

  ParticleTrace(const Scenario& scenario, Layout& /*layout*/)
      : decay_(chance_threshold(scenario.rules.decay)),
        diffusion_(chance_threshold(scenario.rules.diffusion)),
        deposit_after_relaxing_(scenario.rules.deposit_after_relaxing),
        exits_hold_particles_(scenario.rules.exits_hold_particles),
        particle_on_leaving_(scenario.rules.particle_on_leaving),
        hop_to_open_cells_(scenario.rules.hop_to_open_cells) {}

  [[nodiscard]] Ground survey(const Terrain& terrain, const Layout& layout) const {
    return {field_links(*terrain.plan, layout.lattice, 4, false, exits_hold_particles_)};
  }

  static void start(Run& /*run*/, Own& own) { own.sites.clear(); }

  void begin_step(Run& run, Own& own) const {
    if (!deposit_after_relaxing_) relax(run, own);
  }

  void after_claims(Run& run, Own& own) const {
    if (deposit_after_relaxing_ && run.is_last_tick_of_step()) relax(run, own);
  }

  static void after_moves(Run& run, Own& own) {
    for (const Move& move : run.work.late_moves) run.state.trace[move.from] += 1;
    std::size_t count = own.sites.size();
    own.sites.resize(count + run.move_count());
    run.for_each_move([&, sites = own.sites.data()](Move move) {
      sites[count++] = static_cast<std::uint32_t>(move.from);
    });
    run.lattice.fill_ghosts(run.state.trace.data());
  }

  void end_tick(Run& run, Own& own) const {
    if (!particle_on_leaving_) return;
    for (const Departure& departure : run.work.departures) {
      if (departure.exit == Departure::removed) continue;
      own.sites.push_back(static_cast<std::uint32_t>(departure.site));
      run.state.trace[departure.site] += 1;
    }
    run.lattice.fill_ghosts(run.state.trace.data());
  }

 private:
  /// Two words for each particle, and empties the counts.
  static void draw_words(Run& run, Own& own) {
    const std::size_t count = own.sites.size();
    for (auto* list : std::array<std::vector<std::uint32_t>*, 4>{
             &own.sites, &own.ranks, &own.decay_words, &own.hop_words}) {
      if (list->size() < count + kernels::max_lanes) list->resize(count + kernels::max_lanes);
    }
    // The particles of a site are alike, so numbering them by site makes their order irrelevant.
    float* counts = run.state.trace.data();
    const std::uint32_t* sites = own.sites.data();
    for (std::size_t i = 0; i < count; ++i)
      own.ranks[i] = static_cast<std::uint32_t>(counts[sites[i]] -= 1);
    const kernels::SiteKey key = run.state.draws.site_key(Purpose::particles, run.state.step);
    // Each band draws for an equal part of the list, in whole vectors.
    const std::size_t share =
        (count / run.work.bands.size() / kernels::max_lanes + 1) * kernels::max_lanes;
    run.work.sweep.run(0, 0, [&](int, int band, int) {
      const std::size_t first = band * share;
      if (first >= count) return;
      run.kernels.draw(key, sites + first, &own.ranks[first], std::min(share, count - first),
                       &own.decay_words[first], &own.hop_words[first]);
    });
  }

  /// Makes the low two bits of each word one of the open directions, all equally likely.
  static void aim_at_open_cells(Own& own, std::size_t count) {
    for (std::size_t i = 0; i < count; ++i) {
      unsigned open = own.ground->hops[own.sites[i]];
      if (open == 0) continue;
      // The high bits of the two words decide on decay and on hopping.
      const std::uint32_t low_bits = (own.decay_words[i] & 0xFF) << 8 | (own.hop_words[i] & 0xFF);
      for (std::uint32_t skipped = low_bits * std::popcount(open) >> 16; skipped > 0; --skipped)
        open &= open - 1;
      own.hop_words[i] = (own.hop_words[i] & ~3U) | std::countr_zero(open);
    }
  }

  void relax(Run& run, Own& own) const {
    const std::size_t count = own.sites.size();
    draw_words(run, own);
    if (hop_to_open_cells_) aim_at_open_cells(own, count);

    const Lattice& lattice = run.lattice;
    const std::uint8_t* links = own.ground->hops.data();
    const std::uint32_t decay = decay_;
    const std::uint32_t diffusion = diffusion_;
    std::uint32_t* sites = own.sites.data();
    std::size_t kept = 0;
    for (std::size_t i = 0; i < count; ++i) {
      const std::uint32_t direction = own.hop_words[i] % 4;
      const std::uint32_t hops = static_cast<std::uint32_t>(own.hop_words[i] / 4 * 2 < diffusion) &
                                 links[sites[i]] >> direction;
      sites[kept] = sites[i] + hops * static_cast<std::uint32_t>(lattice.offsets[direction]);
      kept += static_cast<std::size_t>(own.decay_words[i] / 2 >= decay);
    }
    own.sites.resize(kept);
    float* counts = run.state.trace.data();
    for (std::uint32_t& site : own.sites) {
      site = static_cast<std::uint32_t>(lattice.wrap(static_cast<Site>(site)));
      counts[site] += 1;
    }
    lattice.fill_ghosts(counts);
  }

  std::uint32_t decay_;
  std::uint32_t diffusion_;
  bool deposit_after_relaxing_;
  bool exits_hold_particles_;
  bool particle_on_leaving_;
  bool hop_to_open_cells_;
};

}  // namespace throng
