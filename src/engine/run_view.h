#pragma once

#include "engine/step/workspace.h"

namespace throng {

/// A run as those see it who may not change it.
struct RunView {
  const Scenario& scenario;
  const Rules& rules;
  const Layout& layout;
  const Lattice& lattice;
  const InstructionSet instruction_set;
  const kernels::Kernels& kernels;
  const State& state;
  const Workspace& work;

  [[nodiscard]] const Terrain& terrain() const { return *state.terrain; }
  [[nodiscard]] bool keeps_people() const { return !state.slots.empty(); }
  [[nodiscard]] bool is_occupied(Site site) const {
    return (state.cells[site] & state_occupied) != 0;
  }
  [[nodiscard]] Slot slot_at(Site site) const {
    THRONG_EXPECT(keeps_people() && state.slots[site] < state.people.size());
    return state.slots[site];
  }
  [[nodiscard]] const Person& person_at(Site site) const { return state.people[slot_at(site)]; }
  [[nodiscard]] int crowd_at(Site site) const { return keeps_people() ? person_at(site).crowd : 0; }
  /// The first tick at which the person at `site`, who has just moved or entered, may move.
  [[nodiscard]] Tick next_turn_at(Site site) const {
    return layout.needs.clocks ? person_at(site).due_tick() : state.tick + 1;
  }

  [[nodiscard]] std::int64_t inside() const {
    return state.tally.entered - state.tally.evacuated - state.tally.removed;
  }
  /// Whether the run has ended because everyone has left.
  [[nodiscard]] bool emptied() const {
    return !scenario.planned_end && inside() == 0 && state.step >= layout.last_arrival &&
           state.tally.waiting_outside == 0;
  }
  [[nodiscard]] bool ended() const {
    return state.step >= scenario.last_step || state.stalled || emptied();
  }

  /// When this tick's moves happen, in ticks.
  [[nodiscard]] Tick move_time() const { return state.tick + (rules.first_tick_at_zero ? 0 : 1); }
  [[nodiscard]] Tick step_end_time() const { return state.step * rules.ticks_per_step; }
  [[nodiscard]] bool is_last_tick_of_step() const { return state.tick + 1 == step_end_time(); }
  [[nodiscard]] double seconds(double ticks) const {
    return ticks / rules.ticks_per_step * scenario.time_step;
  }

  /// The index in `Terrain::distances` of a site on a route.
  [[nodiscard]] std::uint32_t place(std::uint32_t route, Site site) const {
    return route * static_cast<std::uint32_t>(lattice.sites()) + static_cast<std::uint32_t>(site);
  }
  /// How much nearer to the route's goal a move from `site` leads, in the static field's units.
  [[nodiscard]] std::int32_t gain(std::uint32_t route, Site site, int direction) const {
    const std::uint32_t* here = &terrain().distances[place(route, site)];
    return static_cast<std::int32_t>(*here - here[lattice.offsets[direction]]);
  }
  /// The element at `site` of the field that the person there follows, static or quickest.
  [[nodiscard]] const std::uint32_t* followed_field(Site site) const {
    const std::uint32_t at = place(person_at(site).route, site);
    const QuickestFields& quickest = state.quickest;
    return quickest.in_use ? &quickest.layers[quickest.place_for(slot_at(site), at)]
                           : &terrain().distances[at];
  }

  [[nodiscard]] std::size_t move_count() const {
    std::size_t count = work.late_moves.size();
    for (const Band& band : work.bands) count += band.moves.count;
    return count;
  }
  /// This tick's moves, in no particular order.
  template <class Visit>
  void for_each_move(Visit visit) const {
    for (const Band& band : work.bands) {
      const kernels::MoveList moves = band.moves;
      for (std::size_t i = 0; i < moves.count; ++i) {
        visit(Move{static_cast<Site>(moves.origin[i] / 8), static_cast<Site>(moves.target[i]),
                   static_cast<int>(moves.origin[i] % 8)});
      }
    }
    for (const Move& move : work.late_moves) visit(move);
  }
  /// Calls `visit` with the ghosts of both ends of each move.
  template <class Visit>
  void for_each_ghost_of_moves(Visit visit) const {
    if (!lattice.has_seams()) return;
    for_each_move([&](Move move) {
      for (const Site end : {move.from, move.to}) {
        for (const Lattice::Copy copy : lattice.copies_of(end)) visit(copy.ghost);
      }
    });
  }
};

}  // namespace throng
