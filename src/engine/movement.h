#pragma once

#include "engine/run_state.h"
#include "engine/trace.h"

namespace throng {

/// Carries out a band's granted moves. No two share a site, so bands can do this side by side.
void make_moves(RunState& run, Band& band, Trace::Deposit deposit);

}  // namespace throng
