#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "analysis/coverage.h"
#include "outputs/metric.h"
#include "results/result_file.h"
#include "stats/estimate.h"

namespace throng::analysis {

using outputs::Metric;
using outputs::Reading;
using outputs::Reason;

std::vector<Metric> all_metrics(const ResultFile& file);
/// Throws an InputError that lists the names there are.
Metric find_metric(const ResultFile& file, std::string_view name);
/// False if a planned duration leaves people inside at every point.
bool has_evacuation_times(const ResultFile& file);
/// The one that the study asks about; else its first own metric; else the first that applies of the
/// evacuation time, the peak of the onlookers and the mean travel time.
Metric main_metric(const ResultFile& file);
/// The main metric, the others that the study names, and all that not every study has.
std::vector<Metric> leading_metrics(const ResultFile& file);

/// Consecutive points.
struct PointRange {
  std::uint64_t first = 0;
  std::uint64_t count = 0;

  [[nodiscard]] std::uint64_t end() const { return first + count; }
};

RunRange runs_at(const ResultFile& file, PointRange points);
std::vector<double> stored_values(const ResultFile& file, const Metric& metric, RunRange runs);

/// Ranges that together hold `points`, each with few enough runs to be read at once.
std::vector<PointRange> blocks_of(const ResultFile& file, const std::vector<PointRange>& points);
/// The points of the design at each point of the sweep. Without a design, each point by itself.
std::vector<PointRange> design_ranges(const Experiment& study);

/// The runs of some points, as statistics see them.
class RunBlock {
 public:
  RunBlock(const ResultFile& file, PointRange points);

  [[nodiscard]] std::vector<Reading> read(const Metric& metric) const;
  [[nodiscard]] std::vector<std::vector<Reading>> read(const std::vector<Metric>& metrics) const;

  /// The part of what `read` gave that belongs to a point.
  [[nodiscard]] std::span<const Reading> at(std::span<const Reading> runs,
                                            std::uint64_t point) const;
  [[nodiscard]] std::span<const outputs::RunEnd> ends(std::uint64_t point) const;
  /// Adds a point's part of what `read` gave for `metric` to `so_far`.
  [[nodiscard]] Coverage coverage(const Metric& metric, std::span<const Reading> runs,
                                  std::uint64_t point, Coverage so_far = {}) const;
  /// Whether the point's runs have the precision that the study asks for.
  [[nodiscard]] bool is_precise(std::uint64_t point) const;
  [[nodiscard]] RunRange runs() const { return runs_; }

 private:
  [[nodiscard]] std::uint64_t missing(std::uint64_t point) const;

  const ResultFile& file_;
  RunRange runs_;
  std::vector<outputs::RunEnd> ends_;
  mutable std::vector<Reading> gauged_;  ///< for the precision; read on first use
};

/// Calls `visit(block, runs, point)` for each point, where `runs` is what `block.read(wanted)`
/// gave.
template <class Wanted, class Visit>
void for_each_point(const ResultFile& file, const std::vector<PointRange>& points,
                    const Wanted& wanted, Visit visit) {
  for (const PointRange range : blocks_of(file, points)) {
    const RunBlock block(file, range);
    const auto runs = block.read(wanted);
    for (std::uint64_t point = range.first; point < range.end(); ++point) visit(block, runs, point);
  }
}

/// Appends the runs that have a value.
void append_valued(std::span<const Reading> runs, std::vector<stats::Observation>& to);

}  // namespace throng::analysis
