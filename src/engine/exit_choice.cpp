#include "engine/exit_choice.h"

#include <cmath>
#include <limits>

namespace throng {

void ExitChoice::count_crowding() {
  const Rules& rules = run_.rules;
  for (std::size_t exit = 0; exit < costs_.size(); ++exit) {
    const ExitOption& option = run_.layout.exit_options[exit];
    int people = 0;
    if (rules.crowding_weight != 0) {
      for (const Site site : option.effect_area)
        people += (run_.state[site] & state_occupied) / state_occupied;
    }
    costs_[exit] = std::llround((option.width_cost + rules.crowding_weight * people) *
                                StaticField::units_per_cell);
  }
}

std::uint32_t ExitChoice::route_from(Site site, int crowd) const {
  const std::vector<int>& exits = run_.scenario.crowds[crowd].exits;
  const std::vector<ExitOption>& options = run_.layout.exit_options;
  constexpr std::int64_t out_of_reach = std::numeric_limits<std::int64_t>::max() / 2;
  const auto cost_of = [&](int exit) {
    const std::uint32_t distance = run_.terrain->distances[run_.place(options[exit].route, site)];
    return distance == StaticField::unreachable ? out_of_reach : distance + costs_[exit];
  };
  std::int64_t least = out_of_reach;
  std::int64_t second = out_of_reach;
  int cheapest = exits.front();
  for (const int exit : exits) {
    const std::int64_t cost = cost_of(exit);
    cheapest = cost < least ? exit : cheapest;
    second = std::min(second, std::max(least, cost));
    least = std::min(least, cost);
  }
  // Equal costs may have been rounded to neighbouring units.
  if (second <= least + 1) {
    RandomStream random = run_.draws.stream(Purpose::exit_tie, run_.tick, site);
    std::uint32_t ties = 0;
    for (const int exit : exits) {
      if (cost_of(exit) <= least + 1 && random.below(++ties) == 0) cheapest = exit;
    }
  }
  return options[cheapest].route;
}

}  // namespace throng
