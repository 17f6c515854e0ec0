#include "cli/commands.h"

namespace throng::cli {

std::vector<Command> command_table() {
  return {
      // Bring a plan
      import_command(),
      // Prepare a study
      check_command(),
      explain_command(),
      // Run it
      run_command(),
      status_command(),
      merge_command(),
      job_command(),
      slurm_command(),
      // Read the answers
      summary_command(),
      analyze_command(),
      // See the crowd
      replay_command(),
      report_command(),
  };
}

}  // namespace throng::cli
