#pragma once

#include <cstdint>
#include <functional>
#include <span>
#include <string>
#include <vector>

#include "analysis/metric.h"
#include "results/result_file.h"
#include "stats/sample.h"

namespace throng::analysis {

/// What the runs of one point, or of a whole design, say about one metric.
struct Summary {
  std::uint64_t count = 0;  ///< runs that have a value
  std::uint64_t unfinished = 0;
  Coverage coverage;  ///< unless it is `applicable`, all that follows is NaN
  stats::Estimate mean;
  double deviation = stats::not_a_number;  ///< NaN with lower bounds, which do not limit it
  stats::Estimate median;
  stats::Estimate p95;
  double least_bound = stats::infinity;  ///< the least value that is only a lower bound
};

/// 95%, unless the study asks for a precision at another confidence.
double confidence_of(const Experiment& study);
stats::Sampling sampling_of(const Experiment& study);
stats::Estimator estimator_for(const Experiment& study);

/// With an exact interval for a share, and Student's otherwise.
stats::Estimate mean_of(const Metric& metric, const stats::Moments& runs,
                        stats::Estimator& estimator);
/// Over samples of the study's design, each of which counts once with the mean of its runs. There
/// is no interval if they share their seeds.
stats::Estimate mean_of_samples(const Experiment& study, const Metric& metric,
                                const stats::Moments& samples);

/// Calls `visit` for each point in turn, with one summary for each metric.
void summarise_points(const ResultFile& file, const std::vector<PointRange>& points,
                      const std::vector<Metric>& metrics,
                      const std::function<void(std::uint64_t, std::span<const Summary>)>& visit);
Summary summarise_point(const ResultFile& file, std::uint64_t point, const Metric& metric);

/// Over all points of a design. The mean gives each point the same weight, and its interval counts
/// a base point or trajectory as one observation. Quantiles have no interval.
Summary summarise_design(const ResultFile& file, PointRange design, const Metric& metric);

}  // namespace throng::analysis
