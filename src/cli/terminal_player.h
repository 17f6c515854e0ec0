#pragma once

#include "replay/replay.h"
#include "replay/step_choice.h"

namespace throng::cli {

/// Whether standard output is a terminal that can show moving pictures.
bool can_play_in_terminal();

/// Plays on the alternate screen, under the user's keys. Returns whether the run was played to its
/// end, and so checked.
bool play_in_terminal(const Replay& replay);

/// Prints the chosen steps as plain text, one below the other.
void print_stills(const Replay& replay, const StepChoice& steps);

}  // namespace throng::cli
