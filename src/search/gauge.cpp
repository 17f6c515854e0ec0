#include "search/gauge.h"

#include <algorithm>
#include <cmath>

#include "base/input_error.h"
#include "outputs/running_total.h"
#include "search/rare_event.h"
#include "values/value.h"
#include "values/words.h"

namespace throng::search {
namespace {

bool is_cleared(const outputs::RunEnd& end) {
  return end.unfinished == 0 && end.entered + end.waiting <= end.evacuated + end.removed;
}

}  // namespace

Gauge::Gauge(const SearchRequest& request, std::span<const OutputSpec> specs,
             std::span<const std::string> exit_names, std::span<const std::string> crowd_names,
             double sample_interval)
    : end_(specs), judges_(request.method != SearchMethod::calibrate) {
  std::vector<std::string> metrics;
  for (const outputs::Metric& metric : outputs::metrics_of(specs, exit_names, crowd_names)) {
    metrics.push_back(metric.name);
  }
  const auto add_metric = [&](const std::string& name, const char* key) {
    if (std::find(metrics.begin(), metrics.end(), name) == metrics.end()) {
      throw InputError(key, "there is no result named " + shortened(toml_string(name)),
                       suggestion(name, metrics));
    }
    const outputs::Gauge gauge(name, specs, exit_names, crowd_names);
    channels_.push_back({gauge.metric().units, gauge.metric().output, gauge});
  };
  const auto add_sample = [&](const Datum& datum) {
    const auto series = std::find_if(specs.begin(), specs.end(), [&](const OutputSpec& spec) {
      return spec.name == datum.name && spec.axis == Axis::time;
    });
    if (series == specs.end()) {
      throw InputError("search.observed",
                       "the study records no series named " + shortened(toml_string(datum.name)),
                       "Name the curve after a series, such as left, and list that in "
                       "record.series.");
    }
    Channel channel{series->units,
                    series->name,
                    std::nullopt,
                    static_cast<std::size_t>(series - specs.begin()),
                    *datum.time / sample_interval,
                    outputs::total_of_series(datum.name)};
    for (std::size_t index = 0; index < specs.size(); ++index) {
      if (specs[index].name == channel.total) channel.total_index = index;
    }
    channels_.push_back(std::move(channel));
  };

  for (const Requirement& criterion : request.criteria) {
    add_metric(criterion.metric, "analysis.require.metric");
  }
  for (const SearchObjective& objective : request.objectives) {
    if (objective.factor) {
      channels_.push_back({request.factors[*objective.factor].units});
    } else {
      add_metric(objective.name, "search.minimize");
    }
  }
  for (const Datum& datum : request.observed) {
    if (datum.time) {
      add_sample(datum);
    } else {
      add_metric(datum.name, "search.observed");
    }
  }
  if (request.method == SearchMethod::rare_event) {
    for (const char* name : rare_event_metrics) add_metric(name, "search.method");
  }
}

std::vector<std::string> Gauge::units() const {
  std::vector<std::string> all;
  for (const Channel& channel : channels_) all.push_back(channel.units);
  return all;
}

bool Gauge::needs(const std::string& output) const {
  const auto& ends = outputs::run_end_outputs;
  return std::any_of(ends.begin(), ends.end(),
                     [&](const auto& end) { return end.first == output; }) ||
         std::any_of(channels_.begin(), channels_.end(), [&](const Channel& channel) {
           return channel.output == output || channel.total == output;
         });
}

stats::Observation Gauge::read_metric(const outputs::Gauge& gauge, const RunRecord& record,
                                      const outputs::RunEnd& end) const {
  const outputs::Reading reading = gauge.read(record);
  if (reading.reason == outputs::Reason::no_value) return {reading.value, true};
  const outputs::Metric& metric = gauge.metric();
  if (!judges_) {
    // Totals and means up to a planned end can be set against data. That end is no event's time.
    const bool times_event =
        metric.censoring == Censoring::event_time || metric.censoring == Censoring::last_event;
    if (times_event && reading.reason == outputs::Reason::duration) return {reading.value, true};
    return reading.for_precision();
  }
  // A layout must not look good because it turned people away, or lost them.
  const bool lacks_people =
      metric.lacks_arrivals(end) || (end.removed > 0 && metric.times_people());
  const bool bounded = reading.lower_bound || lacks_people;
  return {reading.value, bounded, bounded && metric.censoring == Censoring::unknown};
}

// It interpolates between samples, and after the last towards where the series ends.
stats::Observation Gauge::read_series(const Channel& channel, const RunRecord& record,
                                      const outputs::RunEnd& end) {
  std::span<const double> values = record.output(channel.series);
  while (!values.empty() && std::isnan(values.back())) values = values.first(values.size() - 1);
  if (values.empty()) return {stats::not_a_number, true};
  double at_end = is_cleared(end) ? 0 : values.back();
  if (channel.total_index)
    at_end = outputs::final_total(values.back(), record.output(*channel.total_index)[0]);
  const double sample = *channel.sample;
  if (sample >= static_cast<double>(values.size())) return {at_end, !is_cleared(end)};
  const auto before = static_cast<std::size_t>(sample);
  const double after = before + 1 < values.size() ? values[before + 1] : at_end;
  return {values[before] + (sample - static_cast<double>(before)) * (after - values[before])};
}

void Gauge::read(const RunRecord& record, std::vector<stats::Observation>& to) const {
  const outputs::RunEnd end = end_.read(record);
  for (const Channel& channel : channels_) {
    if (channel.metric) {
      to.push_back(read_metric(*channel.metric, record, end));
    } else if (channel.sample) {
      to.push_back(read_series(channel, record, end));
    } else {
      to.emplace_back();
    }
  }
}

}  // namespace throng::search
