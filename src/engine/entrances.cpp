#include "engine/entrances.h"

#include <cmath>
#include <numeric>
#include <span>
#include <utility>

namespace throng {
namespace {

/// How many of a crowd have arrived once `step` is over.
std::int64_t arrived_by(const Crowd& crowd, Step step) {
  const Step steps = std::max<Step>(0, std::min(step, crowd.end) - crowd.start);
  return static_cast<std::int64_t>(std::floor(crowd.rate * static_cast<double>(steps) + 1e-9));
}

std::size_t area_size(const Crowd& crowd) { return crowd.area ? crowd.area->size() : 0; }

}  // namespace

Entrances::Entrances(RunState& run, Clock& clock, Goals& goals, bool list_entries)
    : run_(run),
      clock_(clock),
      goals_(goals),
      list_entries_(list_entries),
      placing_order_(run.scenario.crowds.size()) {
  const std::vector<Crowd>& crowds = run.scenario.crowds;
  std::iota(placing_order_.begin(), placing_order_.end(), 0);
  std::stable_sort(placing_order_.begin(), placing_order_.end(), [&](int one, int other) {
    return area_size(crowds[one]) < area_size(crowds[other]);
  });
  for (const Crowd& crowd : crowds) {
    if (crowd.rate > 0) last_arrival_ = std::max(last_arrival_, crowd.end);
  }
}

template <class Free>
std::int64_t Entrances::scatter(int crowd, std::int64_t count, Free free) {
  if (count == 0) return 0;
  const Cells& area = *run_.scenario.crowds[crowd].area;
  RandomStream random = run_.draws.stream(Purpose::placement, run_.step, crowd);
  const auto draw_index = [&](std::size_t size) {
    return random.below(static_cast<std::uint32_t>(size));
  };

  // Trying cells at random is quickest until few are free. Then it pays to list those.
  constexpr int most_misses = 32;
  std::int64_t placed = 0;
  for (int misses = 0; placed < count && misses < most_misses && !area.empty();) {
    // All the tries that are sure to be made are drawn first, so that their cache misses overlap.
    std::array<Site, most_misses> sites;
    const std::span tries(sites.data(),
                          std::min<std::int64_t>(most_misses - misses, count - placed));
    for (Site& site : tries) site = static_cast<Site>(area[draw_index(area.size())]);
    for (Site& site : tries) {
      site = run_.lattice.site_of(static_cast<CellIndex>(site));
      __builtin_prefetch(&run_.state[site]);
    }
    for (const Site site : tries) {
      if (free(site)) {
        enter(site, crowd);
        ++placed;
        misses = 0;
      } else {
        ++misses;
      }
    }
  }
  if (placed == count) return placed;

  free_sites_.clear();
  for (const CellIndex cell : area) {
    const Site site = run_.lattice.site_of(cell);
    if (free(site)) free_sites_.push_back(site);
  }
  for (; placed < count && !free_sites_.empty(); ++placed) {
    std::swap(free_sites_[draw_index(free_sites_.size())], free_sites_.back());
    enter(free_sites_.back(), crowd);
    free_sites_.pop_back();
  }
  return placed;
}

void Entrances::place_at_start() {
  outside_.assign(run_.scenario.crowds.size(), 0);
  run_.entries.clear();
  const std::vector<Crowd>& crowds = run_.scenario.crowds;
  for (int crowd = 0; crowd < std::ssize(crowds); ++crowd) {
    for (const CellIndex cell : crowds[crowd].positions) enter(run_.lattice.site_of(cell), crowd);
  }
  for (const int crowd : placing_order_) {
    const std::int64_t count = crowds[crowd].count;
    run_.tally.blocked_arrivals +=
        count - scatter(crowd, count, [&](Site site) { return run_.state[site] == 0; });
  }
}

void Entrances::admit_arrivals() {
  run_.entries.clear();
  if (run_.step > last_arrival_ && run_.tally.waiting_outside == 0) return;
  run_.tally.outside_steps += run_.tally.waiting_outside;
  const ByteGrid& shut = run_.terrain->shut;
  for (const int crowd : placing_order_) {
    const Crowd& arriving = run_.scenario.crowds[crowd];
    const std::int64_t count =
        arrived_by(arriving, run_.step) - arrived_by(arriving, run_.step - 1);
    const std::int64_t wanting = count + outside_[crowd];
    const std::int64_t blocked =
        wanting - scatter(crowd, wanting, [&](Site site) {
          return run_.state[site] == 0 && (shut.empty() || shut[site] == 0);
        });
    if (arriving.when_blocked == WhenBlocked::drop) {
      run_.tally.blocked_arrivals += blocked;
    } else {
      run_.tally.waiting_outside += blocked - std::exchange(outside_[crowd], blocked);
    }
  }
}

void Entrances::enter(Site site, int crowd) {
  run_.state[site] = state_occupied | state_ready;
  run_.awake[span_of(site)] = 1;
  if (run_.keeps_people()) add_person(site, crowd);
  if (list_entries_) run_.entries.push_back(site);
  ++run_.tally.entered;
  ++run_.crowd_inside[crowd];
  run_.entry_times += run_.step_end_time();
  // Crowds start on floor, so only a waypoint can be under their feet.
  if (!run_.layout.crowds[crowd].waypoints.empty()) goals_.arrive(site);
}

void Entrances::add_person(Site site, int crowd) {
  auto slot = static_cast<Slot>(run_.people.size());
  if (run_.free_slots.empty()) {
    run_.people.emplace_back();
  } else {
    slot = run_.free_slots.back();
    run_.free_slots.pop_back();
  }
  run_.slots[site] = slot;
  Person& person = run_.people[slot] = {.site = site,
                                        .id = static_cast<std::uint32_t>(run_.tally.entered),
                                        .route = run_.layout.crowds[crowd].routes.front(),
                                        .crowd = static_cast<std::uint8_t>(crowd)};
  const Crowd& kind = run_.scenario.crowds[crowd];
  if (kind.attracted > 0 || kind.haste) {
    RandomStream random = run_.draws.stream(Purpose::traits, 0, person.id);
    if (random.uniform() < kind.attracted) run_.state[site] |= state_curious;
    if (kind.haste) person.haste = static_cast<float>(kind.haste->quantile(random.uniform()));
  }
  if (run_.layout.clocked) clock_.start(slot);
}

}  // namespace throng
