#include "outputs/metric.h"

#include <algorithm>
#include <cmath>

#include "base/input_error.h"

namespace throng::outputs {
namespace {

Reason why_stopped(const RunEnd& end) {
  if (end.stalled != 0) return Reason::stalled;
  return end.unfinished != 0 ? Reason::max_time : Reason::none;
}

Reason why_cut_off(const RunEnd& end) {
  return why_stopped(end) == Reason::none ? Reason::duration : why_stopped(end);
}

/// Totals do not say of which crowd the lost people were, so the loss counts for every crowd.
Reason why_lost(const RunEnd& end) {
  if (end.dropped > 0) return Reason::dropped;
  return end.removed > 0 ? Reason::removed : Reason::none;
}

Reason why_bounded(Censoring censoring, const RunEnd& end) {
  switch (censoring) {
    case Censoring::share:
      return Reason::none;
    case Censoring::event_time:
      return why_lost(end);
    case Censoring::last_event:
    case Censoring::per_person:
      return end.unfinished != 0 || end.entered + end.waiting > end.evacuated + end.removed
                 ? why_cut_off(end)
                 : why_lost(end);
    default:
      return why_stopped(end);
  }
}

}  // namespace

EndGauge::EndGauge(std::span<const OutputSpec> outputs) {
  for (std::size_t index = 0; index < outputs.size(); ++index) {
    for (const auto& [name, member] : run_end_outputs) {
      if (outputs[index].name == name) members_.emplace_back(index, member);
    }
  }
}

RunEnd EndGauge::read(const RunRecord& record) const {
  RunEnd end;
  for (const auto& [index, member] : members_) end.*member = record.output(index)[0];
  return end;
}

double Metric::pick(std::span<const double> values) const {
  if (axis != Axis::time) return values[entry];
  double peak = stats::not_a_number;
  for (const double value : values) peak = std::fmax(peak, value);
  return peak;
}

Reading Metric::read(double stored, const RunEnd& end) const {
  if (censoring == Censoring::event_time || censoring == Censoring::last_event) {
    if (stored == stats::infinity) return {{end.time, true}, why_cut_off(end)};
    if (stored == 0 && (zero_is_nobody || end.entered == 0)) stored = stats::not_a_number;
  }
  if (!std::isfinite(stored)) return {{stats::not_a_number}, Reason::no_value};
  const Reason reason = why_bounded(censoring, end);
  const bool bounded = reason != Reason::none;
  return {{stored, bounded, bounded && censoring == Censoring::unknown}, reason};
}

bool Metric::is(double RunEnd::*member) const {
  return std::ranges::any_of(run_end_outputs, [&](const auto& one) {
    return one.second == member && one.first == output;
  });
}

bool Metric::times_people() const {
  const bool is_length_of_run = is(&RunEnd::time) || output == "steps";
  return is_length_of_run || censoring == Censoring::event_time ||
         censoring == Censoring::last_event || censoring == Censoring::per_person;
}

std::vector<Metric> metrics_of(std::span<const OutputSpec> outputs,
                               std::span<const std::string> exit_names,
                               std::span<const std::string> crowd_names) {
  const bool of_release_1 = std::none_of(outputs.begin(), outputs.end(),
                                         [](const auto& spec) { return spec.name == "stalled"; });
  std::vector<Metric> metrics;
  for (const OutputSpec& output : outputs) {
    const Censoring censoring = censoring_of(output.name);
    if (output.axis == Axis::none) {
      metrics.push_back(
          {output.name, output.units, output.long_name, output.name, Axis::none, 0, censoring});
    } else if (output.name == "onlookers") {
      metrics.push_back({"onlookers.peak", "1", "peak number of onlookers", output.name, Axis::time,
                         0, Censoring::growing});
    } else if (is_named(output.axis)) {
      const auto names = output.axis == Axis::exit    ? exit_names
                         : output.axis == Axis::crowd ? crowd_names
                                                      : output.storeys;
      for (std::size_t entry = 0; entry < names.size(); ++entry) {
        metrics.push_back({output.name + "." + names[entry], output.units,
                           output.long_name + ": " + names[entry], output.name, output.axis, entry,
                           censoring, of_release_1});
      }
    }
  }
  return metrics;
}

Metric find_metric(std::span<const Metric> metrics, std::string_view name,
                   const std::string& file) {
  std::string known;
  for (const Metric& metric : metrics) {
    if (metric.name == name) return metric;
    known += (known.empty() ? "" : ", ") + metric.name;
  }
  throw InputError("", "there is no metric \"" + std::string(name) + '"',
                   "Choose from " + known + '.', {file});
}

Gauge::Gauge(std::string_view metric, std::span<const OutputSpec> outputs,
             std::span<const std::string> exit_names, std::span<const std::string> crowd_names)
    : metric_(find_metric(metrics_of(outputs, exit_names, crowd_names), metric)), end_(outputs) {
  for (std::size_t index = 0; index < outputs.size(); ++index) {
    if (outputs[index].name == metric_.output) output_ = index;
  }
}

Reading Gauge::read(const RunRecord& record) const {
  return metric_.read(metric_.pick(record.output(output_)), end_.read(record));
}

}  // namespace throng::outputs
