#include "engine/clock.h"

#include <cmath>

namespace throng {
namespace {

constexpr std::int64_t one_tick = 65536;

/// Rounds a time; one that is longer than any run is as good as that long.
std::int64_t whole_units(double units) {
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
  enqueue(slot);
}

void Clock::enqueue(Slot slot) {
  Person& person = run_.people[slot];
  run_.hold(person, held_by_clock);
  wheel_[person.due_tick() % wheel_ticks].push_back(slot);
}

void Clock::schedule(Slot slot, std::int64_t wait) {
  Person& person = run_.people[slot];
  // The fraction of a tick carries over, so that the mean speed is exact.
  person.due = run_.tick * one_tick + person.due % one_tick + std::max(wait, one_tick);
  enqueue(slot);
}

void Clock::begin_tick() {
  woken_.clear();
  std::vector<Slot>& due = wheel_[run_.tick % wheel_ticks];
  std::size_t later = 0;
  for (const Slot slot : due) {
    Person& person = run_.people[slot];
    if (!person.inside || (person.holds & held_by_clock) == 0) continue;
    if (person.due_tick() == run_.tick) {
      run_.release(person, held_by_clock);
      if (!run_.rules.retry_next_tick) woken_.push_back(slot);
    } else if ((person.due_tick() - run_.tick) % wheel_ticks == 0) {
      due[later++] = slot;
    }
  }
  due.resize(later);
}

void Clock::restart(Slot slot) {
  schedule(slot, run_.rules.retry_next_tick ? one_tick : run_.people[slot].period);
}

void Clock::end_tick() {
  const ByteGrid& zones = run_.layout.zones;
  run_.for_each_move([&](Move move) {
    const Slot slot = run_.slots[move.to];
    const double cost = move_costs_[zones.empty() ? 0 : zones[move.to]][move.direction / 4];
    schedule(slot, whole_units(static_cast<double>(run_.people[slot].period) * cost));
  });
  for (const Slot slot : woken_) {
    if ((run_.people[slot].holds & held_by_clock) == 0) restart(slot);
  }
}

}  // namespace throng
