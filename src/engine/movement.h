#pragma once

#include "engine/run_state.h"

namespace throng {

/// Carries out a band's granted moves. No two share a site, so bands can do this side by side.
/// Each mover adds 1 to `trace`, unless it is null.
void make_moves(RunState& run, Band& band, float* trace);

}  // namespace throng
