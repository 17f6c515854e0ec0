#pragma once

#include <vector>

#include "engine/run_state.h"

namespace throng {

/// Xu, Tian and Yong's cost of an exit: distance, plus narrowness, plus the people in front of it.
class ExitChoice {
 public:
  explicit ExitChoice(const RunState& run) : run_(run), costs_(run.layout.exit_options.size()) {}

  void count_crowding();
  /// The route to the cheapest of the crowd's exits. Ties are drawn.
  [[nodiscard]] std::uint32_t route_from(Site site, int crowd) const;

 private:
  const RunState& run_;
  std::vector<std::int64_t> costs_;  ///< apart from the distance, in the static field's units
};

}  // namespace throng
