#pragma once

#include <array>
#include <vector>

#include "engine/run_state.h"

namespace throng {

/// Keeps a vacated site closed for `recovery_ticks`, and for longer after a move past a wall.
class Recovery {
 public:
  explicit Recovery(RunState& run)
      : run_(run), closed_(run.rules.recovery_ticks + run.rules.wall_recovery_ticks + 1) {}

  void reset() {
    for (auto& sites : closed_) sites.clear();
  }

  /// Opens the sites whose time is up, and closes those vacated in this tick.
  void end_tick() {
    const Tick usual_end = run_.tick + run_.rules.recovery_ticks;
    std::vector<Site>& usual = closed_until(usual_end);
    std::vector<Site>& longer = closed_until(usual_end + run_.rules.wall_recovery_ticks);
    const auto close = [&](Site site, std::vector<Site>& closed) {
      if ((run_.state[site] & state_occupied) != 0) return;
      run_.state[site] |= state_recovering;
      closed.push_back(site);
    };
    run_.for_each_move([&](Move move) { close(move.from, passes_wall(move) ? longer : usual); });
    for (const Departure& departure : run_.departures) close(departure.site, usual);

    std::vector<Site>& oldest = closed_until(run_.tick);
    for (const Site site : oldest) run_.state[site] &= static_cast<std::uint8_t>(~state_recovering);
    oldest.clear();
  }

 private:
  /// Whether a wall bars one of the two ways round a diagonal move.
  [[nodiscard]] bool passes_wall(Move move) const {
    // The edge directions that make up each diagonal.
    static constexpr std::array<std::uint8_t, direction_count> sides{0, 0, 0, 0, 5, 10, 6, 9};
    const ByteGrid& passable = run_.terrain->passable;
    return ((sides[move.direction] & ~passable[move.from]) |
            (sides[move.direction ^ 1] & ~passable[move.to])) != 0;
  }

  std::vector<Site>& closed_until(Tick tick) { return closed_[tick % std::ssize(closed_)]; }

  RunState& run_;
  std::vector<std::vector<Site>> closed_;  ///< a ring, by the tick at whose end they open
};

}  // namespace throng
