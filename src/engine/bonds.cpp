#include "engine/bonds.h"

#include <cstring>

namespace throng {

Bonds::Bonds(RunState& run, Clock& clock) : run_(run), clock_(clock) {
  if (run.rules.occupied == Occupied::bond) towards_ = ByteGrid::of_sites(run.lattice);
}

inline unsigned Bonds::bonded_to(Site site) const {
  const Lattice& lattice = run_.lattice;
  if (lattice.ghosts > 0) {
    unsigned bonds = 0;
    for_each_direction(run_.scenario.plan->passable[lattice.cell_of(site)], [&](int direction) {
      bonds |= towards_[lattice.neighbour(site, direction)] & 1U << (direction ^ 1);
    });
    return bonds;
  }
  // Each row of three is masked with the directions that point from it to the middle.
  const auto row = [&](int offset, std::uint32_t inwards) {
    std::uint32_t bytes = 0;
    std::memcpy(&bytes, &towards_[site + offset - 1], sizeof(bytes));
    return bytes & inwards;
  };
  const std::uint32_t bonds =
      row(-lattice.stride, 0x400410) | row(0, 0x020001) | row(lattice.stride, 0x200880);
  return (bonds | bonds >> 8 | bonds >> 16) & 0xFF;
}

void Bonds::fill(Site vacated) {
  const std::uint32_t friction = chance_threshold(run_.rules.friction);
  for (unsigned bonds = bonded_to(vacated); bonds != 0; bonds = bonded_to(vacated)) {
    std::array<Move, direction_count> claims;
    std::uint32_t count = 0;
    for_each_direction(bonds, [&](int direction) {
      const Site site = run_.lattice.neighbour(vacated, direction ^ 1);
      towards_[site] = 0;
      claims[count] = {site, vacated, direction};
      // Since the bond was made, a door may have shut or the follower may have stopped to look.
      count += (run_.terrain->passable[site] >> direction & 1U) &
               static_cast<unsigned>((run_.person_at(site).holds & ~held_by_clock) == 0);
    });
    if (count == 0 || run_.state[vacated] != 0) return;

    std::uint32_t winner = 0;
    if (count > 1) {
      ++run_.tally.contests;
      RandomStream random = run_.draws.stream(Purpose::follow, run_.tick, vacated);
      winner = random.word() / 2 < friction ? count : random.below(count);
      for (std::uint32_t i = 0; run_.layout.clocked && i < count; ++i) {
        if (i != winner) clock_.restart(run_.slots[claims[i].from]);
      }
      if (winner == count) return;
    }
    vacated = claims[winner].from;
    run_.move_late(claims[winner]);
    ++run_.tally.follows;
  }
}

void Bonds::follow() {
  // An onlooker can edge inwards with a bond left from before.
  if (run_.rules.inward) run_.for_each_move([&](Move move) { towards_[move.from] = 0; });
  // Listing the sites first spares a mispredicted branch for each.
  wanted_.resize(std::max(wanted_.size(), run_.move_count()));
  std::size_t count = 0;
  run_.for_each_move([&](Move move) {
    wanted_[count] = move.from;
    count += static_cast<std::size_t>(bonded_to(move.from) != 0);
  });
  for (std::size_t i = 0; i < count; ++i) fill(wanted_[i]);
  follows_ = run_.late_moves.size();
}

void Bonds::end_tick() {
  const auto drop_all = [&](Site site) {
    towards_[site] = 0;
    for_each_direction(bonded_to(site), [&](int direction) {
      towards_[run_.lattice.neighbour(site, direction ^ 1)] = 0;
    });
  };
  for (std::size_t i = follows_; i < run_.late_moves.size(); ++i) drop_all(run_.late_moves[i].to);
  for (const Departure& departure : run_.departures) drop_all(departure.site);
}

}  // namespace throng
