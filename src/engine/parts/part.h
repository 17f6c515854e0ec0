#pragma once

#include "engine/step/coupling.h"
#include "engine/step/run.h"

namespace throng {

/// A part of a model. It is one class that derives from this one and is named in list.h, and that
/// declares in one place:
///
///     static bool is_used(const Scenario&)     if false, it is never made and costs nothing
///     constructor (const Scenario&, Layout&)   its parameters, and what all its runs share
///     declare                                  its needs
///     Own                                      its state in one run: a copyable value
///     Ground, survey                           what it works out for each state of the doors
///     hooks                                    those below that it wants, as const members
///
/// The hooks stand in the order in which a step calls them. They are all inlined into the step, so
/// long ones are marked `noinline`.
struct Part {
  struct Own {};
  /// An `Own` with a member `const Ground* ground` is pointed at the current one.
  struct Ground {};

  Part(const Scenario& /*scenario*/, Layout& /*layout*/) {}
  Part() = default;

  static void declare(const Scenario&, Needs&) {}
  static Ground survey(const Terrain&, const Layout&) { return {}; }

  /// Before a run, when nobody has entered. `Own` still holds the run before, for its buffers.
  static void start(Run&, auto& /*own*/) {}
  /// Some people have just entered. Only where people are kept.
  static void welcome_all(Run&, auto& /*own*/, std::span<const Slot>) {}
  /// Then the same for each of them.
  static void welcome(Run&, auto& /*own*/, Slot) {}

  static void begin_step(Run&, auto& /*own*/) {}
  static void begin_tick(Run&, auto& /*own*/) {}

  // Threads call these five side by side, while distant bands already move. They may write only to
  // what belongs to the band or its people, and read no further than the next cell.
  static void prepare_band(Run&, auto& /*own*/, const Band&) {}
  /// May set `routes.places`, for people who do not just follow their route.
  static void choose_routes(Run&, auto& /*own*/, Choosers&) {}
  /// May bar directions, and change the field and the couplings in `floor`.
  static void prepare_choice(Run&, auto& /*own*/, Choosers&) {}
  static void add_terms(Run&, auto& /*own*/, Choosers&) {}
  static void note_choice(Run&, auto& /*own*/, Choosers&) {}

  /// Only with `Needs::all_claims`. May add claims, or withdraw some.
  static void after_claims(Run&, auto& /*own*/) {}
  /// May make late moves.
  static void after_moves(Run&, auto& /*own*/) {}
  /// See `Run::admits`. The moves are made together or not at all.
  static void admit(Run&, auto& /*own*/, std::span<const Move>, bool& /*admitted*/) {}
  /// See `Run::judge`.
  static void judge(Run&, auto& /*own*/, LateConflict&) {}
  /// See `Run::spend_turn`.
  static void spend_turn(Run&, auto& /*own*/, Slot, Turn) {}
  /// See `Run::postpone`.
  static void postpone(Run&, auto& /*own*/, Slot, Tick) {}
  /// All moves are made. People leave here.
  static void end_tick(Run&, auto& /*own*/) {}
  /// People enter here. It is also called once before the first step.
  static void end_step(Run&, auto& /*own*/) {}
};

}  // namespace throng
