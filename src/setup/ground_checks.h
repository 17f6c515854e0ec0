#pragma once

#include <optional>
#include <string>
#include <utility>

#include "setup/places.h"

namespace throng {

/// The checks of a point that walk over its grid. Answers are remembered, so that the points which
/// share a plan pay once.
class GroundChecks {
 public:
  explicit GroundChecks(CancellationCheck cancellation) : cancellation_(std::move(cancellation)) {}

  /// Throws InputError unless everyone fits, has a route and has a static field to follow.
  void check(const Place& place, const PointSettings& settings, const Scenario& scenario);

  /// A cell in which the static field of a scenario that passed `check` traps people.
  std::optional<CellIndex> trap(const Place& place, const PointSettings& settings,
                                const Scenario& scenario);

 private:
  void check_head_counts(const Place& place, const PointSettings& settings,
                         const Scenario& scenario);
  void check_route(const Place& place, const Crowd& crowd, const Cells& goal, const Cells& shut,
                   const std::string& goal_name);

  static constexpr std::size_t budget = std::size_t{16} << 20;
  CancellationCheck cancellation_;
  SharedCache<std::int64_t> overlaps_{budget, 1};
  SharedCache<std::shared_ptr<const Cells>> stranded_{budget, 4};
  SharedCache<std::optional<CellIndex>> traps_{budget, 1};
};

}  // namespace throng
