#pragma once

#include <memory>
#include <vector>

#include "engine/frame.h"
#include "engine/layout/terrain.h"
#include "engine/state/draws.h"

namespace throng {

/// Ticks count from 0.
using Tick = std::int64_t;
/// An index into `State::people`. It is reused, and no rule may depend on it.
using Slot = std::uint32_t;

// The bits of `State::cells`. The first four belong to the person and move along.
using kernels::state_occupied;
using kernels::state_ready;
inline constexpr std::uint8_t state_curious = 4;  ///< would stop for an incident
inline constexpr std::uint8_t state_leaving = 8;  ///< has finished looking
inline constexpr std::uint8_t state_of_person =
    state_ready | state_occupied | state_curious | state_leaving;
inline constexpr std::uint8_t state_recovering = 16;
inline constexpr std::uint8_t state_incident = 32;

/// Reasons why someone may not choose.
enum Hold : std::uint8_t {
  held_by_clock = 1,
  held_looking = 2,
  held_at_exit = 4,
  held_in_service = 8
};

/// What several parts know of a person. What one part alone knows is in a `PerPerson` of its own.
struct Person {
  static constexpr std::int8_t no_direction = -1;

  Site site = 0;
  std::uint32_t id = 0;
  std::int32_t moved_at = -1;  ///< tick
  std::uint32_t route = 0;
  std::uint32_t group = 0;  ///< the id of its first member, whose draws all members share
  std::uint16_t leg = 0;    ///< waypoints passed
  std::uint8_t crowd = 0;
  std::uint8_t profile = 0;  ///< in the crowd's mix
  Mode mode = Mode::walking;
  std::uint8_t holds = 0;
  bool inside = true;
  std::int8_t last_move = no_direction;

  // Only with `Needs::clocks`. The last two are in 1 / 65536 of a tick, to keep any mean speed.
  std::int32_t sets_off = 0;  ///< tick
  std::int64_t due = 0;
  std::int64_t period = 0;

  [[nodiscard]] Tick due_tick() const { return due >> 16; }
};

/// A value for each slot.
template <class T>
class PerPerson {
 public:
  void give(Slot slot, T value) {
    if (slot >= values_.size()) values_.resize(slot + 1);
    values_[slot] = value;
  }
  [[nodiscard]] const T* data() const { return values_.data(); }
  T& operator[](Slot slot) {
    THRONG_EXPECT(slot < values_.size());
    return values_[slot];
  }
  const T& operator[](Slot slot) const {
    THRONG_EXPECT(slot < values_.size());
    return values_[slot];
  }

 private:
  std::vector<T> values_;
};

/// A person's own speeds on stairs, as shares of their speed on the level; 0 if they have none.
struct StairShares {
  float down = 0;
  float up = 0;
};

struct CrowdTally {
  std::int64_t entered = 0;
  std::int64_t inside = 0;
  std::int64_t waiting_outside = 0;
  Tick last_left = 0;
};

/// A group's leader as it stood before this tick.
struct Leader {
  Slot slot = 0;
  Site site = 0;
  std::uint32_t route = 0;
  std::int8_t last_move = Person::no_direction;
};

/// What the formulas of a study read, beyond what every run has.
struct OwnState {
  /// In the order of their definitions. One that each crowd has holds a layer for each, and then
  /// one for their sum.
  std::vector<Grid<float>> fields;
  std::vector<PerPerson<float>> states;
  PerPerson<Leader> leaders;
  PerPerson<Tick> turn_after_move;  ///< only with clocks
};

/// The fields of the routes, as people who see the queues would choose them.
struct QuickestFields {
  /// Where a field was not solved. Below 2^31, so that a step to such a site is a loss.
  static constexpr std::uint32_t unknown = kernels::FrontJob::unknown;

  /// From a place in `Terrain::distances` to the one in `layers` that someone reads.
  [[nodiscard]] std::uint32_t place_for(Slot slot, std::uint32_t place) const {
    const std::uint32_t solved = first_solved + place;
    return informed[slot] != 0 && layers[solved] < unknown - kernels::FrontJob::state_bits ? solved
                                                                                           : place;
  }

  bool in_use = false;
  Grid<std::uint32_t> layers;  ///< the static floor fields, and then the solved ones
  std::uint32_t first_solved = 0;
  PerPerson<std::uint8_t> informed;
};

/// The state that all parts share. It holds no reference into itself, so it can be copied.
struct State {
  Draws draws;
  kernels::SiteKey move_key;  ///< its salt counts the ticks
  Step step = 0;
  Tick tick = -1;

  std::shared_ptr<const Terrain> terrain;
  Step next_terrain = 0;  ///< it changes once so many steps are over

  ByteGrid cells;
  ByteGrid awake;     ///< for each span, 0 only if nobody in it is ready
  Grid<float> trace;  ///< the dynamic floor field, in deposits; each mover adds 1. May be empty
  Grid<Slot> slots;   ///< at occupied sites; empty unless people are kept
  std::vector<Person> people;
  std::vector<Slot> free_slots;
  OwnState own;
  QuickestFields quickest;
  /// Only with `Needs::strides`: the time of each person's latest move, in their periods.
  PerPerson<float> strides;
  /// Only with `Needs::clocks`: the steps from each person's entry until they set off.
  PerPerson<double> premovement;
  PerPerson<StairShares> on_stairs;  ///< only where there are stairs

  /// Until this step someone waits for what is sure to come, so standing still is no stall.
  Step waiting_until = 0;
  bool stalled = false;
  std::int64_t resting = 0;  ///< people in a standstill

  Tally tally;
  std::vector<std::int64_t> exit_counts;
  std::vector<CrowdTally> crowds;
  std::int64_t entry_times = 0;  ///< summed, in ticks
  std::int64_t exit_times = 0;
};

}  // namespace throng
