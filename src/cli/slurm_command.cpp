#include <fmt/core.h>

#include <cstdlib>
#include <optional>

#include "base/input_error.h"
#include "cli/commands.h"
#include "cli/shard_option.h"
#include "journal/journal_folder.h"
#include "mpi/launcher.h"

namespace throng::cli {
namespace {

std::optional<std::uint64_t> count_in_environment(const char* name, std::int64_t least) {
  const char* text = std::getenv(name);
  if (text == nullptr || *text == '\0') return {};
  return static_cast<std::uint64_t>(parse_integer(name, text, least, 4 * most_shards));
}

std::uint64_t array_variable(const char* name) {
  if (const auto value = count_in_environment(name, 0)) return *value;
  throw InputError(name, "it is not set", "Ask this in a task of a job array.");
}

/// A list such as 3,7 does not say how many shards there are, so the earlier array must.
Shard shard_of_task(const JournalFolder& folder) {
  const std::uint64_t task = array_variable("SLURM_ARRAY_TASK_ID");
  if (const auto count = count_in_environment("THRONG_SHARDS", 1)) {
    if (task < *count) return {task, *count};
    throw InputError("--array", fmt::format("there is no shard {} of {}", task, *count),
                     fmt::format("Give tasks from 0 to {}, or set THRONG_SHARDS.", *count - 1));
  }
  const std::uint64_t first = array_variable("SLURM_ARRAY_TASK_MIN");
  const std::uint64_t last = array_variable("SLURM_ARRAY_TASK_MAX");
  const std::uint64_t span = last - first + 1;
  const bool is_range = count_in_environment("SLURM_ARRAY_TASK_COUNT", 1).value_or(span) == span;
  if (is_range && first <= 1 && span > 1) return {task - first, span};
  if (const auto count = folder.latest_shard_count(); count > last) return {task, *count};
  return is_range ? Shard{task - first, span} : Shard{task, last + 1};
}

int perform_slurm(const Arguments& arguments) {
  const std::string& question = arguments.text("QUESTION");
  const bool of_result = question == "shard" || question == "progress";
  if ((!of_result && question != "mpi") || arguments.has("FILE") != of_result) {
    throw InputError("", "this is no question that it answers",
                     "Ask for mpi, shard FILE or progress FILE.");
  }
  if (arguments.has("shard") && question != "progress") {
    throw InputError("--shard", "goes only with the question progress", "Leave it out.");
  }
  if (question == "mpi") {
    fmt::print("{}\n", srun_mpi_plugin());
    return exit_done;
  }
  const JournalFolder folder(arguments.text("FILE"));
  if (question == "shard") {
    const Shard shard = shard_of_task(folder);
    fmt::print("{}/{}\n", shard.index, shard.count);
  } else {
    fmt::print("{}\n", folder.runs_computed_by(read_shard(arguments).value_or(Shard{})));
  }
  return exit_done;
}

}  // namespace

Command slurm_command() {
  return {.name = "slurm",
          .summary = "answer a question of a Slurm script",
          .operands = {{"QUESTION"}, {"FILE", false}},
          .options = {{"shard", "I/N", "with progress: count the launches of this shard"}},
          .details =
              "  mpi            the value for srun --mpi that suits this build\n"
              "  shard FILE     the value for run --shard in this task of a job array\n"
              "  progress FILE  the runs that launches have computed so far; it reads no journal\n",
          .perform = perform_slurm};
}

}  // namespace throng::cli
