#pragma once

#include <string>

#include "replay/replay.h"
#include "replay/step_choice.h"

namespace throng::cli {

/// Whether standard output is a terminal that can show moving pictures.
bool can_play_in_terminal();

/// Plays on the alternate screen, under the user's keys. Returns whether the run was played to its
/// end, and so checked. `field` is drawn beneath the people, unless it is empty.
bool play_in_terminal(const Replay& replay, const std::string& field);

/// Prints the chosen steps as plain text, one below the other.
void print_stills(const Replay& replay, const StepChoice& steps, const std::string& field);

}  // namespace throng::cli
