#include "analysis/summary.h"

#include <algorithm>
#include <cmath>
#include <utility>

namespace throng::analysis {
namespace {

void describe(const Metric& metric, std::span<const stats::Observation> runs,
              stats::Estimator& estimator, Summary& summary) {
  summary.count = runs.size();
  summary.unfinished = summary.coverage.unfinished;
  if (!summary.coverage.applicable) return;
  const stats::Moments moments(runs);
  summary.mean = mean_of(metric, moments, estimator);
  if (moments.lower_bounds() == 0) summary.deviation = std::sqrt(moments.variance());
  const stats::OrderedSample ordered(runs);
  summary.median = estimator.quantile(ordered, 0.5);
  summary.p95 = estimator.quantile(ordered, 0.95);
  for (const stats::Observation& run : runs) {
    if (run.lower_bound) summary.least_bound = std::min(summary.least_bound, run.value);
  }
}

}  // namespace

double confidence_of(const Experiment& study) {
  return study.precision() ? study.precision()->rule.confidence : 0.95;
}

stats::Sampling sampling_of(const Experiment& study) {
  return study.precision() ? stats::Sampling::sequential : stats::Sampling::fixed;
}

stats::Estimator estimator_for(const Experiment& study) {
  return stats::Estimator(confidence_of(study), sampling_of(study));
}

stats::Estimate mean_of(const Metric& metric, const stats::Moments& runs,
                        stats::Estimator& estimator) {
  return metric.censoring == Censoring::share ? estimator.share(runs) : estimator.mean(runs);
}

stats::Estimate mean_of_samples(const Experiment& study, const Metric& metric,
                                const stats::Moments& samples) {
  stats::Estimator estimator(confidence_of(study));
  // Student's interval would have no width for an event that no run had, or every run.
  const bool is_certain_share =
      metric.censoring == Censoring::share && (samples.mean() == 0 || samples.mean() == 1);
  stats::Estimate mean = is_certain_share ? estimator.share(samples) : estimator.mean(samples);
  // With common random numbers, the samples share an error that their spread does not show.
  if (study.shares_seeds()) mean.low = mean.high = stats::not_a_number;
  return mean;
}

void summarise_points(const ResultFile& file, const std::vector<PointRange>& points,
                      const std::vector<Metric>& metrics,
                      const std::function<void(std::uint64_t, std::span<const Summary>)>& visit) {
  stats::Estimator estimator = estimator_for(file.experiment());
  std::vector<Summary> summaries(metrics.size());
  std::vector<stats::Observation> valued;
  for_each_point(file, points, metrics, [&](const RunBlock& block, const auto& runs, auto point) {
    for (std::size_t k = 0; k < metrics.size(); ++k) {
      summaries[k] = {.coverage = block.coverage(metrics[k], runs[k], point)};
      valued.clear();
      append_valued(block.at(runs[k], point), valued);
      describe(metrics[k], valued, estimator, summaries[k]);
    }
    visit(point, summaries);
  });
}

Summary summarise_point(const ResultFile& file, std::uint64_t point, const Metric& metric) {
  Summary summary;
  summarise_points(file, {{point, 1}}, {metric},
                   [&](std::uint64_t, auto summaries) { summary = summaries[0]; });
  return summary;
}

Summary summarise_design(const ResultFile& file, PointRange design, const Metric& metric) {
  const std::uint64_t rows = file.experiment().design()->rows_per_sample();
  Summary summary;
  stats::Moments samples;
  stats::Moments sample;
  std::vector<stats::Observation> valued;
  for_each_point(file, {design}, metric, [&](const RunBlock& block, const auto& runs, auto point) {
    summary.coverage = block.coverage(metric, runs, point, summary.coverage);
    const std::size_t before = valued.size();
    append_valued(block.at(runs, point), valued);
    stats::Moments(std::span(valued).subspan(before)).add_mean_to(sample);
    if ((point + 1) % rows == 0) std::exchange(sample, {}).add_mean_to(samples);
  });
  stats::Estimator estimator(confidence_of(file.experiment()));
  describe(metric, valued, estimator, summary);
  if (summary.coverage.applicable)
    summary.mean = mean_of_samples(file.experiment(), metric, samples);
  for (stats::Estimate* quantile : {&summary.median, &summary.p95}) {
    quantile->low = quantile->high = stats::not_a_number;
  }
  return summary;
}

}  // namespace throng::analysis
