#pragma once

#include <cstdint>
#include <iosfwd>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "analysis/metric.h"
#include "results/result_file.h"

// The parts that all tables for a terminal share.
namespace throng::analysis {

using TextRow = std::vector<std::string>;

/// Heads a last column of words, which is left out if no row has any.
inline constexpr const char* note_column = "note";

/// Columns are aligned on the right, but for notes and a first one that holds names. An empty row
/// is a gap.
void write_text_table(std::ostream& out, const std::vector<TextRow>& rows,
                      bool names_first = false);

TextRow operator+(TextRow left, const TextRow& right);

/// Control characters would let a file's text steer the terminal, so they become spaces.
std::string printable(std::string_view text);

/// The title, and how many runs and points there are.
void write_file_heading(std::ostream& out, const ResultFile& file);
/// "evacuation_time (s)"
std::string metric_label(const Metric& metric);
/// "95% interval"
std::string interval_label(double confidence);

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
