#include "analysis/series_curves.h"

#include <algorithm>
#include <cmath>

#include "analysis/summary.h"
#include "outputs/running_total.h"

namespace throng::analysis {
namespace {

constexpr std::size_t most_values_read = 20'000'000;
constexpr std::size_t most_series_runs = 10'000;
constexpr std::size_t most_curve_rows = 500;

/// An output with a second axis, for a point's first runs.
class Traces {
 public:
  Traces(const ResultFile& file, std::uint64_t point, const OutputSpec& output)
      : range_(file.runs_of(point)), width_(file.length(output.axis)) {
    const std::size_t fitting = most_values_read / std::max<std::size_t>(width_, 1);
    range_.count = std::min<std::uint64_t>(range_.count,
                                           std::clamp<std::size_t>(fitting, 1, most_series_runs));
    values_ = file.read(output.name, range_);
    evacuation_times_ = file.read("evacuation_time", range_);
    if (file.find_output("stalled") != nullptr) stalled_ = file.read("stalled", range_);
    for (std::size_t run = 0; run < range_.count; ++run) {
      std::size_t length = width_;
      while (length > 0 && std::isnan(values_[run * width_ + length - 1])) --length;
      lengths_.push_back(length);
    }
  }

  [[nodiscard]] RunRange range() const { return range_; }
  [[nodiscard]] std::size_t runs() const { return lengths_.size(); }
  [[nodiscard]] std::span<double> of(std::size_t run) {
    return std::span(values_).subspan(run * width_, lengths_[run]);
  }
  [[nodiscard]] bool emptied(std::size_t run) const { return !std::isinf(evacuation_times_[run]); }
  [[nodiscard]] bool stalled(std::size_t run) const {
    return !stalled_.empty() && stalled_[run] != 0;
  }

  /// Evenly spread, from the first to the last that any run has.
  [[nodiscard]] std::vector<std::size_t> places() const {
    const std::size_t length = runs() > 0 ? *std::max_element(lengths_.begin(), lengths_.end()) : 0;
    const std::size_t count = std::min(length, most_curve_rows);
    std::vector<std::size_t> places(count);
    for (std::size_t row = 1; row < count; ++row) places[row] = row * (length - 1) / (count - 1);
    return places;
  }

 private:
  RunRange range_;
  std::size_t width_;
  std::vector<double> values_;
  std::vector<double> evacuation_times_;
  std::vector<double> stalled_;
  std::vector<std::size_t> lengths_;
};

/// What each run's series would go on to show. Once everyone has left, a running total stays at its
/// end and a head count is 0; a run that stalled stays as it is. Leaving either kind out would
/// describe only the runs that go on.
std::vector<double> values_after_end(const ResultFile& file, const OutputSpec& output,
                                     Traces& traces) {
  const OutputSpec* total = file.find_output(outputs::total_of_series(output.name));
  std::vector<double> values = total != nullptr ? file.read(total->name, traces.range())
                                                : std::vector<double>(traces.runs());
  for (std::size_t run = 0; run < values.size(); ++run) {
    const double last = traces.of(run).empty() ? 0 : traces.of(run).back();
    if (total != nullptr) {
      values[run] = outputs::final_total(last, values[run]);
    } else if (traces.stalled(run)) {
      values[run] = last;
    }
  }
  return values;
}

Curve series_band(const ResultFile& file, std::uint64_t point, const OutputSpec& output) {
  Traces traces(file, point, output);
  const std::vector<double> times = file.times();
  const std::vector<double> after_end = values_after_end(file, output, traces);
  stats::Estimator estimator = estimator_for(file.experiment());
  Curve curve{point,
              output.name,
              "series",
              "",
              {"time", "n", "mean", "low", "high", "p5", "median", "p95"}};
  for (const std::size_t sample : traces.places()) {
    std::vector<stats::Observation> values;
    for (std::size_t run = 0; run < traces.runs(); ++run) {
      const auto trace = traces.of(run);
      if (sample >= trace.size() && !traces.emptied(run) && !traces.stalled(run)) continue;
      values.push_back({sample < trace.size() ? trace[sample] : after_end[run]});
    }
    const stats::Estimate mean = estimator.mean(values);
    const stats::OrderedSample ordered(values);
    curve.rows.push_back(
        {times[sample], static_cast<double>(values.size()), mean.value, mean.low, mean.high});
    for (const double probability : {0.05, 0.5, 0.95}) {
      curve.rows.back().emplace_back(stats::quantile_of_sorted(ordered.least(), probability));
    }
  }
  return curve;
}

/// A run in which fewer people leave counts as later than all others.
Curve evacuation_band(const ResultFile& file, std::uint64_t point, const OutputSpec& output) {
  Traces traces(file, point, output);
  for (std::size_t run = 0; run < traces.runs(); ++run) {
    const auto times = traces.of(run);
    std::replace_if(
        times.begin(), times.end(), [](double time) { return std::isnan(time); }, stats::infinity);
    std::sort(times.begin(), times.end());
  }
  Curve curve{point, output.name, "evacuation", "", {"people", "p5", "median", "p95"}};
  std::vector<double> times(traces.runs());
  for (const std::size_t rank : traces.places()) {
    for (std::size_t run = 0; run < times.size(); ++run) {
      times[run] = rank < traces.of(run).size() ? traces.of(run)[rank] : stats::infinity;
    }
    std::sort(times.begin(), times.end());
    curve.rows.push_back({static_cast<double>(rank + 1)});
    for (const double probability : {0.05, 0.5, 0.95}) {
      curve.rows.back().emplace_back(stats::quantile_of_sorted(times, probability));
    }
  }
  return curve;
}

}  // namespace

std::vector<Curve> series_curves(const ResultFile& file, std::uint64_t point) {
  std::vector<Curve> curves;
  if (file.runs_of(point).count == 0) return curves;
  for (const OutputSpec& output : file.outputs()) {
    if (output.axis == Axis::time) curves.push_back(series_band(file, point, output));
    if (output.axis == Axis::person && output.name == "exit_time") {
      curves.push_back(evacuation_band(file, point, output));
    }
  }
  return curves;
}

}  // namespace throng::analysis
