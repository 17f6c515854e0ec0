#include "engine/clock.h"

#include <cmath>

namespace throng {
namespace {

constexpr std::int64_t one_tick = 65536;

/// Rounds a time; one that is longer than any run is as good as that long.
std::int64_t whole_units(double units) {
  // NOLINTNEXTLINE(bugprone-incorrect-roundings): times are never negative
  return static_cast<std::int64_t>(std::min(units, 2.0 * max_ticks * one_tick) + 0.5);
}

}  // namespace

Clock::Clock(RunState& run) : run_(run), move_costs_{{1, run.rules.diagonal_cost}} {
  for (const Zone& zone : run.scenario.zones) {
    move_costs_.push_back({1 / zone.speed_factor, run.rules.diagonal_cost / zone.speed_factor});
  }
}

void Clock::reset() {
  for (auto& due : wheel_) due.clear();
}

void Clock::start(Slot slot) {
  Person& person = run_.people[slot];
  const Crowd& crowd = run_.scenario.crowds[person.crowd];
  RandomStream random = run_.draws.stream(Purpose::clock, 0, person.id);
  const double speed_draw = random.uniform();
  const double delay_draw = random.uniform();
  const double one_step = 1.0 * run_.rules.ticks_per_step * one_tick;
  person.period = whole_units(one_step / (crowd.speed ? crowd.speed->quantile(speed_draw) : 1));
  // Starting half a tick in makes later times round to the nearest tick.
  const double phase = run_.rules.staggered_start
                           ? std::floor(random.uniform() * static_cast<double>(person.period))
                           : 0.5 * one_tick;
  const double delay = crowd.delay ? crowd.delay->quantile(delay_draw) * one_step : 0;
  person.due = run_.step_end_time() * one_tick + whole_units(phase + delay);
  person.sets_off = person.due_tick();
  enqueue(slot, person);
}

inline void Clock::enqueue(Slot slot, Person& person) {
  wheel_[static_cast<std::uint64_t>(person.due_tick()) % wheel_ticks].push_back(slot);
  run_.hold(person, held_by_clock);
}

inline void Clock::schedule(Slot slot, Person& person, std::int64_t wait) {
  // The fraction of a tick carries over, so that the mean speed is exact.
  person.due = run_.tick * one_tick + (person.due & (one_tick - 1)) + std::max(wait, one_tick);
  enqueue(slot, person);
}

void Clock::begin_tick() {
  const Tick now = run_.tick;
  std::vector<Slot>& due = wheel_[now % wheel_ticks];
  woken_.clear();
  std::swap(woken_, due);
  Person* people = run_.people.data();
  std::uint8_t* state = run_.state.data();
  std::uint8_t* awake = run_.awake.data();
  // Free of branches, since follows leave many entries that no longer hold.
  Slot* kept = woken_.data();
  for (const Slot slot : woken_) {
    Person& person = people[slot];
    const Tick early = person.due_tick() - now;
    if (early >= wheel_ticks && early % wheel_ticks == 0 && person.inside) [[unlikely]] {
      due.push_back(slot);
    }
    const unsigned wakes = person.holds & held_by_clock & static_cast<unsigned>(early == 0) &
                           static_cast<unsigned>(person.inside);
    const auto holds = static_cast<std::uint8_t>(person.holds ^ wakes);
    const auto ready = static_cast<std::uint8_t>(wakes & static_cast<unsigned>(holds == 0));
    const Site site = person.site;
    person.holds = holds;
    state[site] |= ready;
    awake[span_of(site)] = 1;
    *kept = slot;
    kept += wakes;
  }
  static_assert(held_by_clock == 1 && state_ready == 1);
  woken_.resize(run_.rules.retry_next_tick ? 0 : kept - woken_.data());
}

void Clock::restart(Slot slot) {
  Person& person = run_.people[slot];
  schedule(slot, person, run_.rules.retry_next_tick ? one_tick : person.period);
}

void Clock::end_tick() {
  const std::uint8_t* zones = run_.layout.zones.data();
  const Slot* slots = run_.slots.data();
  Person* people = run_.people.data();
  const std::array<double, 2>* costs = move_costs_.data();
  run_.for_each_move([=, this](Move move) {
    const Slot slot = slots[move.to];
    const double cost =
        costs[zones != nullptr ? zones[move.to] : 0][static_cast<unsigned>(move.direction) / 4];
    schedule(slot, people[slot], whole_units(static_cast<double>(people[slot].period) * cost));
  });
  Slot* stayer = woken_.data();
  for (const Slot slot : woken_) {
    *stayer = slot;
    stayer += static_cast<std::ptrdiff_t>((people[slot].holds & held_by_clock) == 0);
  }
  std::for_each(woken_.data(), stayer,
                [=, this](Slot slot) { schedule(slot, people[slot], people[slot].period); });
}

}  // namespace throng
