#include "engine/head_on.h"

#include <tuple>

namespace throng {

bool HeadOn::stayed(Site site) const {
  return (run_.state[site] & (state_ready | state_incident)) == state_ready &&
         run_.person_at(site).moved_at != run_.tick;
}

bool HeadOn::gains(const Person& person, int direction) const {
  const std::uint32_t* here = &run_.terrain->distances[run_.place(person.route, person.site)];
  return (run_.terrain->passable[person.site] >> direction & 1U) != 0 &&
         static_cast<std::int32_t>(*here - here[run_.lattice.offsets[direction]]) > 0;
}

void HeadOn::swap() {
  if (run_.layout.one_route) return;  // then only one of two neighbours can be nearer to the goal
  constexpr unsigned one_of_each_opposite_pair = 0x55;
  const std::uint32_t threshold = chance_threshold(run_.rules.swap_probability);
  pairs_.clear();
  for (const Person& person : run_.people) {
    if (!person.inside || !stayed(person.site)) continue;
    RandomStream random = run_.draws.stream(Purpose::head_on, run_.tick, person.site);
    for_each_direction(
        run_.terrain->passable[person.site] & one_of_each_opposite_pair, [&](int direction) {
          const Site site = run_.lattice.neighbour(person.site, direction);
          if (gains(person, direction) && stayed(site) &&
              gains(run_.person_at(site), direction ^ 1) && random.word() / 2 < threshold) {
            pairs_.push_back({random.word(), person.site, direction});
          }
        });
  }
  std::sort(pairs_.begin(), pairs_.end(), [](const Pair& one, const Pair& other) {
    return std::tie(one.turn, one.site, one.direction) <
           std::tie(other.turn, other.site, other.direction);
  });
  for (const Pair& pair : pairs_) {
    if (stayed(pair.site) && stayed(run_.lattice.neighbour(pair.site, pair.direction))) {
      run_.swap_late(pair.site, pair.direction);
    }
  }
}

}  // namespace throng
