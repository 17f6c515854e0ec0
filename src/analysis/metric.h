#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "results/result_file.h"
#include "stats/estimate.h"

namespace throng::analysis {

/// One number for each run: a scalar output, or one exit's or crowd's entry of an output.
struct Metric {
  std::string name;  ///< "evacuation_time" or "exit_count.east"
  std::string units;
  std::string long_name;
  std::string output;
  Axis axis = Axis::none;
  std::size_t entry = 0;

  /// Whether it is the time of an event, which a run either sees or ends before.
  [[nodiscard]] bool times_an_event() const { return output.ends_with("evacuation_time"); }
};

std::vector<Metric> all_metrics(const ResultFile& file);
/// Throws an InputError that lists the names there are.
Metric find_metric(const ResultFile& file, std::string_view name);
/// False if a planned duration leaves people inside at every point.
bool has_evacuation_times(const ResultFile& file);
/// The one that the study asks about; else the evacuation time; else the mean travel time.
Metric main_metric(const ResultFile& file);
/// The main metric, the others that the study names, and those of its measuring lines and areas.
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
std::vector<PointRange> design_ranges(const Study& study);

/// The runs of some points, as statistics see them.
class RunBlock {
 public:
  RunBlock(const ResultFile& file, PointRange points);

  /// Whatever an unfinished run gives is a lower bound, but for the time of an event that it saw.
  /// An event that it did not see has the run's end as its bound. NaN stands for no value.
  [[nodiscard]] std::vector<stats::Observation> read(const Metric& metric) const;
  [[nodiscard]] std::vector<std::vector<stats::Observation>> read(
      const std::vector<Metric>& metrics) const;

  /// The part of what `read` gave that belongs to a point.
  [[nodiscard]] std::span<const stats::Observation> at(std::span<const stats::Observation> runs,
                                                       std::uint64_t point) const;
  /// Whether a planned duration ended one of the point's runs before the event that is timed.
  [[nodiscard]] bool ended_by_plan(std::span<const stats::Observation> runs,
                                   std::uint64_t point) const;
  [[nodiscard]] std::uint64_t unfinished(std::uint64_t point) const;
  [[nodiscard]] RunRange runs() const { return runs_; }

 private:
  const ResultFile& file_;
  RunRange runs_;
  std::vector<double> status_;
  std::vector<double> end_times_;
};

/// Appends the runs that have a value.
void append_valued(std::span<const stats::Observation> runs, std::vector<stats::Observation>& to);

}  // namespace throng::analysis
