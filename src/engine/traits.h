#pragma once

#include <algorithm>
#include <array>
#include <optional>
#include <span>

#include "engine/scenario.h"
#include "engine/state/state.h"

// What is drawn for each person. The members of a group share their draws.
namespace throng {

/// An index into the crowd's mix, which must not be empty.
inline std::uint8_t draw_profile(const Crowd& crowd, const Draws& draws, std::uint32_t group) {
  double left = draws.stream(Purpose::profile, 0, group).uniform();
  std::size_t drawn = 0;
  for (std::size_t index = 0; index < crowd.mix.size() && left >= 0; ++index) {
    if (crowd.mix[index].share > 0) drawn = index;
    left -= crowd.mix[index].share;
  }
  return static_cast<std::uint8_t>(drawn);
}

/// The values of some people who have just entered, in the units of `Traits`. They are drawn then
/// and not earlier, since a run can be reseeded.
struct DrawnTraits {
  using Column = std::array<double, 64>;

  /// Takes those from the front of `slots` who share a crowd and a profile, as many as fit.
  DrawnTraits(const Scenario& scenario, const State& state, std::span<const Slot> slots) {
    const Person& first = state.people[slots.front()];
    for (; count < std::min(slots.size(), speed.size()); ++count) {
      const Person& person = state.people[slots[count]];
      if (person.crowd != first.crowd || person.profile != first.profile) break;
      RandomStream random = state.draws.stream(Purpose::clock, 0, person.group);
      // One rank serves all three, so that a fast walker is also fast on stairs.
      speed[count] = speed_up[count] = speed_down[count] = random.uniform();
      delay[count] = random.uniform();
      phase[count] = random.uniform();
    }
    const auto draw = [&](const std::optional<Distribution>& from, Column& ranks,
                          double otherwise) {
      if (from) return from->quantiles({ranks.data(), count});
      std::fill_n(ranks.begin(), count, otherwise);
    };
    const Traits& traits = scenario.crowds[first.crowd].traits_of(first.profile);
    draw(traits.speed, speed, 1);
    draw(traits.speed_up, speed_up, 0);
    draw(traits.speed_down, speed_down, 0);
    draw(traits.delay, delay, 0);
    has_delay = traits.delay.has_value();
  }

  std::size_t count = 0;
  bool has_delay = false;
  Column speed;
  Column speed_up;    ///< 0 for those who have none of their own
  Column speed_down;  ///< likewise
  Column delay;
  Column phase;  ///< uniform
};

}  // namespace throng
