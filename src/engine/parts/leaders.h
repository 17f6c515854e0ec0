#pragma once

#include "engine/formulas/evaluator.h"
#include "engine/parts/part.h"

namespace throng {

/// Tells each member of a group where its leader stood before the tick, since a leader may move
/// while distant followers still choose. Of those inside, the first to have entered leads.
class Leaders : public Part {
 public:
  using Part::Part;

  struct Own {
    Scratch<std::vector<Slot>> leaderless;
  };

  static bool is_used(const Scenario& scenario) {
    return scenario.own && scenario.own->reads_leaders();
  }

  static void declare(const Scenario& /*scenario*/, Needs& needs) {
    needs.people = needs.entries = true;
  }

  static void welcome(Run& run, Own& /*own*/, Slot slot) {
    run.state.own.leaders.give(slot, {.slot = nobody});
  }
  [[gnu::noinline]] static void end_tick(Run& run, Own& own) { look_at_leaders(run, own); }
  [[gnu::noinline]] static void end_step(Run& run, Own& own) {
    if (!run.work.entries.empty() || !run.work.departures.empty()) look_at_leaders(run, own);
  }

 private:
  static constexpr Slot nobody = std::numeric_limits<Slot>::max();

  static void look_at_leaders(Run& run, Own& own) {
    const std::vector<Person>& people = run.state.people;
    PerPerson<Leader>& leaders = run.state.own.leaders;
    const auto follow = [&](Slot slot, Slot leader) {
      leaders[slot] = {leader, people[leader].site, people[leader].route, people[leader].last_move};
    };
    own.leaderless.clear();
    for (Slot slot = 0; slot < people.size(); ++slot) {
      if (!people[slot].inside) continue;
      const Slot leader = leaders[slot].slot;
      if (leader != nobody && people[leader].inside && people[leader].group == people[slot].group) {
        follow(slot, leader);
      } else {
        own.leaderless.push_back(slot);
      }
    }
    // A group enters in one step, so its members are all here or none is.
    std::sort(own.leaderless.begin(), own.leaderless.end(),
              [&](Slot one, Slot other) { return people[one].id < people[other].id; });
    Slot leader = nobody;
    for (const Slot slot : own.leaderless) {
      if (leader == nobody || people[leader].group != people[slot].group) leader = slot;
      follow(slot, leader);
    }
  }
};

}  // namespace throng
