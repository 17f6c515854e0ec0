#pragma once

#include "engine/parts/part.h"

namespace throng {

/// People avoid the sites that others are expected to enter (Hrabák et al. 2012).
class MovementPrediction : public Part {
  static constexpr Site nowhere = -1;

  struct Expectation {
    Site site = nowhere;  ///< the one that others expect this person to enter
    std::int8_t last_choice = Person::no_direction;
  };

 public:
  struct Own {
    ByteGrid counts;  ///< how many people are expected to enter each site
    PerPerson<Expectation> of_person;
  };

  static bool is_used(const Scenario& scenario) { return scenario.rules.predicted_aversion > 0; }

  static void declare(const Scenario& scenario, Needs& needs) {
    needs.people = true;
    needs.boxed_in_choose |= scenario.rules.occupied == Occupied::wait &&
                             scenario.rules.prediction == Prediction::last_choice;
    needs.run_bytes_per_cell += 1;
  }

  MovementPrediction(const Scenario& scenario, Layout& /*layout*/)
      : aversion_(scenario.rules.predicted_aversion),
        by_choice_(scenario.rules.prediction == Prediction::last_choice),
        inverted_(scenario.rules.prediction == Prediction::printed ? 0xFF : 0) {}

  static void start(Run& run, Own& own) { own.counts.reset(run.lattice); }
  static void welcome(Run& /*run*/, Own& own, Slot slot) { own.of_person.give(slot, {}); }

  void add_terms(Run& run, Own& own, Choosers& choosers) const {
    std::uint32_t* directions = choosers.directions.data();
    run.kernels.find_flagged(choosers.batch, own.counts.data(), 0xFF, run.terrain().passable.data(),
                             directions);
    for (std::size_t i = 0, count = choosers.size(); i < count; ++i) {
      // Nobody avoids a site where they alone are expected.
      const Slot slot = run.slot_at(choosers.site(i));
      const std::uint32_t alone =
          static_cast<std::uint32_t>(own.counts[own.of_person[slot].site] == 1)
          << (heading_of(run, own, slot) & 7);
      directions[i] = (directions[i] & ~alone) ^ inverted_;
    }
    aversion_.add(run, choosers, directions);
  }

  void note_choice(Run& run, Own& own, Choosers& choosers) const {
    for (std::size_t i = 0; by_choice_ && i < choosers.size(); ++i) {
      if (choosers.batch.chosen[i] == 0) continue;
      own.of_person[run.slot_at(choosers.site(i))].last_choice =
          static_cast<std::int8_t>(std::countr_zero(choosers.batch.chosen[i]));
    }
  }

  void end_tick(Run& run, Own& own) const {
    if (by_choice_) {
      for (Slot slot = 0; slot < run.state.people.size(); ++slot) update(run, own, slot);
    } else {
      run.for_each_move([&](Move move) { update(run, own, run.slot_at(move.to)); });
      for (const Departure& departure : run.work.departures) update(run, own, departure.slot);
    }
    run.lattice.fill_ghosts(own.counts.data());
  }

 private:
  [[nodiscard]] int heading_of(const Run& run, const Own& own, Slot slot) const {
    return by_choice_ ? own.of_person[slot].last_choice : run.state.people[slot].last_move;
  }

  void update(const Run& run, Own& own, Slot slot) const {
    const Person& person = run.state.people[slot];
    const int heading = heading_of(run, own, slot);
    const bool expected = person.inside && heading != Person::no_direction &&
                          has_direction(run.terrain().passable[person.site], heading);
    const Site after = expected ? run.lattice.neighbour(person.site, heading) : nowhere;
    const Site before = std::exchange(own.of_person[slot].site, after);
    own.counts[before] -= static_cast<std::uint8_t>(before != nowhere);
    own.counts[after] += static_cast<std::uint8_t>(expected);
  }

  Aversion aversion_;
  bool by_choice_;
  std::uint32_t inverted_;
};

}  // namespace throng
