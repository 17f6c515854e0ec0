#pragma once

#include <cstdint>
#include <vector>

#include "analysis/curves.h"
#include "results/result_file.h"

namespace throng::analysis {

/// Each series, and the time at which the k-th person leaves, with their spread over a point's
/// first runs: as many as make twenty million values.
std::vector<Curve> series_curves(const ResultFile& file, std::uint64_t point);

}  // namespace throng::analysis
