#pragma once

#include <vector>

#include "engine/clock.h"
#include "engine/run_state.h"

namespace throng {

/// Who drew an occupied site follows as soon as its occupant moves (Hrabák et al. 2012).
class Bonds {
 public:
  Bonds(RunState& run, Clock& clock);
  void reset() { towards_.fill(0); }

  /// Replaces the bond of whoever is at `site`: `direction_bit` points at the blocker, or is 0.
  void set(Site site, std::uint32_t direction_bit) {
    towards_[site] = static_cast<std::uint8_t>(direction_bit);
  }

  /// Moves the chains behind this tick's movers.
  void follow();
  /// Drops the bonds of, and to, those who have swapped or left.
  void end_tick();

 private:
  /// The directions of the bonds that end at `site`.
  [[nodiscard]] unsigned bonded_to(Site site) const;
  void fill(Site vacated);

  RunState& run_;
  Clock& clock_;
  ByteGrid towards_;
  std::vector<Site> wanted_;
  std::size_t follows_ = 0;  ///< in this tick
};

}  // namespace throng
