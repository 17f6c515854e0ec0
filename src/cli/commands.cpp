#include "cli/commands.h"

namespace throng::cli {

std::vector<Command> command_table() {
  return {
      // Bring a plan
      // Prepare a study
      // Run it
      // Read the answers
      // See the crowd
  };
}

}  // namespace throng::cli
