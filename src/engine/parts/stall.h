#pragma once

#include "engine/parts/part.h"

namespace throng {

/// Stops a run in which nobody makes progress. People in a gridlock still shuffle to and fro, so a
/// move counts only if it takes someone nearer to their goal than they have been.
class Stall : public Part {
  struct Lag {
    std::int64_t behind = 0;  ///< their best so far, in the static field's units
    std::uint16_t leg = 0;
  };

 public:
  struct Own {
    PerPerson<Lag> lags;
    Step last_progress = 0;
  };

  static bool is_used(const Scenario& scenario) { return scenario.stall_steps != never; }

  static void declare(const Scenario& /*scenario*/, Needs& needs) { needs.people = true; }

  Stall(const Scenario& scenario, Layout& /*layout*/) : stall_steps_(scenario.stall_steps) {}

  static void start(Run& /*run*/, Own& own) { own.last_progress = 0; }

  static void welcome(Run& run, Own& own, Slot slot) {
    own.lags.give(slot, {0, run.state.people[slot].leg});
    own.last_progress = run.state.step;
  }

  static void end_tick(Run& run, Own& own) {
    bool progress = !run.work.departures.empty();
    run.for_each_move([&](Move move) {
      const Person& person = run.person_at(move.to);
      Lag& lag = own.lags[run.slot_at(move.to)];
      lag.behind -= run.gain(person.route, move.from, move.direction);
      if (lag.behind >= 0 && lag.leg == person.leg) return;
      lag = {0, person.leg};
      progress = true;
    });
    if (progress) own.last_progress = run.state.step;
  }

  void end_step(Run& run, Own& own) const {
    State& state = run.state;
    if (run.inside() + state.tally.waiting_outside == 0) own.last_progress = state.step;
    state.stalled = state.step - std::max(own.last_progress, state.waiting_until) >= stall_steps_;
  }

 private:
  Step stall_steps_;
};

}  // namespace throng
