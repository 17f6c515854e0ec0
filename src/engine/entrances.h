#pragma once

#include <vector>

#include "engine/clock.h"
#include "engine/goals.h"
#include "engine/run_state.h"

namespace throng {

/// Brings people in: those who are there at the start, and those who arrive later.
class Entrances {
 public:
  Entrances(RunState& run, Clock& clock, Goals& goals, bool list_entries);

  void place_at_start();
  /// Admits those who arrive at the end of this step.
  void admit_arrivals();
  /// Whether anyone is still to arrive.
  [[nodiscard]] bool expects_more() const {
    return run_.step < last_arrival_ || run_.tally.waiting_outside > 0;
  }

 private:
  /// Places people on uniformly drawn cells of the crowd's area that are `free`. Returns how many.
  template <class Free>
  std::int64_t scatter(int crowd, std::int64_t count, Free free);
  void enter(Site site, int crowd);
  void add_person(Site site, int crowd);

  RunState& run_;
  Clock& clock_;
  Goals& goals_;
  const bool list_entries_;
  std::vector<int> placing_order_;
  Step last_arrival_ = 0;
  std::vector<std::int64_t> outside_;
  std::vector<Site> free_sites_;
};

}  // namespace throng
