#include "engine/bonds.h"

namespace throng {

Bonds::Bonds(RunState& run, Clock& clock) : run_(run), clock_(clock) {
  if (run.rules.occupied == Occupied::bond) towards_ = ByteGrid::of_sites(run.lattice);
}

unsigned Bonds::loosen(Site site) {
  const Lattice& lattice = run_.lattice;
  unsigned followers = 0;
  for (int direction = 0; direction < direction_count; ++direction) {
    const Site there =
        lattice.ghosts == 0 ? site + lattice.offsets[direction]
        : (run_.scenario.plan->passable[lattice.cell_of(site)] >> direction & 1U) != 0
            ? lattice.neighbour(site, direction)
            : site;
    followers |= (towards_[there] >> (direction ^ 1) & 1U) << direction;
  }
  for_each_direction(followers,
                     [&](int direction) { towards_[lattice.neighbour(site, direction)] = 0; });
  return followers;
}

void Bonds::fill(Site vacated) {
  const std::uint32_t friction = chance_threshold(run_.rules.friction);
  for (unsigned bonded = loosen(vacated); bonded != 0; bonded = loosen(vacated)) {
    std::array<int, direction_count> claimants{};
    std::uint32_t count = 0;
    for_each_direction(bonded, [&](int direction) {
      const Site site = run_.lattice.neighbour(vacated, direction);
      // Since the bond was made, a door may have shut or the follower may have stopped to look.
      if ((run_.terrain->passable[site] >> (direction ^ 1) & 1U) != 0 &&
          (run_.person_at(site).holds & ~held_by_clock) == 0) {
        claimants[count++] = direction;
      }
    });
    if (count == 0 || run_.state[vacated] != 0) return;

    std::uint32_t winner = 0;
    if (count > 1) {
      ++run_.tally.contests;
      RandomStream random = run_.draws.stream(Purpose::follow, run_.tick, vacated);
      winner = random.word() / 2 < friction ? count : random.below(count);
      for (std::uint32_t i = 0; run_.layout.clocked && i < count; ++i) {
        if (i != winner) clock_.restart(run_.slots[run_.lattice.neighbour(vacated, claimants[i])]);
      }
      if (winner == count) return;
    }
    vacated = run_.lattice.neighbour(vacated, claimants[winner]);
    run_.move_late(vacated, claimants[winner] ^ 1);
    ++run_.tally.follows;
  }
}

void Bonds::follow() {
  // An onlooker can edge inwards with a bond left from before.
  if (run_.rules.inward) run_.for_each_move([&](Move move) { towards_[move.from] = 0; });
  for (const Band& band : run_.bands) {
    for (std::size_t i = 0; i < band.moves.count; ++i)
      fill(static_cast<Site>(band.moves.origin[i] / 8));
  }
  follows_ = run_.late_moves.size();
}

void Bonds::end_tick() {
  const auto drop_all = [&](Site site) {
    towards_[site] = 0;
    loosen(site);
  };
  for (std::size_t i = follows_; i < run_.late_moves.size(); ++i) drop_all(run_.late_moves[i].to);
  for (const Departure& departure : run_.departures) drop_all(departure.site);
}

}  // namespace throng
