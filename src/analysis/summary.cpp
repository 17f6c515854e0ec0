#include "analysis/summary.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <utility>

#include "analysis/wording.h"

namespace throng {
namespace {

/// Where an output is not zero.
struct Incidence {
  std::uint64_t runs = 0;
  double total = 0;
  std::vector<std::uint64_t> points;
};

Incidence incidence_of(const ResultFile& file, std::string_view output) {
  Incidence incidence;
  const std::vector<double> values = file.read(output);
  for (std::uint64_t run = 0; run < values.size(); ++run) {
    if (values[run] == 0) continue;
    ++incidence.runs;
    incidence.total += values[run];
    if (incidence.points.empty() || run >= file.runs_of(incidence.points.back()).end()) {
      incidence.points.push_back(file.point_of(run));
    }
  }
  return incidence;
}

}  // namespace

double confidence_of(const Study& study) {
  return study.precision() ? study.precision()->rule.confidence : 0.95;
}

stats::Sampling sampling_of(const Study& study) {
  return study.precision() ? stats::Sampling::sequential : stats::Sampling::fixed;
}

stats::Estimator estimator_for(const Study& study) {
  return stats::Estimator(confidence_of(study), sampling_of(study));
}

Summariser::Summariser(const ResultFile& file)
    : file_(file), estimator_(estimator_for(file.study())) {}

void Summariser::describe(Summary& summary) {
  summary.count = valued_.size();
  if (!summary.applicable) return;
  const stats::Moments moments(valued_);
  summary.mean = estimator_.mean(moments);
  if (moments.lower_bounds() == 0) summary.deviation = std::sqrt(moments.variance());
  ordered_.assign(valued_);
  summary.median = estimator_.quantile(ordered_, 0.5);
  summary.p95 = estimator_.quantile(ordered_, 0.95);
  for (const stats::Observation& run : valued_) {
    if (run.lower_bound) summary.least_bound = std::min(summary.least_bound, run.value);
  }
}

Summary Summariser::point(const RunBlock& block, std::span<const stats::Observation> runs,
                          std::uint64_t point) {
  Summary summary{.unfinished = block.unfinished(point),
                  .applicable = !block.ended_by_plan(runs, point)};
  valued_.clear();
  append_valued(block.at(runs, point), valued_);
  describe(summary);
  return summary;
}

Summary Summariser::point(std::uint64_t point, const Metric& metric) {
  const RunBlock block(file_, {point, 1});
  return this->point(block, block.read(metric), point);
}

Summary Summariser::pooled(PointRange design, const Metric& metric) {
  const Design* layout = file_.study().design();
  const std::uint64_t rows = layout != nullptr ? layout->rows_per_sample() : 1;
  Summary summary;
  stats::Moments samples;
  stats::Moments sample;
  valued_.clear();
  for (const PointRange points : blocks_of(file_, {design})) {
    const RunBlock block(file_, points);
    const auto runs = block.read(metric);
    for (std::uint64_t point = points.first; point < points.end(); ++point) {
      summary.unfinished += block.unfinished(point);
      summary.applicable = summary.applicable && !block.ended_by_plan(runs, point);
      const std::size_t before = valued_.size();
      append_valued(block.at(runs, point), valued_);
      stats::Moments(std::span(valued_).subspan(before)).add_mean_to(sample);
      if ((point + 1) % rows == 0) std::exchange(sample, {}).add_mean_to(samples);
    }
  }
  describe(summary);
  if (summary.applicable) summary.mean = stats::Estimator(confidence_of(file_.study())).mean(samples);
  for (stats::Estimate* quantile : {&summary.median, &summary.p95}) {
    quantile->low = quantile->high = stats::not_a_number;
  }
  return summary;
}

std::vector<std::string> file_warnings(const ResultFile& file) {
  std::vector<std::string> warnings;
  if (!file.complete()) {
    warnings.push_back(fmt::format(
        "The file is incomplete: it holds {} of {}, and short runs may have ended first. Repeat "
        "the `throng run` command to continue.",
        grouped(file.run_count()), counted(file.planned_run_count(), "run")));
  }
  if (const Incidence unfinished = incidence_of(file, "status"); unfinished.runs > 0) {
    warnings.push_back(fmt::format(
        "{} of {} reached run.max_time unfinished, at {}. They count as lower bounds.",
        grouped(unfinished.runs), counted(file.run_count(), "run"),
        listed(unfinished.points, "point")));
  }
  if (const Incidence blocked = incidence_of(file, "blocked_arrivals"); blocked.runs > 0) {
    warnings.push_back(fmt::format(
        "{} found no free cell, in {} at {}. The inflow there was below the rate asked for; see "
        "the metric blocked_arrivals.",
        counted(static_cast<std::uint64_t>(blocked.total), "blocked arrival"),
        counted(blocked.runs, "run"), listed(blocked.points, "point")));
  }
  return warnings;
}

}  // namespace throng
