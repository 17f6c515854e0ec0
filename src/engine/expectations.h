#pragma once

#include "engine/run_state.h"

namespace throng {

/// Movement prediction: how many people are expected to enter each site (Hrabák et al. 2012).
class Expectations {
 public:
  explicit Expectations(RunState& run) : run_(run) {
    if (run.rules.predicted_aversion > 0) counts_ = ByteGrid::of_sites(run.lattice);
  }
  void reset() { counts_.fill(0); }

  /// Null if nobody minds.
  [[nodiscard]] const std::uint8_t* counts() const { return counts_.data(); }

  /// The direction in which only `person` is expected, as a bit, or 0.
  [[nodiscard]] std::uint32_t own_direction(const Person& person) const {
    return static_cast<std::uint32_t>(counts_[person.expected] == 1) << (heading_of(person) & 7);
  }

  void end_tick() {
    if (run_.rules.prediction == Prediction::last_choice) {
      for (Person& person : run_.people) update(person);
    } else {
      run_.for_each_move([&](Move move) { update(run_.person_at(move.to)); });
      for (const Departure& departure : run_.departures) update(run_.people[departure.slot]);
    }
    run_.lattice.fill_ghosts(counts_.data());
  }

 private:
  static constexpr Site nowhere = Person::nowhere;
  [[nodiscard]] int heading_of(const Person& person) const {
    return run_.rules.prediction == Prediction::last_choice ? person.last_choice : person.last_move;
  }

  void update(Person& person) {
    const int heading = heading_of(person);
    const bool expected = person.inside && heading != Person::no_direction &&
                          (run_.terrain->passable[person.site] >> heading & 1U) != 0;
    const Site before = person.expected;
    const Site after = expected ? run_.lattice.neighbour(person.site, heading) : nowhere;
    person.expected = after;
    counts_[before] -= static_cast<std::uint8_t>(before != nowhere);
    counts_[after] += static_cast<std::uint8_t>(expected);
  }

  RunState& run_;
  ByteGrid counts_;
};

}  // namespace throng
