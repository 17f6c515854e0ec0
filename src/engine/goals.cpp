#include "engine/goals.h"

namespace throng {
namespace {

void pass_waypoints(Person& person, const CrowdLayout& crowd) {
  while (person.leg < crowd.waypoints.size() &&
         std::binary_search(crowd.waypoints[person.leg].begin(), crowd.waypoints[person.leg].end(),
                            person.site)) {
    person.route = crowd.routes[++person.leg];
  }
}

}  // namespace

void Goals::arrive(Site site) {
  const std::uint8_t mark = run_.layout.marks[site];
  if (mark == 0) return;
  Person* person = run_.keeps_people() ? &run_.person_at(site) : nullptr;
  const CrowdLayout& crowd = run_.layout.crowds[person != nullptr ? person->crowd : 0];
  if (person != nullptr) {
    pass_waypoints(*person, crowd);
    if (person->leg < crowd.waypoints.size()) return;
  }
  if (mark == Layout::waypoint_mark || !crowd.leaves_by[mark - 1]) return;

  Tick leaves = run_.tick + 1;
  if (person != nullptr) {
    run_.hold(*person, held_at_exit);
    if (run_.layout.clocked) leaves = person->due_tick();
  }
  run_.state[site] &= static_cast<std::uint8_t>(~(state_ready | state_curious));
  at_exit_.push_back({site, run_.rules.leave_on_arrival ? run_.tick : leaves});
}

void Goals::end_tick() {
  for (const Band& band : run_.bands) {
    for (std::size_t i = 0; i < band.arrival_count; ++i) arrive(band.arrivals[i]);
  }
  for (const Move& move : run_.late_moves) arrive(move.to);

  std::size_t staying = 0;
  for (const Leaver leaver : at_exit_) {
    if (leaver.leaves <= run_.tick) {
      remove(leaver.site);
    } else {
      at_exit_[staying++] = leaver;
    }
  }
  at_exit_.resize(staying);
}

void Goals::remove(Site site) {
  Departure departure{.site = site, .exit = run_.layout.marks[site] - 1};
  if (run_.keeps_people()) {
    departure.slot = run_.slots[site];
    Person& person = run_.people[departure.slot];
    departure.crowd = person.crowd;
    person.inside = false;
    run_.free_slots.push_back(departure.slot);
  }
  run_.state[site] &= static_cast<std::uint8_t>(~state_of_person);
  run_.departures.push_back(departure);
  ++run_.tally.evacuated;
  ++run_.exit_counts[departure.exit];
  --run_.crowd_inside[departure.crowd];
  run_.crowd_last_left[departure.crowd] = run_.move_time();
  run_.exit_times += run_.move_time();
}

}  // namespace throng
