#pragma once

#include <cstdint>
#include <iosfwd>
#include <vector>

#include "analysis/metric.h"
#include "analysis/tidy_writer.h"
#include "results/result_file.h"

namespace throng::analysis {

/// Which part of a file to describe.
struct Selection {
  std::vector<Metric> metrics;     ///< none: all, or the leading ones in a table
  std::vector<PointRange> points;  ///< none: all, or in a table as many as can be taken in
  bool pooled = false;             ///< each design as a whole, instead of its points

  [[nodiscard]] std::vector<Metric> metrics_or(std::vector<Metric> fallback) const {
    return metrics.empty() ? fallback : metrics;
  }
  [[nodiscard]] std::vector<PointRange> points_of(const ResultFile& file) const {
    return points.empty() ? std::vector<PointRange>{{0, file.point_count()}} : points;
  }
};

void write_summary_tables(std::ostream& out, const ResultFile& file, const Selection& selection);
void write_summary_rows(TidyWriter& writer, const ResultFile& file, const Selection& selection);
/// One CSV row for each run, with its values as they are stored, and the names of the censored
/// ones.
void write_runs(std::ostream& out, const ResultFile& file, const Selection& selection);

}  // namespace throng::analysis
