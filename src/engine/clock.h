#pragma once

#include <array>
#include <vector>

#include "engine/run_state.h"

namespace throng {

/// Each person's own time: who is due at which tick. A tick costs only as much as those who are.
class Clock {
 public:
  explicit Clock(RunState& run);
  void reset();

  /// Draws a newcomer's speed and delay.
  void start(Slot slot);
  /// Makes ready all who are due.
  void begin_tick();
  /// Someone has tried to move out of turn, and waits as after any other attempt.
  void restart(Slot slot);
  /// Sets the next turn of all who moved or tried to.
  void end_tick();

 private:
  static constexpr Tick wheel_ticks = 64;

  /// Holds the person for `wait` from now, in the units of `Person::due`.
  void schedule(Slot slot, Person& person, std::int64_t wait);
  void enqueue(Slot slot, Person& person);

  RunState& run_;
  /// For each zone mark, the time of an edge move and of a diagonal one, in periods.
  std::vector<std::array<double, 2>> move_costs_;
  /// Who is due at each tick, modulo the wheel's size. Entries that no longer hold are skipped.
  std::array<std::vector<Slot>, wheel_ticks> wheel_;
  std::vector<Slot> woken_;
};

}  // namespace throng
