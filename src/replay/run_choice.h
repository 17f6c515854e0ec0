#pragma once

#include <cstdint>
#include <optional>
#include <string>

#include "results/result_file.h"

namespace throng {

/// How the user names a run.
struct RunRequest {
  std::optional<std::string> run;  ///< a number, "median" (the default), "p95" or "worst"
  std::optional<std::uint64_t> point;
  std::optional<std::uint64_t> replicate;
  std::optional<std::string> metric;  ///< that ranks the runs
};

struct ChosenRun {
  std::uint64_t run = 0;
  std::string reason;  ///< "the median of all runs by evacuation_time"; empty if it was named
};

/// Ranks the runs of `point`, or all runs without one. Throws InputError if there is no such run.
ChosenRun choose_run(const ResultFile& file, const RunRequest& request);

/// Throws InputError unless the file has this point.
void require_point(const ResultFile& file, std::uint64_t point);

}  // namespace throng
