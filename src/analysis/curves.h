#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "analysis/metric.h"
#include "results/result_file.h"

// The numbers behind charts. Their size does not grow with the number of runs.
namespace throng::analysis {

struct Curve {
  std::uint64_t point = 0;
  std::string metric;
  std::string kind;
  std::string factor;
  std::vector<std::string> columns;
  std::vector<std::vector<Scalar>> rows;
};

/// For each metric its histogram, its convergence over seeds and its example runs; then the
/// recorded series and the evacuation curve, with their spread over seeds.
std::vector<Curve> point_curves(const ResultFile& file, std::uint64_t point,
                                const std::vector<Metric>& metrics);
/// For each metric its histogram over the design, and its mean along each factor.
std::vector<Curve> design_curves(const ResultFile& file, PointRange design,
                                 const std::vector<Metric>& metrics);

/// Column by column.
std::string to_json(const Curve& curve);

}  // namespace throng::analysis
