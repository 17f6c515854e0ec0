#pragma once

#include <cstdint>
#include <vector>

#include "engine/draws.h"
#include "engine/frame.h"
#include "engine/layout.h"
#include "engine/sweep.h"

namespace throng {

/// Ticks count from 0.
using Tick = std::int64_t;
/// An index into `RunState::people`. It is reused, and no rule may depend on it.
using Slot = std::uint32_t;

// The bits of the state grid. The first four belong to the person and move along.
using kernels::state_occupied;
using kernels::state_ready;
inline constexpr std::uint8_t state_curious = 4;  ///< would stop for an incident
inline constexpr std::uint8_t state_leaving = 8;  ///< has finished looking
inline constexpr std::uint8_t state_of_person =
    state_ready | state_occupied | state_curious | state_leaving;
inline constexpr std::uint8_t state_recovering = 16;
inline constexpr std::uint8_t state_incident = 32;

/// Reasons why someone may not choose.
enum Hold : std::uint8_t { held_by_clock = 1, held_looking = 2, held_at_exit = 4 };

struct Person {
  static constexpr std::int8_t no_direction = -1;
  static constexpr Site nowhere = -1;

  Site site = 0;
  std::uint32_t id = 0;
  std::int32_t moved_at = -1;  ///< tick
  std::uint32_t route = 0;
  std::uint16_t leg = 0;  ///< waypoints passed
  std::uint8_t crowd = 0;
  Mode mode = Mode::walking;
  std::uint8_t holds = 0;
  bool inside = true;
  std::int8_t last_move = no_direction;
  std::int8_t last_choice = no_direction;
  float haste = 1;
  Site expected = nowhere;  ///< the site that others expect this person to enter
  // Times in 1 / 65536 of a tick, so that any mean speed is kept.
  std::int64_t due = 0;
  std::int64_t period = 0;
  Tick sets_off = 0;

  [[nodiscard]] Tick due_tick() const { return due >> 16; }
};

struct Move {
  Site from;
  Site to;
  int direction;
};

struct Departure {
  Site site;
  int exit;
  int crowd;
  Slot slot;  ///< only where people are kept
};

/// Consecutive spans that one thread handles at a time. No result depends on the cut.
struct Band {
  kernels::SpanRange spans;
  Buffer<std::uint32_t> storage;
  kernels::MoveList moves;  ///< this tick's claims from these spans, then the moves granted
  Site* arrivals;           ///< the ends of moves that are marked as a goal
  std::size_t arrival_count = 0;
  std::int64_t contests = 0;
};

/// Everything that changes in a run, apart from what one part keeps to itself.
struct RunState {
  RunState(const Model& model, int threads, bool keep_people);
  void reset(std::uint64_t seed);

  const Scenario& scenario;
  const Rules& rules;
  const Layout& layout;
  const Lattice& lattice;
  const Terrain* terrain = nullptr;
  Draws draws;
  kernels::SiteKey move_key;  ///< its salt counts the ticks
  Step step = 0;
  Tick tick = 0;

  ByteGrid state;
  ByteGrid awake;  ///< for each span, 0 only if nobody in it is ready
  Grid<kernels::Intent> intent;
  Grid<Slot> slots;  ///< at occupied sites; empty unless people are kept
  std::vector<Person> people;
  std::vector<Slot> free_slots;
  std::vector<Band> bands;
  Sweep sweep;

  // What has just happened, in no particular order.
  std::vector<Move> late_moves;  ///< this tick's follows, then its swaps
  std::vector<Departure> departures;
  std::vector<Site> entries;  ///< at the start, or at the end of this step

  Tally tally;
  std::vector<std::int64_t> exit_counts;
  std::vector<std::int64_t> crowd_inside;
  std::vector<Tick> crowd_last_left;
  std::int64_t entry_times = 0;  ///< summed, in ticks
  std::int64_t exit_times = 0;

  [[nodiscard]] bool keeps_people() const { return !slots.empty(); }
  [[nodiscard]] std::int64_t inside() const { return tally.entered - tally.evacuated; }
  [[nodiscard]] Person& person_at(Site site) { return people[slots[site]]; }
  [[nodiscard]] const Person& person_at(Site site) const { return people[slots[site]]; }
  /// When this tick's moves happen, in ticks.
  [[nodiscard]] Tick move_time() const { return rules.first_tick_at_zero ? tick : tick + 1; }
  [[nodiscard]] Tick step_end_time() const { return step * rules.ticks_per_step; }
  [[nodiscard]] double seconds(double ticks) const {
    return ticks / rules.ticks_per_step * scenario.time_step;
  }
  /// The index in `terrain->distances` of a site on a route.
  [[nodiscard]] std::uint32_t place(std::uint32_t route, Site site) const {
    return route * static_cast<std::uint32_t>(lattice.sites()) + static_cast<std::uint32_t>(site);
  }

  void hold(Person& person, Hold reason) {
    person.holds |= reason;
    state[person.site] &= static_cast<std::uint8_t>(~state_ready);
  }
  void release(Person& person, Hold reason) {
    person.holds &= static_cast<std::uint8_t>(~reason);
    if (person.holds != 0) return;
    state[person.site] |= state_ready;
    awake[span_of(person.site)] = 1;
  }

  /// Adds a claim to those that the bands have made.
  void claim(Site from, int direction);
  /// Moves someone at once, after the tick's parallel moves.
  void move_late(Move move);
  /// The same for two neighbours who trade places.
  void swap_late(Site from, int direction);

  [[nodiscard]] std::size_t move_count() const {
    std::size_t count = late_moves.size();
    for (const Band& band : bands) count += band.moves.count;
    return count;
  }

  template <class Visit>
  void for_each_move(Visit visit) const {
    for (const Band& band : bands) {
      const kernels::MoveList moves = band.moves;
      for (std::size_t i = 0; i < moves.count; ++i) {
        visit(Move{static_cast<Site>(moves.origin[i] / 8), static_cast<Site>(moves.target[i]),
                   static_cast<int>(moves.origin[i] % 8)});
      }
    }
    for (const Move& move : late_moves) visit(move);
  }

 private:
  void put_late(std::uint8_t person_state, Slot slot, Move move);
};

}  // namespace throng
