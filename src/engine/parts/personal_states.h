#pragma once

#include "engine/formulas/evaluator.h"
#include "engine/parts/part.h"

namespace throng {

/// The states that a study gives each person, and its rule for taking people out.
class PersonalStates : public Part {
 public:
  struct Own {
    Evaluator starter, follower, remover;
    Scratch<SiteList> people;
    Scratch<std::vector<float>> next;
  };

  static bool is_used(const Scenario& scenario) {
    return scenario.own && (!scenario.own->start.empty() || !scenario.own->removed.empty());
  }

  static void declare(const Scenario& /*scenario*/, Needs& needs) {
    needs.people = needs.entries = true;
  }

  PersonalStates(const Scenario& scenario, Layout& /*layout*/) : model_(*scenario.own) {}

  void start(Run& run, Own& /*own*/) const {
    run.state.own.states.resize(model_.start.outputs.size());
  }

  static void welcome(Run& run, Own& /*own*/, Slot slot) {
    for (PerPerson<float>& values : run.state.own.states) values.give(slot, 0);
  }

  [[gnu::noinline]] void end_tick(Run& run, Own& own) const {
    if (!run.is_last_tick_of_step()) return;
    own.people.list_people(run);
    set_states(run, own, own.follower, model_.next);
    if (model_.removed.empty()) return;
    // Nobody goes until the rule is worked out for all, as it may read how many are inside.
    own.next.resize(own.people.size());
    own.remover.for_each(
        run, model_.removed, people_at(own.people), Evaluator::Range::finite,
        [&](Site, std::size_t index, float removed) { own.next[index] = removed; });
    for (std::size_t i = 0; i < own.people.size(); ++i) {
      const auto site = static_cast<Site>(own.people.data()[i]);
      // Whoever stands on their exit is out already.
      if (own.next[i] != 0 && (run.person_at(site).holds & held_at_exit) == 0)
        run.depart(site, Departure::removed);
    }
  }

  [[gnu::noinline]] void end_step(Run& run, Own& own) const {
    own.people.clear();
    for (const Site site : run.work.entries) own.people.add(site);
    set_states(run, own, own.starter, model_.start);
  }

 private:
  /// All at once, from the old values: a follower may read those of a leader in another batch.
  static void set_states(Run& run, Own& own, Evaluator& evaluator,
                         const language::Program& program) {
    if (program.empty()) return;
    const std::size_t count = own.people.size();
    const std::size_t states = program.outputs.size();
    own.next.resize(count * states);
    evaluator.for_batches(run, program, people_at(own.people),
                          [&](const Subjects& some, std::size_t first) {
                            for (std::size_t state = 0; state < states; ++state) {
                              std::copy_n(evaluator.checked(run, some, static_cast<int>(state)),
                                          some.count, &own.next[state * count + first]);
                            }
                          });
    for (std::size_t i = 0; i < count; ++i) {
      const Slot slot = run.slot_at(static_cast<Site>(own.people.data()[i]));
      for (std::size_t state = 0; state < states; ++state)
        run.state.own.states[state][slot] = own.next[state * count + i];
    }
  }

  const language::OwnModel& model_;
};

}  // namespace throng
