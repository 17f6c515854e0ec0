#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <ostream>
#include <utility>

#include "analysis/point_labels.h"
#include "analysis/summary.h"
#include "analysis/summary_output.h"
#include "analysis/text_table.h"
#include "analysis/wording.h"

namespace throng::analysis {
namespace {

constexpr std::uint64_t most_points_listed = 100;
constexpr std::size_t extremes_listed = 5;

struct LabelledSummary {
  TextRow label;
  Summary summary;
};

TextRow statistics_header(const Experiment& study) {
  return {"n",      "unfinished", "mean",     "sd", interval_label(confidence_of(study)),
          "median", "p95",        note_column};
}

TextRow statistics_cells(const Summary& summary, const Metric& metric, const Decimals& decimals) {
  const TextRow counts{readable_count(summary.count), readable_count(summary.unfinished)};
  Coverage beyond_counts = summary.coverage;
  if (beyond_counts.count(Reason::stalled) == 0) {
    beyond_counts.reasons[static_cast<std::size_t>(Reason::max_time)] = 0;
  }
  const std::string note = beyond_counts.text();
  if (!summary.coverage.applicable) return counts + TextRow{"not applicable", "", "", "", "", note};
  const bool stopped_at_limit = metric.censoring == Censoring::event_time && note.empty();
  const auto quantile = [&](const stats::Estimate& estimate) {
    const bool beyond = estimate.lower_bound && estimate.value >= summary.least_bound;
    return beyond && stopped_at_limit ? "above the limit" : decimals.value(estimate);
  };
  return counts + TextRow{decimals.value(summary.mean),    decimals.number(summary.deviation),
                          decimals.interval(summary.mean), quantile(summary.median),
                          quantile(summary.p95),           note};
}

/// A gap follows the first `gap_after` rows, unless that is 0.
void write_summaries(std::ostream& out, const TextRow& header, const Metric& metric,
                     const std::vector<LabelledSummary>& summaries, std::size_t gap_after = 0) {
  std::vector<double> means;
  means.reserve(summaries.size());
  for (const LabelledSummary& row : summaries) means.push_back(telling_size(row.summary.mean));
  const Decimals decimals(means);
  std::vector<TextRow> rows{header};
  for (const LabelledSummary& row : summaries) {
    rows.push_back(row.label + statistics_cells(row.summary, metric, decimals));
    if (rows.size() == gap_after + 1) rows.emplace_back();
  }
  write_text_table(out, rows);
}

void write_points(std::ostream& out, const ResultFile& file, const Metric& metric,
                  const std::vector<PointRange>& wanted, std::size_t gap_after = 0) {
  std::vector<LabelledSummary> summaries;
  summarise_points(file, wanted, {metric}, [&](std::uint64_t point, auto found) {
    summaries.push_back({point_cells(file, point), found[0]});
  });
  write_summaries(out, point_header(file.experiment()) + statistics_header(file.experiment()),
                  metric, summaries, gap_after);
}

void write_pooled(std::ostream& out, const ResultFile& file, const Metric& metric) {
  const Experiment& study = file.experiment();
  std::vector<LabelledSummary> summaries;
  for (const PointRange design : design_ranges(study)) {
    summaries.push_back({sweep_cells(file, design.first), summarise_design(file, design, metric)});
  }
  out << '\n' << metric_label(metric) << ", over the whole design\n";
  write_summaries(out, sweep_header(study) + statistics_header(study), metric, summaries);
}

void write_extremes(std::ostream& out, const ResultFile& file, const Metric& metric) {
  std::vector<std::pair<double, std::uint64_t>> means;
  std::vector<stats::Observation> valued;
  for_each_point(file, {{0, file.point_count()}}, metric,
                 [&](const RunBlock& block, const auto& runs, auto point) {
                   valued.clear();
                   append_valued(block.at(runs, point), valued);
                   if (!valued.empty()) means.emplace_back(stats::Moments(valued).mean(), point);
                 });
  std::sort(means.begin(), means.end());
  const bool has_gap = means.size() > 2 * extremes_listed;
  if (has_gap) means.erase(means.begin() + extremes_listed, means.end() - extremes_listed);
  std::vector<PointRange> extremes;
  extremes.reserve(means.size());
  for (const auto& mean : means) extremes.push_back({mean.second, 1});
  out << '\n' << metric_label(metric) << ", at the points with the lowest and highest means\n";
  write_points(out, file, metric, extremes, has_gap ? extremes_listed : 0);
}

void write_metrics_of_point(std::ostream& out, const ResultFile& file, std::uint64_t point,
                            const std::vector<Metric>& metrics) {
  const Experiment& study = file.experiment();
  std::vector<TextRow> rows{TextRow{"metric"} + statistics_header(study)};
  summarise_points(file, {{point, 1}}, metrics, [&](std::uint64_t, auto summaries) {
    for (std::size_t k = 0; k < metrics.size(); ++k) {
      const Decimals decimals(std::array{telling_size(summaries[k].mean)});
      rows.push_back(TextRow{metric_label(metrics[k])} +
                     statistics_cells(summaries[k], metrics[k], decimals));
    }
  });
  out << '\n';
  if (!study.varied().empty()) {
    out << assignments(point_header(study), point_cells(file, point)) << '\n';
  }
  write_text_table(out, rows, true);
}

void write_precision(std::ostream& out, const ResultFile& file) {
  const Metric metric = find_metric(file, file.experiment().precision()->metric);
  std::vector<std::uint64_t> imprecise;
  std::vector<std::uint64_t> bounded;
  for_each_point(file, {{0, file.point_count()}}, metric,
                 [&](const RunBlock& block, const auto& runs, auto point) {
                   const Coverage coverage = block.coverage(metric, runs, point);
                   if (coverage.skipped > 0) return;
                   if (!block.is_precise(point)) {
                     imprecise.push_back(point);
                   } else if (coverage.count(Reason::duration) + coverage.count(Reason::dropped) +
                                  coverage.count(Reason::removed) >
                              0) {
                     bounded.push_back(point);
                   }
                 });
  if (imprecise.empty() && bounded.empty()) out << "Every point has the precision asked for. ";
  if (!imprecise.empty()) {
    out << "The precision asked for is not reached at " << listed(imprecise, "point") << ". ";
  }
  if (!bounded.empty())
    out << "Only a lower bound is that precise at " << listed(bounded, "point") << ". ";
  out << "Intervals allow for the interim analyses.\n";
}

}  // namespace

void write_summary_tables(std::ostream& out, const ResultFile& file, const Selection& selection) {
  const Experiment& study = file.experiment();
  const std::vector<PointRange> points = selection.points_of(file);
  write_file_heading(out, file);
  if (study.precision()) write_precision(out, file);
  if (points.size() == 1 && points.front().count == 1 && !selection.pooled) {
    write_metrics_of_point(out, file, points.front().first,
                           selection.metrics_or(all_metrics(file)));
    return;
  }

  const std::vector<Metric> metrics = selection.metrics_or(leading_metrics(file));
  if (selection.metrics.empty() && !has_evacuation_times(file)) {
    out << "evacuation_time is not applicable: people are still inside after run.duration.\n";
  }
  const bool abridged = selection.points.empty() && file.point_count() > most_points_listed;
  const bool few_designs = study.design() != nullptr &&
                           file.point_count() / study.design()->point_count() <= most_points_listed;
  for (const Metric& metric : metrics) {
    if (selection.pooled || (abridged && few_designs)) write_pooled(out, file, metric);
    if (selection.pooled) continue;
    if (abridged) {
      write_extremes(out, file, metric);
    } else {
      out << '\n' << metric_label(metric) << '\n';
      write_points(out, file, metric, points);
    }
  }
  if (selection.metrics.empty()) {
    out << fmt::format(
        "\nSee {}every metric of a point with --point P, another with --metric NAME.\n",
        abridged ? "every point with --all, " : "");
  }
}

}  // namespace throng::analysis
