#pragma once

#include <algorithm>
#include <cstddef>
#include <optional>
#include <vector>

#include "ensemble/stopwatch.h"

namespace throng {

/// Finds the rank that rank 0 waits for in vain. Launchers end a job when one of its processes
/// dies, but not when its machine freezes.
class SilenceWatch {
 public:
  struct Lost {
    int rank;
    double seconds;  ///< the limit that it has passed
  };

  SilenceWatch(int ranks, double limit)
      : limit_(limit), silent_seconds_(static_cast<std::size_t>(ranks)) {}

  /// Counts the rank's silence from now if it is `awaited`, and otherwise not at all.
  void reset(int rank, bool awaited) {
    silent_seconds_.at(rank) = awaited ? std::optional(0.0) : std::nullopt;
  }

  /// To be called often. A job that is `ending` waits less: whoever asked it to stop is about to
  /// kill it, perhaps because that very rank has died.
  std::optional<Lost> check(bool ending) {
    // Time is counted in ticks, since a job that was suspended as a whole has lost nobody.
    const double tick = std::min(1.0, limit_ / 10);
    if (!since_tick_.lap(tick)) return {};
    const double limit = ending ? std::min(limit_, 10.0) : limit_;
    for (int rank = 0; rank < std::ssize(silent_seconds_); ++rank) {
      std::optional<double>& seconds = silent_seconds_[rank];
      if (!seconds) continue;
      *seconds += tick;
      if (*seconds > limit) return Lost{rank, limit};
    }
    return {};
  }

 private:
  double limit_;
  std::vector<std::optional<double>> silent_seconds_;
  Stopwatch since_tick_;
};

}  // namespace throng
