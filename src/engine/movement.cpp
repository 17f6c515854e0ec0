#include "engine/movement.h"

#include <atomic>

namespace throng {
namespace {

template <bool KeepsPeople, bool LeavesTrace>
void make_moves_with(RunState& run, Band& band, const Trace::Deposit deposit) {
  // Copies, since a store to a byte could otherwise change any of them.
  const kernels::MoveList moves = band.moves;
  std::uint8_t* state = run.state.data();
  std::uint8_t* awake = run.awake.data();
  const std::uint8_t* marks = run.layout.marks.data();
  Slot* slots = run.slots.data();
  Person* people = run.people.data();
  const auto tick = static_cast<std::int32_t>(run.tick);
  Site* arrival = band.arrivals;

  for (std::size_t i = 0; i < moves.count; ++i) {
    const std::uint32_t origin = moves.origin[i];
    const std::uint32_t from = origin / 8;
    const std::uint32_t to = moves.target[i];
    const std::uint8_t left = state[from];
    state[to] = left & state_of_person;
    state[from] = left & ~state_of_person;
    // The span may belong to another band.
    std::atomic_ref(awake[to / kernels::span_sites]).store(1, std::memory_order_relaxed);
    if constexpr (LeavesTrace) {
      deposit.values[from] += deposit.amount;
      deposit.live[from / kernels::span_sites] = 1;
    }
    if constexpr (KeepsPeople) {
      Person& person = people[slots[to] = slots[from]];
      person.site = static_cast<Site>(to);
      person.last_move = static_cast<std::int8_t>(origin % 8);
      person.moved_at = tick;
    }
    if (marks[to] != 0) [[unlikely]] {
      *arrival++ = static_cast<Site>(to);
    }
  }
  band.arrival_count = static_cast<std::size_t>(arrival - band.arrivals);
}

}  // namespace

void make_moves(RunState& run, Band& band, Trace::Deposit deposit) {
  const bool traced = deposit.values != nullptr;
  if (run.keeps_people()) {
    (traced ? make_moves_with<true, true> : make_moves_with<true, false>)(run, band, deposit);
  } else {
    (traced ? make_moves_with<false, true> : make_moves_with<false, false>)(run, band, deposit);
  }
}

}  // namespace throng
