#include <fmt/core.h>

#include <algorithm>
#include <cctype>
#include <cstdio>
#include <filesystem>

#include "base/input_error.h"
#include "cli/commands.h"
#include "cli/readable.h"
#include "cli/shard_option.h"
#include "cli/study_options.h"
#include "ensemble/campaign.h"
#include "ensemble/job_size.h"
#include "ensemble/options.h"
#include "ensemble/shards.h"
#include "files/files.h"
#include "mpi/launcher.h"

namespace throng::cli {
namespace {

namespace fs = std::filesystem;

constexpr std::string_view job_body =
#include "ensemble/continuation.h"
#include "job_body.inc"
    ;

bool fits_directive(char letter) {
  return std::isalnum(static_cast<unsigned char>(letter)) != 0 ||
         std::string_view("_-.,").find(letter) != std::string_view::npos;
}

// sbatch has quoting rules of its own, so nothing that would need them enters a directive.
std::string job_name(const fs::path& study) {
  std::string name = study.stem().string().substr(0, 60);
  std::replace_if(
      name.begin(), name.end(), [](char c) { return !fits_directive(c); }, '_');
  return name;
}

std::string site_directives(const Arguments& arguments) {
  std::string text;
  for (const char* option : {"partition", "account"}) {
    if (!arguments.has(option)) continue;
    const std::string& value = arguments.text(option);
    if (value.empty() || !std::all_of(value.begin(), value.end(), fits_directive)) {
      throw InputError(fmt::format("--{}", option), fmt::format("\"{}\" will not do", value),
                       "Give a name of letters, digits and _ - . only, or pass it to sbatch.");
    }
    text += fmt::format("#SBATCH --{}={}\n", option, value);
  }
  return text;
}

std::string directives(const Arguments& arguments, const JobSize& size, bool array) {
  std::string text = fmt::format("#SBATCH --job-name={}\n", job_name(arguments.text("STUDY")));
  if (array) text += fmt::format("#SBATCH --array=0-{}\n", size.nodes - 1);
  return text + fmt::format(
                    "#SBATCH --nodes={}\n"
                    "#SBATCH --ntasks-per-node=1\n"
                    "#SBATCH --cpus-per-task={}\n"
                    "#SBATCH --mem={}M\n"
                    "#SBATCH --time={:02}:{:02}:00\n"
                    "{}"
                    "#SBATCH --output=%x-{}.log\n"
                    "#SBATCH --open-mode=append\n"
                    "#SBATCH --signal=USR1@60\n"
                    "#SBATCH --requeue\n",
                    array ? 1 : size.nodes, size.cores, size.megabytes, size.minutes / 60,
                    size.minutes % 60, site_directives(arguments), array ? "%A_%a" : "%j");
}

std::string study_words(const Arguments& arguments) {
  std::string words = shell_word(fs::absolute(arguments.text("STUDY")).string()) + " " +
                      shell_word(fs::absolute(result_path(arguments, "result")).string());
  for (const char* option : {"set", "seeds"}) {
    for (const std::string& value : arguments.texts(option)) {
      words.append(" ").append(shell_word(fmt::format("--{}={}", option, value)));
    }
  }
  return words;
}

std::string own_path() {
  std::error_code unknown;
  const fs::path program = fs::read_symlink("/proc/self/exe", unknown);
  return unknown ? "throng" : program.string();
}

void require_new_script(const Arguments& arguments) {
  if (!arguments.has("output")) return;
  const fs::path path = arguments.text("output");
  if (path.extension() == ".h5" || path.extension() == ".toml") {
    throw InputError("--output", "this names the script", "Name the study's result with --result.");
  }
  if (fs::exists(path) && !arguments.has("overwrite")) {
    throw InputError("", "it exists already", "Give another name, or add --overwrite.",
                     {path.string()});
  }
}

/// Better now than after hours in the queue.
void require_free_result(const Arguments& arguments, const Study& study) {
  try {
    const JournalFolder folder(result_path(arguments, "result"));
    require_continuable(folder, with_stored_rules(study, folder));
  } catch (const InputError& error) {
    throw InputError("", error.problem(), "Name another result with --result, or remove this one.",
                     error.source());
  }
}

JobWishes read_wishes(const Arguments& arguments) {
  if (arguments.has("nodes") && arguments.has("array")) {
    throw InputError("--array", "it cannot be combined with --nodes",
                     "Each task of an array takes one node. Give one of the two.");
  }
  return {.nodes = arguments.integer(arguments.has("array") ? "array" : "nodes", 1, most_shards),
          .cores = arguments.integer("cores", 1, most_threads),
          .seconds = arguments.duration("time")};
}

/// Whether the job is to be an array. Without MPI, several nodes can work only as shards.
bool takes_array(const Arguments& arguments, const JobSize& size) {
  constexpr std::int64_t usual_max_array_size = 1001;
  const bool lacks_mpi = !arguments.has("array") && size.nodes > 1 && srun_mpi_plugin() == "none";
  if (lacks_mpi) {
    warn(fmt::format("this build has no MPI, so the job is an array of {} shards.", size.nodes));
  }
  const bool array = lacks_mpi || arguments.has("array");
  if (array && size.nodes > usual_max_array_size) {
    warn(fmt::format(
        "Slurm refuses an array of {} unless the cluster's MaxArraySize is as large, and "
        "its default is {}. `scontrol show config` gives it. If it is less, take fewer "
        "shards with more --cores.",
        size.nodes, usual_max_array_size));
  }
  return array;
}

/// A variable of the script that the environment may override.
template <class Value>
std::string script_default(std::string_view name, const Value& value) {
  return fmt::format("export {0}=${{{0}:-{1}}}\n", name, value);
}

/// Half a script would still be submitted. A link or a device is written through.
void write_script(const fs::path& path, const std::string& script) {
  if (fs::exists(fs::symlink_status(path)) && !fs::is_regular_file(fs::symlink_status(path))) {
    return write_whole_file(path, script);
  }
  PendingFile file(path);
  write_whole_file(file.path(), script);
  file.commit();
}

int perform_job(const Arguments& arguments) {
  require_new_script(arguments);
  JobWishes wishes = read_wishes(arguments);
  const api::Study loaded = load_study(arguments);
  const Study& study = api::Extension::inner(loaded);
  if (study.search() != nullptr) {
    // Its generations keep only so many cores busy, and without MPI several nodes would be shards.
    wishes.nodes = wishes.nodes.value_or(1);
    if (arguments.has("array")) throw refusal_to_shard("--array");
    if (*wishes.nodes > 1 && srun_mpi_plugin() == "none") throw refusal_to_shard("--nodes");
  }
  require_free_result(arguments, study);
  const CostEstimate cost = estimate_cost(study);
  const JobSize size = size_job(cost, cost.runs, wishes);
  if (static_cast<double>(60 * size.minutes) < cost.longest_run_seconds + 120) {
    warn(
        fmt::format("one run takes about {}, and Slurm may stop a job up to 2 min early. If no run "
                    "finishes, raise --time.",
                    readable_time(cost.longest_run_seconds)));
  }

  const bool array = takes_array(arguments, size);
  const std::string defaults =
      script_default("THRONG_MAX_REQUEUES", std::max<std::int64_t>(20, 2 * size.launches)) +
      (array ? script_default("THRONG_SHARDS", size.nodes)
             : script_default("THRONG_SRUN_MPI", srun_mpi_plugin()));
  const std::string script = fmt::format(
      "#!/bin/bash\n"
      "# Written by `throng job` for {}{}, estimated at {} on one core.\n"
      "# Submit it with sbatch. At the wall limit it requeues itself, until the study is done.\n"
      "{}\nTHRONG={}\n{}set -- {}\n\n{}",
      study.precision()           ? "at most "
      : study.search() != nullptr ? "about "
                                  : "",
      counted(cost.runs, "run"), readable_time(cost.core_seconds),
      directives(arguments, size, array), shell_word(own_path()), defaults, study_words(arguments),
      job_body);
  if (!arguments.has("output")) {
    fmt::print("{}", script);
    return exit_done;
  }
  const std::string& path = arguments.text("output");
  write_script(path, script);
  std::fprintf(stderr, "Next: sbatch %s\n", shell_word(path).c_str());
  return exit_done;
}

}  // namespace

Command job_command() {
  return {
      .name = "job",
      .summary = "write a Slurm script that is sized for a study",
      .operands = {{"STUDY"}},
      .options = study_options({
          {"output,o", "SCRIPT", "where to write it (default: standard output)"},
          {"overwrite", "", "replace a script that is there"},
          {"result", "FILE", "the study's result (default: its name with .h5, in this folder)"},
          {"nodes", "N", "nodes, with one MPI rank on each"},
          {"array", "N", "instead, an array of N shards and a job that merges them"},
          {"cores", "N", "cores on each node (default: up to 32)"},
          {"time", "DURATION", "the wall limit, such as 4h"},
          {"partition", "NAME", "Slurm's partition"},
          {"account", "NAME", "Slurm's account"},
      }),
      .details =
          "What is not given follows from the estimates of `throng check`. The job requeues "
          "itself\n"
          "at the wall limit as long as it makes progress, so one submission finishes the "
          "study.\n\n"
          "Example:\n"
          "  throng job room.toml --seeds 100000 --cores 64 -o room.sbatch && sbatch room.sbatch\n",
      .perform = perform_job};
}

}  // namespace throng::cli
