#pragma once

#include <optional>

namespace throng::cli {

/// Inside a Slurm job with a time limit: the seconds for which work can go on, less a margin for
/// stopping. From $SLURM_JOB_END_TIME, or from squeue where Slurm is too old to set that or it
/// lies in the past, as it does once the limit has been raised.
std::optional<double> slurm_working_time();

}  // namespace throng::cli
