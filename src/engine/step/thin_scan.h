#pragma once

#include "engine/step/run.h"

// With clocks, few people are ready in a tick, and most spans hold only one of them or none. The
// scan is then thin: it goes person by person, along a list that `Clock` and `Run::release` fill
// in place of `State::awake`. No result depends on the way of scanning, or on the list's order.
namespace throng {

/// The trace takes the spans that stay awake for those in which someone has moved.
inline bool may_scan_thinly(const Needs& needs) { return needs.clocks && !needs.trace; }

/// Before the parts begin a tick. It clears the intents of the last, as a dense scan would.
inline void open_ready_list(Run& run) {
  Workspace& work = run.work;
  kernels::Intent* intent = work.intent.data();
  if (work.thin) {
    for (const std::uint32_t site : work.ready) intent[site] = 0;
  }
  work.ready.clear();
  work.lists_ready = work.thin || run.state.tick >= work.next_review;
}

/// Chooses the cheaper way to scan, and brings `State::awake` up to date.
void review_scan(Run& run);
void share_out_ready_list(Workspace& work);

/// After the parts have begun it.
inline void close_ready_list(Run& run) {
  Workspace& work = run.work;
  if (run.state.tick >= work.next_review) [[unlikely]]
    review_scan(run);
  if (!work.thin) return;
  if (work.bands.size() > 1) return share_out_ready_list(work);
  std::fill_n(work.ready.room_for(kernels::max_lanes), kernels::max_lanes, 0);
  work.bands.front().ready = {work.ready.begin(), work.ready.size()};
}

}  // namespace throng
