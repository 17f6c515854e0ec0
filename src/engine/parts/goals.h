#pragma once

#include "engine/parts/part.h"

namespace throng {

/// What happens to those who reach a waypoint or one of their exits.
class Goals : public Part {
 public:
  struct Own {
    struct Leaver {
      Site site;
      Tick leaves;
    };
    std::vector<Leaver> at_exit;
  };

  static bool is_used(const Scenario& /*scenario*/) { return true; }

  static void declare(const Scenario& scenario, Needs& needs) {
    needs.people |= scenario.any_crowd([](const Crowd& crowd) { return !crowd.waypoints.empty(); });
  }

  Goals(const Scenario& scenario, Layout& layout)
      : leave_on_arrival_(scenario.rules.leave_on_arrival) {
    for (const Crowd& crowd : scenario.crowds) {
      CrowdGoals& goals = crowds_.emplace_back();
      for (const Cells& waypoint : crowd.waypoints)
        goals.waypoints.push_back(layout.lattice.sites_of(waypoint));
      goals.leaves_by.resize(scenario.plan->exits.size());
      for (const int exit : crowd.exits) goals.leaves_by[exit] = true;
    }
  }

  static void start(Run& /*run*/, Own& own) { own.at_exit.clear(); }

  /// Crowds start on floor, so only a waypoint can be under their feet.
  void welcome(Run& run, Own& /*own*/, Slot slot) const {
    pass_waypoints(run, run.state.people[slot]);
  }

  /// Handles this tick's arrivals, and takes out all whose time to leave has come.
  void end_tick(Run& run, Own& own) const {
    for (const Band& band : run.work.bands) {
      for (std::size_t i = 0; i < band.arrival_count; ++i) arrive(run, own, band.arrivals[i]);
    }
    for (const Move& move : run.work.late_moves) arrive(run, own, move.to);
    std::size_t staying = 0;
    for (const Own::Leaver leaver : own.at_exit) {
      if (leaver.leaves <= run.state.tick) {
        run.depart(leaver.site, run.layout.marks[leaver.site] - 1);
      } else {
        own.at_exit[staying++] = leaver;
      }
    }
    own.at_exit.resize(staying);
  }

 private:
  struct CrowdGoals {
    std::vector<std::vector<Site>> waypoints;  ///< each ascending
    std::vector<bool> leaves_by;               ///< for each exit of the plan
  };

  /// Returns whether none is left.
  bool pass_waypoints(const Run& run, Person& person) const {
    const auto& waypoints = crowds_[person.crowd].waypoints;
    while (person.leg < waypoints.size() &&
           std::binary_search(waypoints[person.leg].begin(), waypoints[person.leg].end(),
                              person.site)) {
      person.route = run.layout.routes_of_crowd[person.crowd][++person.leg];
    }
    return person.leg == waypoints.size();
  }

  void arrive(Run& run, Own& own, Site site) const {
    const std::uint8_t mark = run.layout.marks[site];
    if (mark == 0 || (run.keeps_people() && !pass_waypoints(run, run.person_at(site)))) return;
    if (mark == Layout::waypoint_mark || !crowds_[run.crowd_at(site)].leaves_by[mark - 1]) return;
    if (run.keeps_people()) run.hold(run.person_at(site), held_at_exit);
    run.clear(site, state_ready | state_curious);
    own.at_exit.push_back({site, leave_on_arrival_ ? run.state.tick : run.next_turn_at(site)});
  }

  bool leave_on_arrival_;
  std::vector<CrowdGoals> crowds_;
};

}  // namespace throng
