#pragma once

#include <cstddef>
#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "analysis/metric.h"
#include "results/result_file.h"
#include "stats/estimate.h"

// Questions that set points against each other.
namespace throng::analysis {

struct Objective {
  Metric metric;
  bool maximised = false;
};

/// A metric's name, after "max:" if more is better.
Objective find_objective(const ResultFile& file, std::string_view name);
std::vector<Metric> metrics_of(const std::vector<Objective>& objectives);

struct ParetoPlace {
  std::uint64_t point = 0;
  /// False where runs are censored, missing or without a value. Such a point is not shown to beat
  /// any other.
  bool competes = false;
  bool member = false;
  double probability = 0;  ///< NaN where one replicate leaves nothing to resample
};

/// One place for each of `points`, which compete only with each other.
std::vector<ParetoPlace> pareto_places(const ResultFile& file,
                                       const std::vector<PointRange>& points,
                                       const std::vector<Objective>& objectives,
                                       std::size_t resamples);

/// The mean at one point less that at another.
struct Difference {
  Metric metric;
  stats::Estimate first;
  stats::Estimate second;
  stats::Estimate difference;
  std::size_t shared_seeds = 0;
  Coverage coverage;  ///< of both points together
};

Difference difference_of(const ResultFile& file, std::uint64_t first, std::uint64_t second,
                         const Metric& metric);

}  // namespace throng::analysis
