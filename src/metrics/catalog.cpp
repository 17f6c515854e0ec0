#include <algorithm>
#include <stdexcept>

#include "metrics/series.h"

namespace throng {
namespace {

std::vector<MapEntry> all_maps() {
  return {occupancy_map(), waiting_time_map(), congestion_map(), peak_density_map(),
          time_above_map()};
}

template <class Entry>
Entry entry_named(const std::vector<Entry>& entries, const std::string& name) {
  const auto found = std::find_if(entries.begin(), entries.end(),
                                  [&](const Entry& entry) { return entry.spec.name == name; });
  if (found == entries.end()) throw std::invalid_argument("nothing to record is called " + name);
  return *found;
}

}  // namespace

std::vector<MetricEntry> requested_metrics(const Recording& recording) {
  std::vector<MetricEntry> metrics;
  if (recording.exit_flows) metrics.push_back(exit_flows_metric());
  if (recording.time_split) metrics.push_back(time_split_metric());
  for (const MeasuringLine& line : recording.lines) metrics.push_back(line_metric(line));
  for (const MeasuringArea& area : recording.areas) metrics.push_back(area_metric(area));
  if (recording.has_storeys) metrics.push_back(storey_metric(recording));
  if (recording.removed) metrics.push_back(removal_metric());
  for (std::size_t index = 0; index < recording.own_metrics.size(); ++index)
    metrics.push_back(own_metric(recording, index));
  if (recording.exit_times) metrics.push_back(exit_times_metric());
  const std::vector<SeriesEntry> series = series_entries(recording);
  for (const std::string& name : recording.series) {
    metrics.push_back(series_metric(entry_named(series, name), recording.every));
  }
  return metrics;
}

std::vector<MapEntry> requested_maps(const Recording& recording) {
  std::vector<MapEntry> maps;
  for (const std::string& name : recording.maps) {
    maps.push_back(entry_named(all_maps(), name));
  }
  return maps;
}

std::vector<OutputSpec> available_series(const Recording& recording) {
  std::vector<OutputSpec> specs;
  for (const SeriesEntry& entry : series_entries(recording)) specs.push_back(entry.spec);
  return specs;
}

std::vector<MapSpec> available_maps() {
  std::vector<MapSpec> specs;
  for (const MapEntry& entry : all_maps()) specs.push_back(entry.spec);
  return specs;
}

std::vector<OutputSpec> declared_outputs(const Recording& recording) {
  std::vector<OutputSpec> outputs = declare_totals();
  for (const MetricEntry& metric : requested_metrics(recording)) {
    outputs.insert(outputs.end(), metric.outputs.begin(), metric.outputs.end());
  }
  if (recording.splitting) std::ranges::copy(declare_splitting(), std::back_inserter(outputs));
  return outputs;
}

std::vector<MapSpec> declared_maps(const Recording& recording, const Scenario& scenario) {
  std::vector<MapSpec> specs;
  for (const MapEntry& entry : requested_maps(recording)) {
    specs.push_back(entry.spec);
    if (entry.counts_ticks) specs.back().scale = scenario.time_step / scenario.rules.ticks_per_step;
  }
  return specs;
}

}  // namespace throng
