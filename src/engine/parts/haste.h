#pragma once

#include "engine/parts/part.h"

namespace throng {

/// Each person's own factor on the static coupling.
class Haste : public Part {
 public:
  using Part::Part;

  struct Own {
    PerPerson<float> factor;
  };

  static bool is_used(const Scenario& scenario) {
    return scenario.any_crowd([](const Crowd& crowd) { return crowd.haste.has_value(); });
  }

  static void declare(const Scenario& /*scenario*/, Needs& needs) { needs.people = true; }

  static void welcome(Run& run, Own& own, Slot slot) {
    const Person& person = run.state.people[slot];
    const std::optional<Distribution>& haste = run.scenario.crowds[person.crowd].haste;
    RandomStream random = run.state.draws.stream(Purpose::traits, 0, person.group);
    random.word();  // decides who stops for an incident
    own.factor.give(slot, haste ? static_cast<float>(haste->quantile(random.uniform())) : 1);
  }

  static void prepare_choice(Run& run, Own& own, Choosers& choosers) {
    choosers.hasten([&](std::size_t i) { return own.factor[run.slot_at(choosers.site(i))]; });
  }
};

}  // namespace throng
