#pragma once

#include <vector>

#include "engine/run_state.h"

namespace throng {

/// Keeps a vacated site closed for `recovery_ticks`.
class Recovery {
 public:
  explicit Recovery(RunState& run) : run_(run), closed_(run.rules.recovery_ticks + 1) {}

  void reset() {
    for (auto& sites : closed_) sites.clear();
  }

  /// Opens the sites whose time is up, and closes those vacated in this tick.
  void end_tick() {
    std::vector<Site>& vacated = closed_at(run_.tick);
    const auto close = [&](Site site) {
      if ((run_.state[site] & state_occupied) != 0) return;
      run_.state[site] |= state_recovering;
      vacated.push_back(site);
    };
    run_.for_each_move([&](Move move) { close(move.from); });
    for (const Departure& departure : run_.departures) close(departure.site);

    std::vector<Site>& oldest = closed_at(run_.tick + 1);
    for (const Site site : oldest) run_.state[site] &= static_cast<std::uint8_t>(~state_recovering);
    oldest.clear();
  }

 private:
  std::vector<Site>& closed_at(Tick tick) { return closed_[tick % std::ssize(closed_)]; }

  RunState& run_;
  std::vector<std::vector<Site>> closed_;  ///< a ring, by the tick in which they were vacated
};

}  // namespace throng
