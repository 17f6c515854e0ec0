#pragma once

#include <vector>

#include "cli/command.h"

// Each is defined in NAME_command.cpp.
namespace throng::cli {

Command import_command();
Command check_command();
Command explain_command();
Command run_command();
Command status_command();
Command merge_command();
Command job_command();
Command slurm_command();
Command summary_command();
Command analyze_command();
Command replay_command();
Command report_command();

/// In the order of the help.
std::vector<Command> command_table();

}  // namespace throng::cli
