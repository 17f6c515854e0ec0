#pragma once

#include <cmath>
#include <tuple>

#include "engine/layout/incident_layout.h"
#include "engine/parts/part.h"

namespace throng {

/// Incidents, their attractive field, and the people who stop to look (Wang et al. 2017).
class Onlookers : public Part {
  struct Looker {
    Slot slot;
    std::size_t incident;
    Step until;
  };
  struct Leaver {
    std::uint32_t turn;  ///< a random number that orders them
    Site site;
    std::size_t incident;
    int squared_distance;
  };

 public:
  struct Own {
    std::vector<std::size_t> active;
    Grid<float> field;            ///< the sum of the active incidents' fields
    std::array<Site, 2> reach{};  ///< the first and the last site at which it may be felt
    std::vector<Looker> looking;
    Step next_release = never;
    Scratch<std::vector<Leaver>> boxed_in;
  };

  static bool is_used(const Scenario& scenario) { return !scenario.incidents.empty(); }

  static void declare(const Scenario& /*scenario*/, Needs& needs) {
    needs.people = needs.closed_cells = needs.all_claims = true;
    needs.run_bytes_per_cell += 4;
  }

  Onlookers(const Scenario& scenario, Layout& layout)
      : k_a_(scenario, scenario.rules.k_a, &Couplings::k_a), inward_(scenario.rules.inward) {
    for (const Incident& incident : scenario.incidents)
      incidents_.emplace_back(incident, scenario, layout.lattice);
  }

  static void start(Run& run, Own& own) {
    if (own.field.empty()) own.field = Grid<float>::of_sites(run.lattice);
    own.active.clear();
    own.looking.clear();
    own.next_release = never;
    for (const Incident& incident : run.scenario.incidents) {
      if (incident.end != never) run.expect_change_at(incident.end);
    }
  }

  static void welcome(Run& run, Own& /*own*/, Slot slot) {
    const Person& person = run.state.people[slot];
    const double attracted = run.scenario.crowds[person.crowd].attracted;
    if (attracted > 0 &&
        run.state.draws.stream(Purpose::traits, 0, person.group).uniform() < attracted) {
      run.state.cells[person.site] |= state_curious;
    }
  }

  /// Starts and ends incidents, and lets people stop and go on.
  void begin_step(Run& run, Own& own) const {
    const Step step = run.state.step;
    const std::vector<Incident>& incidents = run.scenario.incidents;
    if (step == 1 || std::any_of(incidents.begin(), incidents.end(), [&](const Incident& incident) {
          return incident.start == step || incident.end == step;
        })) {
      switch_incidents(run, own);
      own.next_release = step;
    }
    if (step >= own.next_release) release_lookers(run, own);
    for (const std::size_t incident : own.active) {
      incidents_[incident].for_each_flagged(run.state.cells, state_curious, [&](const auto& spot) {
        if (spot.in_ring) stop_to_look(run, own, spot.site);
      });
    }
  }

  void add_terms(Run& run, Own& own, Choosers& choosers) const {
    if (own.active.empty()) return;
    const std::uint8_t* cells = run.state.cells.data();
    const auto [first, last] = own.reach;
    std::fill_n(choosers.weights.begin(), choosers.size(), 0);
    for (std::size_t i = 0, count = choosers.size(); i < count; ++i) {
      const Site site = choosers.site(i);
      if (site < first || site > last) continue;
      const std::array<float, 2> weights{0, k_a_.at(run, site)};
      choosers.weights[i] = weights[(cells[site] & state_curious) / state_curious];
    }
    run.kernels.add_field_term(choosers.batch, own.field.data(), {.each = choosers.weights.data()});
  }

  /// Onlookers claim sites further in, and boxed-in leavers are noted.
  void after_claims(Run& run, Own& own) const {
    own.boxed_in.clear();
    if (own.looking.empty()) return;
    if (inward_) {
      for (const Looker& looker : own.looking) claim_inward(run, looker);
    }
    for (const std::size_t incident : own.active) {
      incidents_[incident].for_each_flagged(run.state.cells, state_leaving, [&](const auto& spot) {
        if ((run.state.cells[spot.site] & state_ready) != 0 &&
            free_directions(run, spot.site) == 0) {
          own.boxed_in.push_back(
              {swap_draws(run, spot.site).word(), spot.site, incident, spot.squared_distance});
        }
      });
    }
    std::sort(own.boxed_in.begin(), own.boxed_in.end(), [](const Leaver& one, const Leaver& other) {
      return std::tie(one.turn, one.site, one.squared_distance, one.incident) <
             std::tie(other.turn, other.site, other.squared_distance, other.incident);
    });
  }

  /// Those leavers trade places with onlookers further out.
  void after_moves(Run& run, Own& own) const {
    const auto may_swap = [&](Site site) {
      return (run.state.cells[site] & (state_occupied | state_incident)) == state_occupied &&
             run.person_at(site).moved_at != run.state.tick;
    };
    const ByteGrid& passable = run.terrain().passable;
    for (const Leaver& leaver : own.boxed_in) {
      if (!may_swap(leaver.site)) continue;
      RandomStream random = swap_draws(run, leaver.site);
      random.word();  // the turn
      std::uint32_t partners = 0;
      int chosen = 0;
      for_each_direction(passable[leaver.site], [&](int direction) {
        const Site site = run.lattice.neighbour(leaver.site, direction);
        if (!may_swap(site) ||
            (run.person_at(site).holds & (held_looking | held_at_exit)) != held_looking ||
            !has_direction(passable[site], direction ^ 1)) {
          return;
        }
        const auto* spot = incidents_[leaver.incident].find(site);
        if (spot != nullptr && spot->squared_distance > leaver.squared_distance &&
            random.below(++partners) == 0) {
          chosen = direction;
        }
      });
      if (partners > 0 && run.admits_swap(leaver.site, chosen)) run.swap_late(leaver.site, chosen);
    }
  }

  /// A swap or a step inwards can take an onlooker on to an exit.
  static void end_tick(Run& run, Own& own) {
    for (const Departure& departure : run.work.departures) {
      if (run.state.people[departure.slot].mode != Mode::looking) continue;
      std::erase_if(own.looking,
                    [&](const Looker& looker) { return looker.slot == departure.slot; });
    }
    run.state.tally.onlookers = std::ssize(own.looking);
  }

 private:
  static bool is_active(const Run& run, std::size_t incident) {
    const Incident& timing = run.scenario.incidents[incident];
    return timing.start <= run.state.step && run.state.step < timing.end;
  }

  static RandomStream swap_draws(const Run& run, Site site) {
    return run.state.draws.stream(Purpose::onlooker_swap, run.state.tick, site);
  }

  static unsigned free_directions(const Run& run, Site site) {
    unsigned free = 0;
    for (int direction = 0; direction < direction_count; ++direction) {
      free |= static_cast<unsigned>(run.state.cells[site + run.lattice.offsets[direction]] == 0)
              << direction;
    }
    return free & run.terrain().passable[site];
  }

  [[gnu::noinline]] void switch_incidents(Run& run, Own& own) const {
    own.active.clear();
    for (std::size_t incident = 0; incident < incidents_.size(); ++incident) {
      if (is_active(run, incident)) own.active.push_back(incident);
      run.clear(incidents_[incident].centre, state_incident);
      for (const auto& spot : incidents_[incident].spots) own.field[spot.site] = 0;
    }
    own.reach = {run.lattice.sites(), 0};
    for (const std::size_t index : own.active) {
      const IncidentLayout& incident = incidents_[index];
      const Site margin = 2 * run.lattice.stride;
      own.reach = {std::min(own.reach[0], incident.spots.front().site - margin),
                   std::max(own.reach[1], incident.spots.back().site + margin)};
      run.state.cells[incident.centre] |= state_incident;
      for (const auto& spot : incident.spots) own.field[spot.site] += spot.attraction;
    }
    run.lattice.fill_ghosts(own.field.data());
  }

  static void release_lookers(Run& run, Own& own) {
    own.next_release = never;
    std::erase_if(own.looking, [&](const Looker& looker) {
      if (run.state.step < looker.until && is_active(run, looker.incident)) {
        own.next_release = std::min(own.next_release, looker.until);
        return false;
      }
      Person& person = run.state.people[looker.slot];
      person.mode = Mode::leaving;
      run.state.cells[person.site] |= state_leaving;
      run.release(person, held_looking);
      return true;
    });
  }

  [[gnu::noinline]] void stop_to_look(Run& run, Own& own, Site site) const {
    // Where rings overlap, the nearest incident wins.
    std::size_t nearest = 0;
    int least = std::numeric_limits<int>::max();
    for (const std::size_t incident : own.active) {
      const auto* spot = incidents_[incident].find(site);
      if (spot != nullptr && spot->in_ring && spot->squared_distance < least) {
        least = spot->squared_distance;
        nearest = incident;
      }
    }
    Person& person = run.person_at(site);
    const Incident& incident = run.scenario.incidents[nearest];
    const double stay =
        incident.stay.quantile(run.state.draws.stream(Purpose::stay, 0, person.group).uniform());
    const Step until = run.state.step + std::llround(std::min<double>(stay, max_ticks));
    own.looking.push_back({run.slot_at(site), nearest, until});
    own.next_release = std::min(own.next_release, until);
    run.expect_change_at(std::min(until, incident.end));
    person.mode = Mode::looking;
    run.hold(person, held_looking);
    run.clear(site, state_curious);
  }

  void claim_inward(Run& run, const Looker& looker) const {
    const Person& person = run.state.people[looker.slot];
    if (person.holds != held_looking) return;
    const IncidentLayout& incident = incidents_[looker.incident];
    const unsigned free = free_directions(run, person.site);
    const auto* here = free != 0 ? incident.find(person.site) : nullptr;
    if (here == nullptr) return;
    RandomStream random = run.state.draws.stream(Purpose::inward_tie, run.state.tick, person.site);
    int least = here->squared_distance;
    std::uint32_t ties = 0;
    int chosen = 0;
    for_each_direction(free, [&](int direction) {
      const auto* there = incident.find(run.lattice.neighbour(person.site, direction));
      if (there == nullptr || !there->in_ring) return;
      if (there->squared_distance < least) {
        least = there->squared_distance;
        ties = 1;
        chosen = direction;
      } else if (there->squared_distance == least && ties > 0 && random.below(++ties) == 0) {
        chosen = direction;
      }
    });
    if (ties > 0) run.claim(person.site, chosen);
  }

  Coupling k_a_;
  bool inward_;
  std::vector<IncidentLayout> incidents_;
};

}  // namespace throng
