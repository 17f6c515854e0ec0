#include "ensemble/run_study.h"

#include <fmt/core.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <chrono>
#include <ctime>
#include <utility>

#include "base/input_error.h"
#include "engine/model.h"
#include "ensemble/campaign.h"
#include "ensemble/continuation.h"
#include "ensemble/dispatcher.h"
#include "ensemble/folder_locks.h"
#include "ensemble/merge.h"
#include "ensemble/placement.h"
#include "ensemble/run_fault.h"
#include "ensemble/shards.h"
#include "ensemble/stored_form.h"
#include "files/bytes.h"
#include "files/files.h"
#include "journal/format.h"
#include "results/study_groups.h"

namespace throng {
namespace {

namespace fs = std::filesystem;
using Ending = Outcome::Ending;

constexpr double progress_interval = 0.1;

/// A thousand shards that each rewrote a file every second would load a metadata server.
double launch_record_interval(double seconds_so_far) {
  return std::clamp(seconds_so_far / 20, 1.0, 60.0);
}

/// Thrown by a cancellation check.
struct Interruption {};

std::string utc_now() {
  const auto now = std::chrono::system_clock::now();
  const std::time_t seconds = std::chrono::system_clock::to_time_t(now);
  std::tm parts{};
  gmtime_r(&seconds, &parts);
  std::array<char, 32> text{};
  std::strftime(text.data(), text.size(), "%FT%T", &parts);
  const auto millis = now.time_since_epoch() / std::chrono::milliseconds(1) % 1000;
  return fmt::format("{}.{:03}Z", text.data(), millis);
}

void require_valid(const Study& study, const RunOptions& options) {
  if (options.shard && study.search() != nullptr) throw refusal_to_shard("shard");
  if (options.threads < 0 || options.threads > most_threads) {
    throw InputError("threads", "out of range", fmt::format("Give 1 to {}.", most_threads));
  }
  if (options.shard && options.shard->index >= options.shard->count) {
    throw InputError("shard", "there is no such shard", "Shards count from 0.");
  }
}

void require_usable_output(const JournalFolder& folder) {
  const fs::path& path = folder.result();
  const fs::path parent = path.has_parent_path() ? path.parent_path() : ".";
  std::error_code absent;
  const char* problem = nullptr;
  if (!path.has_filename() || (fs::exists(path, absent) && !fs::is_regular_file(path, absent))) {
    problem = "the output must be an ordinary file";
  } else if (!fs::is_directory(parent, absent)) {
    problem = "the folder for this output does not exist";
  }
  if (problem != nullptr) {
    throw InputError("", problem, "Give another output with -o.", {path.string()});
  }
}

Parallel parallel_for(const Study& study, std::uint64_t runs, int threads) {
  if (threads == 1) return Parallel::runs;
  const Scenario largest = study.setup(study.survey().largest_point).scenario;
  return choose_parallel({.runs = runs,
                          .threads = threads,
                          .cells = largest.plan->size(),
                          .run_bytes = estimate_memory(largest).run_bytes,
                          .memory_bytes = static_cast<double>(sysconf(_SC_PHYS_PAGES)) *
                                          static_cast<double>(sysconf(_SC_PAGESIZE))});
}

/// One call of `run_study`.
class StudyRun {
 public:
  StudyRun(const Study& study, const RunOptions& options, const RunHooks& hooks,
           Communicator& communicator)
      : study_(study),
        options_(options),
        hooks_(hooks),
        communicator_(communicator),
        job_{.study = stored_form(study),
             .best_instruction_set = !options.instruction_set,
             .instruction_set = options.instruction_set.value_or(InstructionSet::portable)},
        folder_(JournalFolder(options.output)
                    .for_shard(options.shard.value_or(Shard{}), job_.study.fingerprint)) {}

  Outcome perform() {
    launch_.simd = name_of(instruction_set_for(job_));
    if (!options_.overwrite) {
      // Looking before locking leaves no folder behind a refusal, and needs no right to write.
      require_continuable(folder_, study_);
      if (!folder_.is_on_disk() && result_is_final()) return {Ending::already_complete, progress_};
    }
    Ending ending = Ending::complete;
    try {
      const auto writer = lock_writer(folder_, check_cancelled_, [this] {
        warn(
            "a launch on another machine was writing this a moment ago. Waiting for up to a minute "
            "to see whether it lives.");
      });
      enrol();
      ending = compute_and_merge();
    } catch (const Interruption&) {
      ending = interruption_;
    }
    folder_.remove_if_empty();
    return {ending, progress_};
  }

 private:
  bool result_is_final() {
    if (!folder_.continues_result()) return false;
    const ResultFile result(folder_.result());
    progress_ = {result.run_count(), result.run_count(), result.run_count()};
    return is_result_of(result, study_);
  }

  /// Journals of this very study stay, so that a command with --overwrite can be repeated too.
  void make_way() const {
    const std::vector<StoredStudy> studies = folder_.studies();
    if (studies.empty() || studies.back().fingerprint != job_.study.fingerprint) {
      if (folder_.has_writer_of_other_study(job_.study.fingerprint)) {
        throw InputError("", "a shard of another study is still writing it",
                         "Stop that, or give another output with -o.", {folder_.result().string()});
      }
      folder_.discard_journals(job_.study.fingerprint);
    }
    folder_.disown_result();
  }

  /// Enters the study and this launch in the journal folder.
  void enrol() {
    // Only the first of an array's tasks has anything to enter, so the others do not queue.
    const auto is_entered = [this] {
      return folder_.has_as_latest(job_.study) &&
             !(options_.overwrite && folder_.continues_result());
    };
    if (const auto lock = lock_files(folder_, check_cancelled_, is_entered)) {
      if (options_.overwrite) make_way();
      require_continuable(folder_, study_);
      folder_.add_study(job_.study);
    }

    launch_.number = begin_journals();
    launch_.started = utc_now();
    launch_.host = host_name();
    launch_.command = options_.command;
    launch_.build = fmt::format("throng {}, {}", throng_version(), build_description());
    if (const auto& shard = options_.shard) {
      launch_.shard = fmt::format("{}/{}", shard->index, shard->count);
    }
    launch_.ranks = communicator_.size();
    folder_.save(launch_);
  }

  std::uint64_t begin_journals() {
    const std::uint64_t number = folder_.reserve_launch_number();
    job_.journal_stem = fs::absolute(folder_.journal_stem(number)).string();
    return number;
  }

  Ending compute_and_merge() {
    try {
      do {
        compute_missing();
      } while (!options_.shard && !merge());
    } catch (const Interruption&) {
      record_launch("stopped");
      throw;
    } catch (const RunFault& fault) {
      record_launch("failed");
      const InputError error =
          in_run(study_.search() != nullptr ? study_.with_candidates(folder_.candidates()) : study_,
                 fault, fault.at);
      throw InputError(error.key(), error.problem(),
                       error.remedy() +
                           "\n  The finished runs are kept, and `throng merge` collects them. A "
                           "changed formula makes another study, which needs --overwrite.",
                       error.source());
    } catch (...) {
      record_launch("failed");
      throw;
    }
    return written_before_ ? Ending::already_complete : Ending::complete;
  }

  void compute_missing() {
    std::optional<Scheduler> scheduler;
    {
      const Inventory inventory(folder_, study_, job_.study.schema, check_cancelled_,
                                options_.shard.value_or(Shard{}));
      for (const std::string& warning : inventory.warnings()) warn(warning);
      scheduler.emplace(inventory, options_.shard.value_or(Shard{}), check_cancelled_);
      if (inventory.result() != nullptr && !scheduler->done()) {
        for (const OutputSpec& added : inventory.result()->added()) {
          warn(added.name +
               " was added to the result by hand. It keeps its values, and the new "
               "runs have none until it is added again.");
        }
      }
    }
    progress_ = {scheduler->finished(), scheduler->expected(), scheduler->finished()};
    if (scheduler->done()) {
      // Or a merge that takes longer than the limit could never be done.
      heeds_time_limit_ = false;
    } else {
      check_cancelled_();
      dispatch(*scheduler);
    }
    if (!scheduler->done()) throw Interruption{};
    record_launch("finished");
  }

  void dispatch(Scheduler& scheduler) {
    communicator_.broadcast(encode(Duty{Duty::Kind::runs, encode(job_)}));
    const std::vector<Affinity> affinities = gather_affinities(communicator_);
    const Placement placement = place_threads(affinities, options_.threads);
    ThreadLayout layout{placement.threads, options_.parallel};
    if (layout.parallel == Parallel::automatic) {
      const std::uint64_t runs =
          (scheduler.waiting().size() + affinities.size() - 1) / affinities.size();
      layout.parallel = parallel_for(study_, runs, layout.threads[0]);
    }
    communicator_.broadcast(encode(layout));
    launch_.threads = 0;
    for (const int threads : layout.threads) launch_.threads += threads;
    launch_.parallel = layout.parallel == Parallel::cells ? "cells" : "runs";

    ThreadPool pool(job_, layout, 0, study_);
    const Stopwatch computing;
    const auto update = [&] {
      progress_ = {scheduler.finished(), scheduler.expected(), progress_.reused,
                   computing.seconds()};
      launch_.wall_seconds = progress_.seconds;
      launch_.runs_left = scheduler.total() - scheduler.finished();
    };
    bool announced = false;
    Stopwatch since_progress;
    Stopwatch since_recorded;
    Dispatcher(scheduler, pool, communicator_, launch_, folder_, options_.silence_limit).run([&] {
      update();
      if (!std::exchange(announced, true)) announce(placement);
      if (since_progress.lap(progress_interval) && hooks_.progress) hooks_.progress(progress_);
      if (since_recorded.lap(launch_record_interval(progress_.seconds))) record_launch("");
      return !interrupted();
    });
    update();
    if (hooks_.progress) hooks_.progress(progress_);
  }

  void announce(const Placement& placement) {
    for (const std::string& warning : placement.warnings) warn(warning);
    record_launch("");
    if (hooks_.started) hooks_.started(launch_, progress_);
  }

  /// False if runs turn out to be missing, as when a journal was damaged while we ran.
  bool merge() {
    const auto lock = lock_files(folder_, check_cancelled_);
    const Inventory inventory(folder_, study_, job_.study.schema, check_cancelled_);
    if (is_written(inventory)) {
      written_before_ = launch_.runs == 0;
    } else if (const Scheduler scheduler(inventory, {}, check_cancelled_); scheduler.done()) {
      if (hooks_.merging) hooks_.merging();
      write_result(folder_, inventory, scheduler, job_.study.text, check_cancelled_,
                   {communicator_, options_.threads, options_.silence_limit});
    } else if (std::exchange(found_gaps_, true)) {
      throw std::runtime_error(folder_.path().string() + " does not keep what is written to it");
    } else {
      begin_journals();
      return false;
    }
    folder_.clear();
    return true;
  }

  void record_launch(const char* ending) {
    launch_.ending = ending;
    try {
      folder_.save(launch_);
    } catch (const std::runtime_error&) {
      // Only `throng status` misses it. If the disk is full, the journal will say so.
    }
  }

  bool interrupted() {
    if (hooks_.stop_requested && hooks_.stop_requested()) return true;
    if (!heeds_time_limit_ || !options_.time_limit || clock_.seconds() < *options_.time_limit) {
      return false;
    }
    interruption_ = Ending::out_of_time;
    return true;
  }

  void warn(const std::string& warning) const {
    if (hooks_.warning) hooks_.warning(warning);
  }

  const Stopwatch clock_;
  const Study& study_;
  const RunOptions& options_;
  const RunHooks& hooks_;
  Communicator& communicator_;
  JobDescription job_;
  const JournalFolder folder_;
  Launch launch_;
  Progress progress_;

  Ending interruption_ = Ending::stopped;
  bool heeds_time_limit_ = true;
  bool written_before_ = false;
  bool found_gaps_ = false;
  Stopwatch since_check_;
  const CancellationCheck check_cancelled_ = [this] {
    if (since_check_.lap(0.01) && interrupted()) throw Interruption{};
  };
};

}  // namespace

Outcome run_study(const Study& study, const RunOptions& options, const RunHooks& hooks,
                  Communicator& communicator) {
  require_valid(study, options);
  const JournalFolder folder(options.output);
  require_usable_output(folder);
  const Study continued = options.overwrite ? study : with_stored_rules(study, folder);
  const std::vector<std::string>& warnings = continued.survey().warnings;
  for (std::size_t i = study.survey().warnings.size(); hooks.warning && i < warnings.size(); ++i) {
    hooks.warning(warnings[i]);
  }
  return StudyRun(continued, options, hooks, communicator).perform();
}

Outcome run_study(const Study& study, const RunOptions& options, const RunHooks& hooks) {
  LoneCommunicator alone;
  return run_study(study, options, hooks, alone);
}

}  // namespace throng
