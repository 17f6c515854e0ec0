#include "engine/step/movement.h"

#include <atomic>

#include "engine/step/prefetcher.h"

namespace throng {
namespace {

template <bool KeepsPeople, bool LeavesTrace>
void make_moves_with(Run& run, Band& band) {
  // Copies, since a store to a byte could otherwise change any of them.
  const kernels::MoveList moves = band.moves;
  std::uint8_t* state = run.state.cells.data();
  std::uint8_t* awake = run.state.awake.data();
  const std::uint8_t* marks = run.layout.marks.data();
  Slot* slots = run.state.slots.data();
  Person* people = run.state.people.data();
  const auto tick = static_cast<std::int32_t>(run.state.tick);
  float* trace = run.state.trace.data();
  Site* arrival = band.arrivals;
  const bool stays_ready = !KeepsPeople || !run.layout.needs.clocks;  // or its clock wakes the span

  if constexpr (KeepsPeople) {
    // In a thin crowd each of these may miss the cache, and the loop below would wait for each.
    const bool fetches = run.work.thin && run.lattice.sites() > Prefetcher::cached_sites;
    for (std::size_t i = 0; fetches && i < moves.count; ++i) {
      __builtin_prefetch(slots + moves.target[i], 1);
      __builtin_prefetch(slots + moves.origin[i] / 8);
      __builtin_prefetch(marks + moves.target[i]);
      __builtin_prefetch(run.terrain().passable.data() + moves.target[i]);
    }
  }

  for (std::size_t i = 0; i < moves.count; ++i) {
    const std::size_t origin = moves.origin[i];
    const std::size_t from = origin / 8;
    const std::size_t to = moves.target[i];
    THRONG_EXPECT((state[from] & state_occupied) != 0 && state[to] == 0);
    if constexpr (KeepsPeople) {
      const std::uint8_t left = state[from];
      state[to] = left & state_of_person;
      state[from] = left & ~state_of_person;
      Person& person = people[slots[to] = slots[from]];
      person.site = static_cast<Site>(to);
      person.last_move = static_cast<std::int8_t>(origin % 8);
      person.moved_at = tick;
    } else {
      state[to] = state_occupied | state_ready;
      state[from] = 0;
    }
    if constexpr (LeavesTrace) trace[from] += 1;
    // The span may belong to another band.
    if (stays_ready)
      std::atomic_ref(awake[to / kernels::span_sites]).store(1, std::memory_order_relaxed);
    if (marks[to] != 0) [[unlikely]] {
      *arrival++ = static_cast<Site>(to);
    }
  }
  band.arrival_count = static_cast<std::size_t>(arrival - band.arrivals);
}

}  // namespace

void make_moves(Run& run, Band& band) {
  const bool traced = !run.state.trace.empty();
  if (run.keeps_people()) {
    (traced ? make_moves_with<true, true> : make_moves_with<true, false>)(run, band);
  } else {
    (traced ? make_moves_with<false, true> : make_moves_with<false, false>)(run, band);
  }
}

}  // namespace throng
