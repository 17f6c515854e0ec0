#include "analysis/metric.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <iterator>

#include "base/input_error.h"

namespace throng::analysis {
namespace {

constexpr std::uint64_t runs_per_block = 1 << 16;

std::vector<std::string> metrics_asked_about(const Study& study) {
  std::vector<std::string> names;
  if (study.analysis().require) names.push_back(study.analysis().require->metric);
  if (study.precision()) names.push_back(study.precision()->metric);
  names.insert(names.end(), study.analysis().pareto.begin(), study.analysis().pareto.end());
  return names;
}

}  // namespace

std::vector<Metric> all_metrics(const ResultFile& file) {
  std::vector<Metric> metrics;
  for (const OutputSpec& output : file.outputs()) {
    if (output.axis == Axis::none && output.name != "status") {
      metrics.push_back({output.name, output.units, output.long_name, output.name});
    } else if (output.axis == Axis::exit || output.axis == Axis::crowd) {
      const std::vector<std::string>& names = file.names(output.axis);
      for (std::size_t entry = 0; entry < names.size(); ++entry) {
        metrics.push_back({output.name + "." + names[entry], output.units,
                           output.long_name + ": " + names[entry], output.name, output.axis,
                           entry});
      }
    }
  }
  return metrics;
}

Metric find_metric(const ResultFile& file, std::string_view name) {
  std::string known;
  for (const Metric& metric : all_metrics(file)) {
    if (metric.name == name) return metric;
    known += (known.empty() ? "" : ", ") + metric.name;
  }
  throw InputError("", fmt::format("there is no metric \"{}\"", name),
                   fmt::format("Choose from {}.", known), {file.path().string()});
}

bool has_evacuation_times(const ResultFile& file) {
  const Metric metric = find_metric(file, "evacuation_time");
  for (const PointRange points : blocks_of(file, {{0, file.point_count()}})) {
    const RunBlock block(file, points);
    const auto runs = block.read(metric);
    for (std::uint64_t point = points.first; point < points.end(); ++point) {
      if (file.runs_of(point).count > 0 && !block.ended_by_plan(runs, point)) return true;
    }
  }
  return file.run_count() == 0;
}

Metric main_metric(const ResultFile& file) {
  const std::vector<std::string> asked = metrics_asked_about(file.study());
  if (!asked.empty()) return find_metric(file, asked.front());
  return find_metric(file, has_evacuation_times(file) ? "evacuation_time" : "mean_travel_time");
}

std::vector<Metric> leading_metrics(const ResultFile& file) {
  std::vector<Metric> metrics{main_metric(file)};
  const auto add = [&metrics](const Metric& metric) {
    const auto is_same = [&](const Metric& other) { return other.name == metric.name; };
    if (std::none_of(metrics.begin(), metrics.end(), is_same)) metrics.push_back(metric);
  };
  for (const std::string& name : metrics_asked_about(file.study())) add(find_metric(file, name));
  const std::vector<OutputSpec> common = declared_outputs({});
  for (const Metric& metric : all_metrics(file)) {
    const auto is_source = [&](const OutputSpec& output) { return output.name == metric.output; };
    if (std::none_of(common.begin(), common.end(), is_source)) add(metric);
  }
  return metrics;
}

RunRange runs_at(const ResultFile& file, PointRange points) {
  const std::uint64_t first = file.runs_of(points.first).first;
  return {first, file.runs_of(points.end() - 1).end() - first};
}

std::vector<double> stored_values(const ResultFile& file, const Metric& metric, RunRange runs) {
  const std::size_t width = file.length(metric.axis);
  std::vector<double> values = file.read(metric.output, runs);
  for (std::size_t run = 0; run < runs.count; ++run)
    values[run] = values[run * width + metric.entry];
  values.resize(runs.count);
  return values;
}

std::vector<PointRange> blocks_of(const ResultFile& file, const std::vector<PointRange>& points) {
  std::vector<PointRange> blocks;
  std::uint64_t runs = 0;
  for (const PointRange range : points) {
    for (std::uint64_t point = range.first; point < range.end(); ++point) {
      if (blocks.empty() || blocks.back().end() != point || runs >= runs_per_block) {
        blocks.push_back({point, 0});
        runs = 0;
      }
      ++blocks.back().count;
      runs += std::max<std::uint64_t>(file.runs_of(point).count, 1);
    }
  }
  return blocks;
}

std::vector<PointRange> design_ranges(const Study& study) {
  const std::uint64_t size = study.design() != nullptr ? study.design()->point_count() : 1;
  std::vector<PointRange> ranges;
  for (std::uint64_t first = 0; first < study.point_count(); first += size) {
    ranges.push_back({first, size});
  }
  return ranges;
}

RunBlock::RunBlock(const ResultFile& file, PointRange points)
    : file_(file),
      runs_(runs_at(file, points)),
      status_(file.read("status", runs_)),
      end_times_(file.read("end_time", runs_)) {}

std::vector<stats::Observation> RunBlock::read(const Metric& metric) const {
  const bool times_an_event = metric.times_an_event();
  const std::vector<double> values = stored_values(file_, metric, runs_);
  std::vector<stats::Observation> runs(runs_.count);
  for (std::size_t run = 0; run < runs.size(); ++run) {
    const double value = values[run];
    if (value == stats::infinity) {
      runs[run] = {end_times_[run], true};
    } else {
      runs[run] = {value, status_[run] != 0 && !times_an_event};
    }
  }
  return runs;
}

std::vector<std::vector<stats::Observation>> RunBlock::read(
    const std::vector<Metric>& metrics) const {
  std::vector<std::vector<stats::Observation>> runs;
  runs.reserve(metrics.size());
  for (const Metric& metric : metrics) runs.push_back(read(metric));
  return runs;
}

std::span<const stats::Observation> RunBlock::at(std::span<const stats::Observation> runs,
                                                 std::uint64_t point) const {
  const RunRange range = file_.runs_of(point);
  return runs.subspan(range.first - runs_.first, range.count);
}

bool RunBlock::ended_by_plan(std::span<const stats::Observation> runs, std::uint64_t point) const {
  const RunRange range = file_.runs_of(point);
  for (std::uint64_t run = range.first - runs_.first; run < range.end() - runs_.first; ++run) {
    if (runs[run].lower_bound && status_[run] == 0) return true;
  }
  return false;
}

std::uint64_t RunBlock::unfinished(std::uint64_t point) const {
  const RunRange range = file_.runs_of(point);
  const auto statuses = std::span(status_).subspan(range.first - runs_.first, range.count);
  return static_cast<std::uint64_t>(std::count(statuses.begin(), statuses.end(), 1.0));
}

void append_valued(std::span<const stats::Observation> runs, std::vector<stats::Observation>& to) {
  std::copy_if(runs.begin(), runs.end(), std::back_inserter(to),
               [](const stats::Observation& run) { return !std::isnan(run.value); });
}

}  // namespace throng::analysis
