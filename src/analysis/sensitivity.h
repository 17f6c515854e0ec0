#pragma once

#include <cstddef>
#include <optional>
#include <string>
#include <vector>

#include "analysis/metric.h"
#include "results/result_file.h"
#include "stats/morris_effects.h"
#include "stats/sobol_indices.h"

namespace throng::analysis {

/// How one metric depends on the factors, at one point of the sweep.
struct Sensitivity {
  PointRange design;
  Metric metric;
  std::size_t replicates = 0;  ///< the first so many of each point were used
  std::optional<stats::SobolIndices> sobol;
  std::optional<stats::MorrisEffects> morris;
  std::string withheld;  ///< why there is neither
  Coverage coverage;
};

/// Whether the study has a Sobol or a Morris design.
bool measures_sensitivity(const Experiment& study);
std::vector<std::string> factor_names(const Experiment& study);
/// "a:b", in the order of the second-order indices.
std::vector<std::string> factor_pairs(const Experiment& study);

/// The estimators need every row, and leaving out slow rows would bias them. So one missing or
/// censored run withholds them.
Sensitivity sensitivity_of(const ResultFile& file, PointRange design, const Metric& metric,
                           std::size_t resamples);

}  // namespace throng::analysis
