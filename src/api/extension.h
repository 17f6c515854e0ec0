#pragma once

#include "base/input_error.h"
#include "ensemble/communicator.h"
#include "ensemble/options.h"
#include "results/result_file.h"
#include "study/study.h"
#include "throng/throng.h"

namespace throng::api {

/// What only a launch of the program has, beyond a Monitor.
struct LaunchHooks {
  std::function<void(const Launch&, const Progress&)> started;
  std::function<void()> merging;
};

/// What the program needs of the library's classes beyond their public members. It is not
/// installed, so it may change.
struct Extension {
  static const throng::Study& inner(const Study& study);
  static const ResultFile& file(const Results& results);

  /// What `Study::run` does, with shards, time limits and ranks. A stop is an outcome here.
  static Outcome run(const Study& study, const throng::RunOptions& options, const Monitor& monitor,
                     const LaunchHooks& launch, Communicator& communicator);

  static InputError publish(const throng::InputError& error);
  /// The error as the program words it, with the names of its flags.
  static throng::InputError for_program(const InputError& error);
};

/// Our own error type may change, so users get the public one.
template <class Action>
decltype(auto) with_public_errors(Action action) {
  try {
    return action();
  } catch (const throng::InputError& error) {
    throw Extension::publish(error);
  }
}

/// A message for those who call the library, and so have arguments where the program has flags.
std::string without_flags(std::string text);

/// Throws Cancelled once `stop`, which must outlive it, says so.
CancellationCheck check_of(const StopRequest& stop);

/// Throws throng::InputError if writing `output` would destroy the study's own file.
void require_other_file(const std::filesystem::path& study, const std::filesystem::path& output);

/// Throws InputError unless the point is one of `count`.
void require_point(std::uint64_t point, std::uint64_t count, const std::string& file = "");

}  // namespace throng::api
