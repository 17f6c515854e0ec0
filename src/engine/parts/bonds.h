#pragma once

#include <cstring>

#include "base/open_list.h"
#include "engine/parts/part.h"

namespace throng {

/// Who drew an occupied site follows as soon as its occupant moves (Hrabák et al. 2012).
class Bonds : public Part {
 public:
  struct Own {
    ByteGrid towards;  ///< at each bonded person's site, the bit of the blocker's direction
    Scratch<OpenList<Site>> wanted;
    std::size_t follows = 0;  ///< in this tick
  };

  static bool is_used(const Scenario& scenario) {
    return scenario.rules.occupied == Occupied::bond;
  }

  static void declare(const Scenario& /*scenario*/, Needs& needs) {
    needs.people = needs.boxed_in_choose = true;
    needs.run_bytes_per_cell += 1;
  }

  Bonds(const Scenario& scenario, Layout& /*layout*/)
      : friction_(chance_threshold(scenario.rules.friction)) {}

  static void start(Run& run, Own& own) { own.towards.reset(run.lattice); }

  static void note_choice(Run& /*run*/, Own& own, Choosers& choosers) {
    const kernels::Batch& batch = choosers.batch;
    for (std::size_t i = 0; i < batch.count; ++i) {
      own.towards[choosers.site(i)] = static_cast<std::uint8_t>(batch.chosen[i] & batch.taken[i]);
    }
  }

  /// Moves the chains behind this tick's movers.
  void after_moves(Run& run, Own& own) const {
    // Someone who moves without choosing can have a bond left from before.
    if (run.layout.needs.all_claims)
      run.for_each_move([&](Move move) { own.towards[move.from] = 0; });
    // Listing the sites first spares a mispredicted branch for each.
    Site* const wanted = own.wanted.room_for(run.move_count());
    std::size_t count = 0;
    run.for_each_move([&](Move move) {
      wanted[count] = move.from;
      count += static_cast<std::size_t>(bonded_to(run, own, move.from) != 0);
    });
    // Chains that share a meter are no longer independent of their order.
    if (run.scenario.metering) std::sort(wanted, wanted + count);
    for (std::size_t i = 0; i < count; ++i) fill(run, own, wanted[i]);
    own.follows = run.work.late_moves.size();
  }

  /// Drops the bonds of, and to, those who have swapped or left.
  static void end_tick(Run& run, Own& own) {
    const auto drop_all = [&](Site site) {
      own.towards[site] = 0;
      for_each_direction(bonded_to(run, own, site), [&](int direction) {
        own.towards[run.lattice.neighbour(site, direction ^ 1)] = 0;
      });
    };
    for (const Move& swap : std::span(run.work.late_moves).subspan(own.follows)) drop_all(swap.to);
    for (const Departure& departure : run.work.departures) drop_all(departure.site);
  }

 private:
  /// The directions of the bonds that end at `site`.
  static unsigned bonded_to(const Run& run, const Own& own, Site site) {
    const Lattice& lattice = run.lattice;
    if (lattice.has_seams()) {
      unsigned bonds = 0;
      for_each_direction(run.scenario.plan->passable[lattice.cell_of(site)], [&](int direction) {
        bonds |= own.towards[lattice.neighbour(site, direction)] & 1U << (direction ^ 1);
      });
      return bonds;
    }
    // Each row of three is masked with the directions that point from it to the middle.
    const auto row = [&](int offset, std::uint32_t inwards) {
      std::uint32_t bytes = 0;
      std::memcpy(&bytes, &own.towards[site + offset - 1], sizeof(bytes));
      return bytes & inwards;
    };
    const std::uint32_t bonds =
        row(-lattice.stride, 0x400410) | row(0, 0x020001) | row(lattice.stride, 0x200880);
    return (bonds | bonds >> 8 | bonds >> 16) & 0xFF;
  }

  void fill(Run& run, Own& own, Site vacated) const {
    for (unsigned bonds = bonded_to(run, own, vacated); bonds != 0;
         bonds = bonded_to(run, own, vacated)) {
      std::array<Move, direction_count> claims;
      std::uint32_t count = 0;
      for_each_direction(bonds, [&](int direction) {
        const Site site = run.lattice.neighbour(vacated, direction ^ 1);
        own.towards[site] = 0;
        claims[count] = {site, vacated, direction};
        // Since the bond was made, a door may have shut or the follower may have stopped to look.
        count += (run.terrain().passable[site] >> direction & 1U) &
                 static_cast<unsigned>((run.person_at(site).holds & ~held_by_clock) == 0);
      });
      if (count == 0 || run.state.cells[vacated] != 0) return;

      std::uint32_t winner = 0;
      if (count > 1) {
        ++run.state.tally.conflicts;
        RandomStream random = run.state.draws.stream(Purpose::follow, run.state.tick, vacated);
        LateConflict conflict{{claims.data(), count}, friction_};
        run.judge(conflict);
        winner = random.word() / 2 < conflict.friction
                     ? count
                     : random.below(static_cast<std::uint32_t>(conflict.favoured));
        for (std::uint32_t i = 0; i < count; ++i) {
          if (i != winner) run.spend_turn(run.slot_at(claims[i].from), Turn::failed);
        }
        if (winner == count) return;
      }
      if (!run.admits(claims[winner])) return;
      vacated = claims[winner].from;
      run.move_late(claims[winner]);
      ++run.state.tally.follows;
    }
  }

  std::uint32_t friction_;
};

}  // namespace throng
