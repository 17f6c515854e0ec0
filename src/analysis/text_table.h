#pragma once

#include <iosfwd>
#include <string>
#include <string_view>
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

}  // namespace throng::analysis
