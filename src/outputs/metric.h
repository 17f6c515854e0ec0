#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <span>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "outputs/declarations.h"
#include "stats/estimate.h"

// The one definition of a metric and its censoring, for checks, the scheduler and the statistics.
namespace throng::outputs {

/// How a run ended, and what became of its people.
struct RunEnd {
  double unfinished = 0;
  double stalled = 0;
  double time = 0;
  double entered = 0;
  double evacuated = 0;
  double dropped = 0;
  double waiting = 0;
  double removed = 0;

  /// All who were placed or arrived.
  [[nodiscard]] double people() const { return entered + dropped + waiting; }
};

/// The output that gives each member. One that a file lacks leaves its member at 0.
inline constexpr std::array<std::pair<std::string_view, double RunEnd::*>, 8> run_end_outputs{{
    {"status", &RunEnd::unfinished},
    {"stalled", &RunEnd::stalled},
    {"end_time", &RunEnd::time},
    {"entered", &RunEnd::entered},
    {"evacuated", &RunEnd::evacuated},
    {"blocked_arrivals", &RunEnd::dropped},
    {"waiting_outside", &RunEnd::waiting},
    {"removed", &RunEnd::removed},
}};

/// Reads a run's end from the records of runs with these outputs.
class EndGauge {
 public:
  explicit EndGauge(std::span<const OutputSpec> outputs);

  [[nodiscard]] RunEnd read(const RunRecord& record) const;

 private:
  std::vector<std::pair<std::size_t, double RunEnd::*>> members_;  ///< with their outputs' indices
};

/// Why a run gives only a bound, or no value.
enum class Reason : std::uint8_t { none, max_time, stalled, duration, dropped, removed, no_value };
inline constexpr std::size_t reason_count = 7;

/// What one run says about one metric. With `Reason::no_value`, the value is NaN.
struct Reading : stats::Observation {
  Reason reason = Reason::none;

  /// As a stopping rule takes it. A bound that the study itself sets, as by its duration, can be
  /// made precise as a bound; one from an unfinished run cannot.
  [[nodiscard]] stats::Observation for_precision() const {
    return {value, reason == Reason::max_time || reason == Reason::stalled};
  }
};

/// One number for each run: a scalar output, one exit's, crowd's or storey's entry of an output,
/// or the peak of a series.
struct Metric {
  std::string name;  ///< "evacuation_time" or "exit_count.east"
  std::string units;
  std::string long_name;
  std::string output;
  Axis axis = Axis::none;
  std::size_t entry = 0;
  Censoring censoring = Censoring::unknown;
  bool zero_is_nobody = false;  ///< release 1 stored 0 as the time of a crowd of nobody

  /// The metric's number among those that a run has for its output, which NaN may pad.
  [[nodiscard]] double pick(std::span<const double> values) const;
  [[nodiscard]] Reading read(double stored, const RunEnd& end) const;

  /// Whether it is that member of a run's end.
  [[nodiscard]] bool is(double RunEnd::*member) const;
  /// Whether it means nothing for someone who never got out.
  [[nodiscard]] bool times_people() const;
  /// Dropped arrivals thin the crowd behind every metric but their own count.
  [[nodiscard]] bool lacks_arrivals(const RunEnd& end) const {
    return end.dropped > 0 && !is(&RunEnd::dropped);
  }
};

/// Every metric of runs with these outputs, exits and crowds.
std::vector<Metric> metrics_of(std::span<const OutputSpec> outputs,
                               std::span<const std::string> exit_names,
                               std::span<const std::string> crowd_names);
/// Throws an InputError that lists the names there are, and names `file` if that is given.
Metric find_metric(std::span<const Metric> metrics, std::string_view name,
                   const std::string& file = "");

/// Reads one metric from the records of runs.
class Gauge {
 public:
  Gauge(std::string_view metric, std::span<const OutputSpec> outputs,
        std::span<const std::string> exit_names, std::span<const std::string> crowd_names);

  [[nodiscard]] const Metric& metric() const { return metric_; }
  [[nodiscard]] Reading read(const RunRecord& record) const;

 private:
  Metric metric_;
  std::size_t output_ = 0;
  EndGauge end_;
};

}  // namespace throng::outputs
