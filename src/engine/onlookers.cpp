#include "engine/onlookers.h"

#include <cmath>
#include <limits>
#include <tuple>

namespace throng {

Onlookers::Onlookers(RunState& run) : run_(run) {
  if (!run.layout.incidents.empty()) field_ = Grid<float>::of_sites(run.lattice);
}

void Onlookers::reset() {
  active_.clear();
  looking_.clear();
  next_release_ = never;
}

bool Onlookers::is_active(std::size_t incident) const {
  const Incident& timing = run_.scenario.incidents[incident];
  return timing.start <= run_.step && run_.step < timing.end;
}

void Onlookers::switch_incidents() {
  const std::vector<IncidentLayout>& incidents = run_.layout.incidents;
  active_.clear();
  for (std::size_t incident = 0; incident < incidents.size(); ++incident) {
    if (is_active(incident)) active_.push_back(incident);
    run_.state[incidents[incident].centre] &= static_cast<std::uint8_t>(~state_incident);
    for (const auto& spot : incidents[incident].spots) field_[spot.site] = 0;
  }
  reach_ = {run_.lattice.sites(), 0};
  for (const std::size_t incident : active_) {
    const Site margin = 2 * run_.lattice.stride;
    reach_ = {std::min(reach_[0], incidents[incident].spots.front().site - margin),
              std::max(reach_[1], incidents[incident].spots.back().site + margin)};
    run_.state[incidents[incident].centre] |= state_incident;
    for (const auto& spot : incidents[incident].spots) field_[spot.site] += spot.attraction;
  }
  run_.lattice.fill_ghosts(field_.data());
}

void Onlookers::begin_step() {
  const std::vector<Incident>& incidents = run_.scenario.incidents;
  if (run_.step == 1 ||
      std::any_of(incidents.begin(), incidents.end(), [&](const Incident& incident) {
        return incident.start == run_.step || incident.end == run_.step;
      })) {
    switch_incidents();
    next_release_ = run_.step;
  }
  if (run_.step >= next_release_) release_lookers();
  for (const std::size_t incident : active_) {
    run_.layout.incidents[incident].for_each_flagged(run_.state, state_curious,
                                                     [&](const auto& spot) {
                                                       if (spot.in_ring) stop_to_look(spot.site);
                                                     });
  }
}

void Onlookers::release_lookers() {
  next_release_ = never;
  std::erase_if(looking_, [&](const Looker& looker) {
    if (run_.step < looker.until && is_active(looker.incident)) {
      next_release_ = std::min(next_release_, looker.until);
      return false;
    }
    Person& person = run_.people[looker.slot];
    person.mode = Mode::leaving;
    run_.state[person.site] |= state_leaving;
    run_.release(person, held_looking);
    return true;
  });
}

void Onlookers::forget_departed() {
  for (const Departure& departure : run_.departures) {
    if (run_.people[departure.slot].mode != Mode::looking) continue;
    std::erase_if(looking_, [&](const Looker& looker) { return looker.slot == departure.slot; });
  }
}

void Onlookers::stop_to_look(Site site) {
  // Where rings overlap, the nearest incident wins.
  std::size_t nearest = 0;
  int least = std::numeric_limits<int>::max();
  for (const std::size_t incident : active_) {
    const auto* spot = run_.layout.incidents[incident].find(site);
    if (spot != nullptr && spot->in_ring && spot->squared_distance < least) {
      least = spot->squared_distance;
      nearest = incident;
    }
  }
  Person& person = run_.person_at(site);
  const double stay = run_.scenario.incidents[nearest].stay.quantile(
      run_.draws.stream(Purpose::stay, 0, person.id).uniform());
  looking_.push_back(
      {run_.slots[site], nearest, run_.step + std::llround(std::min<double>(stay, max_ticks))});
  next_release_ = std::min(next_release_, looking_.back().until);
  person.mode = Mode::looking;
  run_.hold(person, held_looking);
  run_.state[site] &= static_cast<std::uint8_t>(~state_curious);
}

unsigned Onlookers::free_directions(Site site) const {
  unsigned free = 0;
  for (int direction = 0; direction < direction_count; ++direction) {
    free |= static_cast<unsigned>(run_.state[site + run_.lattice.offsets[direction]] == 0)
            << direction;
  }
  return free & run_.terrain->passable[site];
}

void Onlookers::claim_inward(const Looker& looker) {
  const Person& person = run_.people[looker.slot];
  if (person.holds != held_looking) return;
  const IncidentLayout& incident = run_.layout.incidents[looker.incident];
  const unsigned free = free_directions(person.site);
  const auto* here = free != 0 ? incident.find(person.site) : nullptr;
  if (here == nullptr) return;
  RandomStream random = run_.draws.stream(Purpose::inward_tie, run_.tick, person.site);
  int least = here->squared_distance;
  std::uint32_t ties = 0;
  int chosen = 0;
  for_each_direction(free, [&](int direction) {
    const auto* there = incident.find(run_.lattice.neighbour(person.site, direction));
    if (there == nullptr || !there->in_ring) return;
    if (there->squared_distance < least) {
      least = there->squared_distance;
      ties = 1;
      chosen = direction;
    } else if (there->squared_distance == least && ties > 0 && random.below(++ties) == 0) {
      chosen = direction;
    }
  });
  if (ties > 0) run_.claim(person.site, chosen);
}

void Onlookers::claim() {
  boxed_in_.clear();
  if (looking_.empty()) return;
  if (run_.rules.inward) {
    for (const Looker& looker : looking_) claim_inward(looker);
  }
  for (const std::size_t incident : active_) {
    run_.layout.incidents[incident].for_each_flagged(
        run_.state, state_leaving, [&](const auto& spot) {
          if ((run_.state[spot.site] & state_ready) != 0 && free_directions(spot.site) == 0) {
            boxed_in_.push_back(
                {run_.draws.stream(Purpose::onlooker_swap, run_.tick, spot.site).word(), spot.site,
                 incident, spot.squared_distance});
          }
        });
  }
  std::sort(boxed_in_.begin(), boxed_in_.end(), [](const Leaver& one, const Leaver& other) {
    return std::tie(one.turn, one.site, one.squared_distance, one.incident) <
           std::tie(other.turn, other.site, other.squared_distance, other.incident);
  });
}

void Onlookers::let_leavers_out() {
  const auto stands_still = [&](Site site) {
    return (run_.state[site] & state_occupied) != 0 && run_.person_at(site).moved_at != run_.tick;
  };
  for (const Leaver& leaver : boxed_in_) {
    if (!stands_still(leaver.site) || (run_.state[leaver.site] & state_incident) != 0) continue;
    RandomStream random = run_.draws.stream(Purpose::onlooker_swap, run_.tick, leaver.site);
    random.word();  // the turn
    std::uint32_t partners = 0;
    int chosen = 0;
    for_each_direction(run_.terrain->passable[leaver.site], [&](int direction) {
      const Site site = run_.lattice.neighbour(leaver.site, direction);
      if (!stands_still(site) || (run_.state[site] & state_incident) != 0 ||
          (run_.person_at(site).holds & (held_looking | held_at_exit)) != held_looking ||
          (run_.terrain->passable[site] >> (direction ^ 1) & 1U) == 0) {
        return;
      }
      const auto* spot = run_.layout.incidents[leaver.incident].find(site);
      if (spot != nullptr && spot->squared_distance > leaver.squared_distance &&
          random.below(++partners) == 0) {
        chosen = direction;
      }
    });
    if (partners > 0) run_.swap_late(leaver.site, chosen);
  }
}

}  // namespace throng
