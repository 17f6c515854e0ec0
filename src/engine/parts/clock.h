#pragma once

#include <cmath>

#include "base/open_list.h"
#include "engine/parts/part.h"
#include "engine/stair_pace.h"
#include "engine/traits.h"
#include "space/building.h"

namespace throng {

/// Each person's own time: speed, pre-movement time and slow zones. After a move, a person waits
/// for as long as that move takes at their speed.
class Clock : public Part {
 public:
  struct Own {
    /// For each slot, the tick of its next turn; in whole vectors. Comparing them all in each tick
    /// is quicker than sorting people into a list for each tick.
    std::vector<std::uint32_t> turns;
    Scratch<OpenList<Slot>> woken;
  };

  static bool is_used(const Scenario& scenario) {
    const Rules& rules = scenario.rules;
    return rules.ticks_per_step > 1 || (rules.neighbours == 8 && rules.diagonal_cost != 1) ||
           rules.speed_from_density || !scenario.zones.empty() ||
           !scenario.building.ascents.empty() || !scenario.building.alarms.empty() ||
           scenario.any_crowd([](const Crowd& crowd) {
             return crowd.has(&Traits::speed) || crowd.has(&Traits::delay);
           });
  }

  static void declare(const Scenario& /*scenario*/, Needs& needs) {
    needs.people = needs.clocks = true;
  }

  Clock(const Scenario& scenario, Layout& layout)
      : retry_next_tick_(scenario.rules.retry_next_tick),
        staggered_start_(scenario.rules.staggered_start),
        move_costs_{{1, scenario.rules.diagonal_cost}} {
    if (!scenario.building.ascents.empty()) stairs_.emplace(scenario, layout.lattice);
    if (!scenario.zones.empty()) zones_ = ByteGrid::of_sites(layout.lattice);
    for (const Zone& zone : scenario.zones) {
      for (const CellIndex cell : zone.cells) {
        std::uint8_t& mark = zones_[layout.lattice.site_of(cell)];
        if (mark == 0 || zone.speed_factor < scenario.zones[mark - 1].speed_factor) {
          mark = static_cast<std::uint8_t>(move_costs_.size());
        }
      }
      move_costs_.push_back(
          {1 / zone.speed_factor, scenario.rules.diagonal_cost / zone.speed_factor});
    }
  }

  static void start(Run& /*run*/, Own& own) { own.turns.clear(); }

  [[gnu::noinline]] void welcome_all(Run& run, Own& own, std::span<const Slot> slots) const {
    own.turns.resize((run.state.people.size() / kernels::max_lanes + 1) * kernels::max_lanes,
                     no_turn);
    while (!slots.empty()) {
      const DrawnTraits drawn(run.scenario, run.state, slots);
      for (std::size_t i = 0; i < drawn.count; ++i) set_first_turn(run, own, slots[i], drawn, i);
      slots = slots.subspan(drawn.count);
    }
  }

  /// Makes ready all who are due. For a list of the ready, it also finds those who still are.
  void begin_tick(Run& run, Own& own) const {
    const auto now = static_cast<std::uint32_t>(run.state.tick);
    const bool lists = run.work.lists_ready;
    own.woken.clear();
    Slot* const due = own.woken.room_for(own.turns.size());
    Slot* const end = run.kernels.find_between(own.turns, lists ? 0 : now, now, due);
    Person* people = run.state.people.data();
    std::uint8_t* cells = run.state.cells.data();
    std::uint8_t* awake = run.state.awake.data();
    std::uint32_t* const first = run.work.ready.room_for(static_cast<std::size_t>(end - due));
    std::uint32_t* last = first;
    for (const Slot slot : std::span(due, end)) {
      Person& person = people[slot];
      if (!person.inside) [[unlikely]] {
        own.turns[slot] = no_turn;
      } else if ((person.holds &= ~held_by_clock) == 0) {
        *last++ = static_cast<std::uint32_t>(person.site);
      }
    }
    for (const std::uint32_t site : std::span(first, last)) cells[site] |= state_ready;
    if (lists) {
      run.work.ready.end_at(last);
    } else {
      for (const std::uint32_t site : std::span(first, last)) awake[site / kernels::span_sites] = 1;
    }
    if (!retry_next_tick_) own.woken.end_at(end);
  }

  void spend_turn(Run& run, Own& own, Slot slot, Turn turn) const {
    Person& person = run.state.people[slot];
    Diary(run, own).schedule(slot, person,
                             retry_next_tick_ && turn == Turn::failed ? one_tick : person.period);
  }

  static void postpone(Run& run, Own& own, Slot slot, Tick ticks) {
    Diary(run, own).schedule(slot, run.state.people[slot], ticks * one_tick);
  }

  /// Sets the next turn of all who moved or tried to.
  void end_tick(Run& run, Own& own) const {
    const std::uint8_t* zones = zones_.data();
    const Slot* slots = run.state.slots.data();
    Person* people = run.state.people.data();
    const std::array<double, 2>* costs = move_costs_.data();
    const StairPace* stairs = stairs_ ? &*stairs_ : nullptr;
    const float* strides = run.layout.needs.strides ? run.state.strides.data() : nullptr;
    const Diary diary(run, own);
    run.for_each_move([=, &run](Move move) {
      const Slot slot = slots[move.to];
      Person& person = people[slot];
      const std::array<double, 2>& ground = costs[zones != nullptr ? zones[move.to] : 0];
      double cost = ground[static_cast<unsigned>(move.direction) / 4];
      std::int64_t left = 0;  // of the wait of someone who gave way before their turn
      if (strides != nullptr) {
        if (person.sets_off > diary.now) return;
        cost = ground[0] * strides[slot];
        left = std::max<Tick>(0, person.due_tick() - diary.now) * one_tick;
      }
      double time = static_cast<double>(person.period) * cost;
      if (stairs != nullptr) [[unlikely]]
        time = stairs->time_of(
            move, time, run.state.on_stairs[slot], 1.0 * run.rules.ticks_per_step * one_tick,
            strides != nullptr ? static_cast<double>(person.period) * ground[0] : 0);
      diary.schedule(slot, person, left + whole_units(time));
    });
    Slot* stayer = own.woken.begin();
    for (const Slot slot : own.woken) {
      *stayer = slot;
      stayer += static_cast<std::ptrdiff_t>((people[slot].holds & held_by_clock) == 0 &&
                                            people[slot].inside);
    }
    for (const Slot slot : std::span(own.woken.begin(), stayer)) {
      diary.schedule(slot, people[slot], people[slot].period);
    }
  }

 private:
  static constexpr std::int64_t one_tick = 65536;
  static constexpr std::uint32_t no_turn = max_ticks + 1;

  /// Rounds a time; one that is longer than any run is as good as that long.
  static std::int64_t whole_units(double units) {
    // NOLINTNEXTLINE(bugprone-incorrect-roundings): times are never negative
    return static_cast<std::int64_t>(std::min(units, 2.0 * max_ticks * one_tick) + 0.5);
  }

  /// What setting a turn reads of a run: copies, since a store to a byte could change any of them.
  struct Diary {
    Diary(Run& run, Own& own)
        : now(run.state.tick), cells(run.state.cells.data()), turns(own.turns.data()) {}

    void enqueue(Slot slot, Person& person) const {
      turns[slot] = static_cast<std::uint32_t>(std::min<Tick>(person.due_tick(), no_turn));
      cells[person.site] &= static_cast<std::uint8_t>(~state_ready);
      person.holds |= held_by_clock;
    }

    /// Holds the person for `wait` from now, in the units of `Person::due`.
    void schedule(Slot slot, Person& person, std::int64_t wait) const {
      // The fraction of a tick carries over, so that the mean speed is exact.
      person.due = now * one_tick + (person.due & (one_tick - 1)) + std::max(wait, one_tick);
      enqueue(slot, person);
    }

    Tick now;
    std::uint8_t* cells;
    std::uint32_t* turns;
  };

  void set_first_turn(Run& run, Own& own, Slot slot, const DrawnTraits& drawn,
                      std::size_t i) const {
    Person& person = run.state.people[slot];
    const double one_step = 1.0 * run.rules.ticks_per_step * one_tick;
    person.period = whole_units(one_step / drawn.speed[i]);
    // Starting half a tick in makes later times round to the nearest tick.
    const double phase = staggered_start_
                             ? std::floor(drawn.phase[i] * static_cast<double>(person.period))
                             : 0.5 * one_tick;
    const double delay = steps_until_alarm(run, person.site) + drawn.delay[i];
    run.state.premovement.give(slot, delay);
    if (stairs_) {
      run.state.on_stairs.give(slot, {static_cast<float>(drawn.speed_down[i] / drawn.speed[i]),
                                      static_cast<float>(drawn.speed_up[i] / drawn.speed[i])});
    }
    person.due = run.step_end_time() * one_tick + whole_units(phase + delay * one_step);
    person.sets_off = static_cast<std::int32_t>(std::min(person.due_tick(), max_ticks));
    if (drawn.has_delay || !run.scenario.building.alarms.empty())
      run.expect_change_at(person.due_tick() / run.rules.ticks_per_step);
    Diary(run, own).enqueue(slot, person);
  }

  static double steps_until_alarm(const Run& run, Site site) {
    const std::vector<double>& alarms = run.scenario.building.alarms;
    if (alarms.empty()) return 0;
    const int storey = run.scenario.plan->building->spots[run.lattice.cell_of(site)].storey;
    return std::max(0.0, alarms[storey] - static_cast<double>(run.state.step));
  }

  bool retry_next_tick_;
  bool staggered_start_;
  std::optional<StairPace> stairs_;
  ByteGrid zones_;  ///< 1 + the slowest zone at a site, else 0; empty if there are none
  /// For each zone mark, the time of an edge move and of a diagonal one, in periods.
  std::vector<std::array<double, 2>> move_costs_;
};

}  // namespace throng
