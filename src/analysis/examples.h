#pragma once

#include <cstdint>

#include "analysis/metric.h"
#include "results/result_file.h"

namespace throng::analysis {

/// Run numbers. Each is the first run at or above that rank.
struct ExampleRuns {
  std::uint64_t median = 0;
  std::uint64_t p95 = 0;
  std::uint64_t worst = 0;  ///< the greatest value; unfinished runs rank above all others
};

/// Among all runs of the points. Throws InputError if none has a value.
ExampleRuns example_runs(const ResultFile& file, PointRange points, const Metric& metric);

}  // namespace throng::analysis
