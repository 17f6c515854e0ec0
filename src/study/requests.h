#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

// What a study asks of its results. Thresholds and tolerances are in metres and seconds.
namespace throng {

/// Passes if this quantile of the metric lies below the threshold.
struct Requirement {
  std::string metric;
  double quantile = 0.95;
  double below = 0;
  double confidence = 0.95;
};

struct AnalysisRequest {
  std::vector<std::string> pareto;  ///< metrics to minimise together
  std::optional<Requirement> require;
};

/// Each point stops once its interval reaches no farther than `tolerance` from the estimate.
struct PrecisionRequest {
  std::string metric;
  std::optional<double> quantile;  ///< otherwise the mean
  double tolerance = 0;
  double confidence = 0.95;
  std::uint64_t min_seeds = 0;  ///< the greatest number is the study's `seeds`
};

}  // namespace throng
