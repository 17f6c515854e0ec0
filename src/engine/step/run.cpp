#include "engine/step/run.h"

#include "base/random.h"
#include "engine/step/stepper.h"
#include "engine/traits.h"

namespace throng {

void Run::enter(Site site, int crowd, std::optional<std::uint32_t> group) {
  THRONG_EXPECT(state.cells[site] == 0);
  state.cells[site] = state_occupied | state_ready;
  state.awake[span_of(site)] = 1;
  if (lists_entries) work.entries.push_back(site);
  const auto id = static_cast<std::uint32_t>(state.tally.entered++);
  ++state.crowds[crowd].entered;
  ++state.crowds[crowd].inside;
  state.entry_times += step_end_time();
  if (!keeps_people()) return;

  auto slot = static_cast<Slot>(state.people.size());
  if (state.free_slots.empty()) {
    state.people.emplace_back();
  } else {
    slot = state.free_slots.back();
    state.free_slots.pop_back();
  }
  state.slots[site] = slot;
  state.people[slot] = {.site = site,
                        .id = id,
                        .route = layout.routes_of_crowd[crowd].front(),
                        .group = group.value_or(id),
                        .crowd = static_cast<std::uint8_t>(crowd)};
  if (const Crowd& of = scenario.crowds[crowd]; !of.mix.empty())
    state.people[slot].profile = draw_profile(of, state.draws, group.value_or(id));
  work.newcomers.push_back(slot);
}

void Run::welcome_newcomers() {
  stepper_.each([&](const auto& part, auto& own) { part.welcome_all(*this, own, work.newcomers); });
  for (const Slot slot : work.newcomers)
    stepper_.each([&](const auto& part, auto& own) { part.welcome(*this, own, slot); });
  work.newcomers.clear();
}

void Run::depart(Site site, int exit) {
  THRONG_EXPECT(is_occupied(site));
  Departure departure{.site = site, .exit = exit};
  if (keeps_people()) {
    departure.slot = slot_at(site);
    Person& person = state.people[departure.slot];
    departure.crowd = person.crowd;
    person.inside = false;
    state.free_slots.push_back(departure.slot);
  }
  clear(site, state_of_person);
  work.departures.push_back(departure);
  --state.crowds[departure.crowd].inside;
  state.exit_times += move_time();
  if (exit == Departure::removed) {
    ++state.tally.removed;
    return;
  }
  ++state.tally.evacuated;
  ++state.exit_counts[exit];
  state.crowds[departure.crowd].last_left = move_time();
}

// The scalar twin of the end of the pick kernel.
void Run::claim(Site from, int direction) {
  Band& band = work.bands[span_of(from) / work.bands.front().spans.count];
  kernels::MoveList& claims = band.moves;
  claims.origin[claims.count] = static_cast<std::uint32_t>(from) * 8 + direction;
  claims.target[claims.count++] = static_cast<std::uint32_t>(from + lattice.offsets[direction]);
  const std::uint32_t random =
      philox2x32({static_cast<std::uint32_t>(from), state.move_key.salt}, state.move_key.key)[1];
  work.intent[from] = (random & ~0xFFU) | 1U << direction;
  // Either of these has the intent cleared in the next tick.
  state.awake[span_of(from)] = 1;
  if (work.thin) work.ready.push_back(static_cast<std::uint32_t>(from));
}

void Run::drop_withdrawn_claims() {
  const kernels::Intent* intent = work.intent.data();
  for (Band& band : work.bands) {
    const kernels::MoveList claims = band.moves;
    std::size_t kept = 0;
    for (std::size_t i = 0; i < claims.count; ++i) {
      const std::uint32_t origin = claims.origin[i];
      const std::uint32_t target = claims.target[i];
      const bool stands = intent[origin / 8] != 0;
      claims.origin[kept] = origin;
      claims.target[kept] = target;
      kept += static_cast<std::size_t>(stands);
    }
    band.moves.count = kept;
  }
}

void Run::carry_intents_over_seams() {
  kernels::Intent* intent = work.intent.data();
  // Without clocks there are more claims than ghosts.
  if (!layout.needs.clocks || !lattice.has_seams()) return lattice.fill_ghosts(intent);
  for (const Site ghost : work.claiming_ghosts) intent[ghost] = 0;
  work.claiming_ghosts.clear();
  for_each_move([&](Move claim) {
    for (const Lattice::Copy copy : lattice.copies_of(claim.from)) {
      intent[copy.ghost] = intent[claim.from];
      work.claiming_ghosts.push_back(copy.ghost);
    }
  });
}

bool Run::admits_all(std::span<const Move> moves) {
  bool admitted = true;
  stepper_.each([&](const auto& part, auto& own) { part.admit(*this, own, moves, admitted); });
  return admitted;
}

bool Run::admits(Move move) { return !scenario.metering || admits_all({&move, 1}); }

bool Run::admits_swap(Site from, int direction) {
  if (!scenario.metering) return true;
  const Site to = lattice.neighbour(from, direction);
  return admits_all(std::array{Move{from, to, direction}, Move{to, from, direction ^ 1}});
}

void Run::put_late(std::uint8_t person_state, Slot slot, Move move) {
  state.cells[move.to] =
      (state.cells[move.to] & ~state_of_person) | (person_state & state_of_person);
  state.awake[span_of(move.to)] = 1;
  state.slots[move.to] = slot;
  Person& person = state.people[slot];
  person.site = move.to;
  person.last_move = static_cast<std::int8_t>(move.direction);
  person.moved_at = static_cast<std::int32_t>(state.tick);
  work.late_moves.push_back(move);
  ++state.tally.moves;
}

void Run::move_late(Move move) {
  THRONG_EXPECT(is_occupied(move.from) && !is_occupied(move.to));
  put_late(state.cells[move.from], slot_at(move.from), move);
  clear(move.from, state_of_person);
}

void Run::swap_late(Site from, int direction) {
  const Site to = lattice.neighbour(from, direction);
  THRONG_EXPECT(is_occupied(from) && is_occupied(to));
  const std::uint8_t other_state = state.cells[to];
  const Slot other = slot_at(to);
  put_late(state.cells[from], slot_at(from), {from, to, direction});
  put_late(other_state, other, {to, from, direction ^ 1});
  ++state.tally.swaps;
}

void Run::judge(LateConflict& conflict) {
  stepper_.each([&](const auto& part, auto& own) { part.judge(*this, own, conflict); });
}

void Run::postpone(Slot slot, Tick ticks) {
  stepper_.each([&](const auto& part, auto& own) { part.postpone(*this, own, slot, ticks); });
}

void Run::spend_turn(Slot slot, Turn turn) {
  stepper_.each([&](const auto& part, auto& own) { part.spend_turn(*this, own, slot, turn); });
}

}  // namespace throng
