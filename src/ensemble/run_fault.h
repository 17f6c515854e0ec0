#pragma once

#include "base/input_error.h"
#include "points/experiment.h"

// What can go wrong in a run: a formula without a value.
namespace throng {

/// Bad input that showed only during a run. Rank 0 alone knows the study's file and lines, so the
/// fault travels there before `in_run` words it.
struct RunFault : InputError {
  RunFault(const InputError& error, RunAddress address) : InputError(error), at(address) {}

  RunAddress at;
};

/// Adds the file, the key's line, the point and the replicate.
InputError in_run(const Experiment& study, const InputError& error, RunAddress at);

template <class Work>
decltype(auto) naming_the_run(const Experiment& study, RunAddress at, Work work) {
  try {
    return work();
  } catch (const InputError& error) {
    throw in_run(study, error, at);
  }
}

}  // namespace throng
