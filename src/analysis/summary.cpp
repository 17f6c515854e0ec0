#include "analysis/summary.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <utility>

#include "analysis/wording.h"
#include "journal/journal_folder.h"

namespace throng::analysis {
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

void describe(std::span<const stats::Observation> runs, stats::Estimator& estimator,
              Summary& summary) {
  summary.count = runs.size();
  if (!summary.applicable) return;
  const stats::Moments moments(runs);
  summary.mean = estimator.mean(moments);
  if (moments.lower_bounds() == 0) summary.deviation = std::sqrt(moments.variance());
  const stats::OrderedSample ordered(runs);
  summary.median = estimator.quantile(ordered, 0.5);
  summary.p95 = estimator.quantile(ordered, 0.95);
  for (const stats::Observation& run : runs) {
    if (run.lower_bound) summary.least_bound = std::min(summary.least_bound, run.value);
  }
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

void summarise_points(const ResultFile& file, const std::vector<PointRange>& points,
                      const std::vector<Metric>& metrics,
                      const std::function<void(std::uint64_t, std::span<const Summary>)>& visit) {
  stats::Estimator estimator = estimator_for(file.study());
  std::vector<Summary> summaries(metrics.size());
  std::vector<stats::Observation> valued;
  for (const PointRange range : blocks_of(file, points)) {
    const RunBlock block(file, range);
    const auto runs = block.read(metrics);
    for (std::uint64_t point = range.first; point < range.end(); ++point) {
      for (std::size_t k = 0; k < metrics.size(); ++k) {
        summaries[k] = {.unfinished = block.unfinished(point),
                        .applicable = !block.ended_by_plan(runs[k], point)};
        valued.clear();
        append_valued(block.at(runs[k], point), valued);
        describe(valued, estimator, summaries[k]);
      }
      visit(point, summaries);
    }
  }
}

Summary summarise_point(const ResultFile& file, std::uint64_t point, const Metric& metric) {
  Summary summary;
  summarise_points(file, {{point, 1}}, {metric},
                   [&](std::uint64_t, auto summaries) { summary = summaries[0]; });
  return summary;
}

Summary summarise_design(const ResultFile& file, PointRange design, const Metric& metric) {
  const std::uint64_t rows = file.study().design()->rows_per_sample();
  Summary summary;
  stats::Moments samples;
  stats::Moments sample;
  std::vector<stats::Observation> valued;
  for (const PointRange points : blocks_of(file, {design})) {
    const RunBlock block(file, points);
    const auto runs = block.read(metric);
    for (std::uint64_t point = points.first; point < points.end(); ++point) {
      summary.unfinished += block.unfinished(point);
      summary.applicable = summary.applicable && !block.ended_by_plan(runs, point);
      const std::size_t before = valued.size();
      append_valued(block.at(runs, point), valued);
      stats::Moments(std::span(valued).subspan(before)).add_mean_to(sample);
      if ((point + 1) % rows == 0) std::exchange(sample, {}).add_mean_to(samples);
    }
  }
  stats::Estimator estimator(confidence_of(file.study()));
  describe(valued, estimator, summary);
  if (summary.applicable) summary.mean = estimator.mean(samples);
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
        readable_count(file.run_count()), counted(file.planned_run_count(), "run")));
  } else if (JournalFolder(file.path()).exists()) {
    warnings.emplace_back(
        "This is the earlier result: a `throng run` that extends or replaces it has not finished.");
  }
  if (const Incidence unfinished = incidence_of(file, "status"); unfinished.runs > 0) {
    warnings.push_back(
        fmt::format("{} of {} reached run.max_time unfinished, at {}. They count as lower bounds.",
                    readable_count(unfinished.runs), counted(file.run_count(), "run"),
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

}  // namespace throng::analysis
