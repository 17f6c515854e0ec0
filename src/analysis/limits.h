#pragma once

#include <cstdint>
#include <string_view>
#include <vector>

#include "analysis/metric.h"
#include "results/result_file.h"
#include "stats/verdict.h"

// Questions that set each point against a limit.
namespace throng::analysis {

/// One criterion at one point.
struct Judgement {
  stats::Verdict verdict;
  Coverage coverage;

  /// Whether a limit on time left runs on neither side of the criterion's own.
  [[nodiscard]] bool wants_longer_runs() const;
};

struct PointVerdict {
  std::uint64_t point = 0;
  stats::Decision decision = stats::Decision::pass;  ///< the worst of the criteria's
  std::vector<Judgement> criteria;

  /// The first criterion that has the point's decision.
  [[nodiscard]] const Judgement& deciding() const;
};

std::string_view name_of(stats::Decision decision);
std::vector<PointVerdict> verdicts_of(const ResultFile& file, const std::vector<PointRange>& points,
                                      const std::vector<Requirement>& requirements);

struct Threshold {
  Metric metric;
  double value = 0;
};

struct Exceedance {
  std::uint64_t point = 0;
  /// The runs known to exceed give the value and the lower end; all that may, the upper end.
  stats::Estimate probability;
  Coverage coverage;
};

std::vector<Exceedance> exceedances(const ResultFile& file, const std::vector<PointRange>& points,
                                    const Threshold& threshold);

}  // namespace throng::analysis
