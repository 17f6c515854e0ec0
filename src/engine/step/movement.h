#pragma once

#include "engine/step/run.h"

namespace throng {

/// Carries out a band's granted moves. No two share a site, so bands can do this side by side.
void make_moves(Run& run, Band& band);

}  // namespace throng
