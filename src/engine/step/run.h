#pragma once

#include <optional>

#include "engine/run_view.h"

namespace throng {

class Stepper;

enum class Turn {
  failed,  ///< they tried to move
  passed,  ///< they did not, and so do not retry sooner than their speed allows
};

/// Late claims on one site.
struct LateConflict {
  std::span<Move> claims;
  std::uint32_t friction;                ///< as from `chance_threshold`
  std::size_t favoured = claims.size();  ///< the winner is drawn from this many at the front
};

/// A run as its parts see it: the view, and the ways in which they may change it.
struct Run : RunView {
  Run(const RunView& view, State& changing, Workspace& scratch, Stepper& stepper)
      : RunView(view), state(changing), work(scratch), stepper_(stepper) {}

  State& state;
  Workspace& work;
  bool lists_entries = false;
  /// A part sets it in `begin_step` to have `prepare_band` called in the step's first sweep.
  bool prepares_bands = false;

  using RunView::person_at;
  [[nodiscard]] Person& person_at(Site site) { return state.people[slot_at(site)]; }

  void hold(Person& person, Hold reason) {
    person.holds |= reason;
    clear(person.site, state_ready);
  }
  void release(Person& person, Hold reason) {
    person.holds &= static_cast<std::uint8_t>(~reason);
    if (person.holds != 0) return;
    state.cells[person.site] |= state_ready;
    state.awake[span_of(person.site)] = 1;
    if (work.lists_ready) work.ready.push_back(static_cast<std::uint32_t>(person.site));
  }
  void clear(Site site, unsigned bits) { state.cells[site] &= static_cast<std::uint8_t>(~bits); }
  void expect_change_at(Step step) { state.waiting_until = std::max(state.waiting_until, step); }

  /// Puts a newcomer on a free site, as the first of a group or as a member of `group`.
  void enter(Site site, int crowd, std::optional<std::uint32_t> group = {});
  /// Lets the parts meet those who have entered. It must follow the last `enter` of a hook.
  [[gnu::noinline]] void welcome_newcomers();
  /// Takes someone out, by an exit or as `Departure::removed`.
  void depart(Site site, int exit);
  /// Adds a claim to those that the bands have made.
  void claim(Site from, int direction);
  /// Takes the claims whose intent has been cleared off the bands' lists.
  void drop_withdrawn_claims();
  /// Copies the intents of the claims to their ghosts.
  void carry_intents_over_seams();
  /// Whether the meters and gates on its way let a late move through now. Ask in an order that does
  /// not depend on the bands: a refusal takes a place in their queue.
  [[nodiscard]] bool admits(Move move);
  [[nodiscard]] bool admits_swap(Site from, int direction);
  /// Moves someone at once, after the tick's parallel moves.
  void move_late(Move move);
  /// The same for two neighbours who trade places.
  void swap_late(Site from, int direction);
  /// Lets parts reorder the claims of a conflict, and change its friction.
  void judge(LateConflict& conflict);
  /// Someone's turn is over without a move.
  void spend_turn(Slot slot, Turn turn);
  /// Someone's next turn comes so many ticks after this one. Only with clocks.
  void postpone(Slot slot, Tick ticks);

 private:
  bool admits_all(std::span<const Move> moves);
  void put_late(std::uint8_t person_state, Slot slot, Move move);

  Stepper& stepper_;
};

}  // namespace throng
