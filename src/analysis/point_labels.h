#pragma once

#include <cstddef>
#include <cstdint>
#include <string>
#include <utility>
#include <vector>

#include "analysis/text_table.h"
#include "results/result_file.h"

// How a point is named: by its number, its varied settings and what they ran as.
namespace throng::analysis {

/// "point" and the varied keys, and a point's entries under them, such as "1 (ran as 0.8)".
TextRow point_header(const Experiment& study);
TextRow point_cells(const ResultFile& file, std::uint64_t point);
/// The same for the sweep's keys alone, at the design that holds the point.
TextRow sweep_header(const Experiment& study);
TextRow sweep_cells(const ResultFile& file, std::uint64_t point);
/// "model.k_s = 2, variant = wide"
std::string assignments(const TextRow& keys, const TextRow& values);

/// Whether the grid or the clock changed a value by enough to mention: over 1%.
bool is_rounded(double asked, double ran);
/// The point's varied keys, by index, of which that is true, and what they ran as.
std::vector<std::pair<std::size_t, double>> rounded_settings(const ResultFile& file,
                                                             std::uint64_t point);

/// How many of the varied keys belong to the sweep. The design's factors follow them.
std::size_t swept_key_count(const Experiment& study);

}  // namespace throng::analysis
