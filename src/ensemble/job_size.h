#pragma once

#include <cstdint>
#include <optional>

#include "ensemble/estimate.h"

namespace throng {

/// What the user has settled about a batch job.
struct JobWishes {
  std::optional<std::int64_t> nodes;  ///< or tasks of an array
  std::optional<std::int64_t> cores;  ///< on each
  std::optional<double> seconds;
};

struct JobSize {
  std::int64_t nodes = 1;
  std::int64_t cores = 1;  ///< on each
  std::int64_t minutes = 0;
  std::int64_t megabytes = 0;  ///< on each
  std::int64_t launches = 1;   ///< that the study is expected to take
};

/// Fills in the rest: enough cores to finish in about an hour, within a size that clusters grant.
JobSize size_job(const CostEstimate& cost, std::uint64_t runs, const JobWishes& wishes);

}  // namespace throng
