#pragma once

#include <vector>

#include "engine/run_state.h"

namespace throng {

/// What happens to those who reach a waypoint or one of their exits.
class Goals {
 public:
  explicit Goals(RunState& run) : run_(run) {}
  void reset() { at_exit_.clear(); }

  /// Someone has just moved to `site`, or has been placed there.
  void arrive(Site site);
  /// Handles this tick's arrivals, and removes all whose time to leave has come.
  void end_tick();

 private:
  struct Leaver {
    Site site;
    Tick leaves;
  };

  void remove(Site site);

  RunState& run_;
  std::vector<Leaver> at_exit_;
};

}  // namespace throng
