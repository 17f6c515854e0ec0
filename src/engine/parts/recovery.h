#pragma once

#include <bit>

#include "base/open_list.h"
#include "engine/parts/part.h"

namespace throng {

/// Keeps a vacated site closed for `recovery_ticks`, and for longer after a move past a wall.
class Recovery : public Part {
 public:
  struct Own {
    std::vector<OpenList<Site>> closed;  ///< a ring, by the tick at whose end they open
  };

  static bool is_used(const Scenario& scenario) { return scenario.rules.recovery_ticks > 0; }

  static void declare(const Scenario& /*scenario*/, Needs& needs) { needs.closed_cells = true; }

  Recovery(const Scenario& scenario, Layout& /*layout*/)
      : ticks_(scenario.rules.recovery_ticks),
        wall_ticks_(scenario.rules.wall_recovery_ticks),
        ring_size_(std::bit_ceil(static_cast<std::size_t>(ticks_ + wall_ticks_) + 1)) {}

  void start(Run& /*run*/, Own& own) const {
    own.closed.resize(ring_size_);
    for (auto& sites : own.closed) sites.clear();
  }

  /// Closes the sites vacated in this tick, and opens those whose time is up.
  void end_tick(Run& run, Own& own) const {
    const auto closed_for = [&](int ticks) -> OpenList<Site>& {
      return own.closed[(run.state.tick + ticks) & (ring_size_ - 1)];
    };
    std::uint8_t* cells = run.state.cells.data();
    const std::uint8_t* passable = run.terrain().passable.data();
    const std::size_t most = run.move_count() + run.work.departures.size() + 1;
    Site* usual = closed_for(ticks_).room_for(most);
    Site* longer = wall_ticks_ > 0 ? closed_for(ticks_ + wall_ticks_).room_for(most) : nullptr;
    const auto close = [&](Site site, bool for_longer) {
      if ((cells[site] & state_occupied) != 0) return;
      cells[site] |= state_recovering;
      *usual = site;
      if (longer == nullptr) return void(++usual);
      *longer = site;
      usual += static_cast<std::ptrdiff_t>(!for_longer);
      longer += static_cast<std::ptrdiff_t>(for_longer);
    };
    run.for_each_move([&](Move move) { close(move.from, passes_wall(passable, move)); });
    for (const Departure& departure : run.work.departures) close(departure.site, false);
    closed_for(ticks_).end_at(usual);
    if (longer != nullptr) closed_for(ticks_ + wall_ticks_).end_at(longer);

    OpenList<Site>& oldest = closed_for(0);
    for (const Site site : oldest) cells[site] &= static_cast<std::uint8_t>(~state_recovering);
    oldest.clear();
  }

 private:
  /// Whether a wall bars one of the two ways round a diagonal move.
  static bool passes_wall(const std::uint8_t* passable, Move move) {
    // The edge directions that make up each diagonal.
    static constexpr std::array<std::uint8_t, direction_count> sides{0, 0, 0, 0, 5, 10, 6, 9};
    return ((sides[move.direction] & ~passable[move.from]) |
            (sides[move.direction ^ 1] & ~passable[move.to])) != 0;
  }

  int ticks_;
  int wall_ticks_;
  std::size_t ring_size_;  ///< a power of two, since a division would show in a thin crowd
};

}  // namespace throng
