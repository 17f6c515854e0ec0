#include <ostream>

#include "analysis/summary.h"
#include "analysis/summary_output.h"
#include "analysis/wording.h"

namespace throng::analysis {
namespace {

void write_statistics(TidyWriter& writer, const Metric& metric, const Summary& summary) {
  writer.row(metric.name, "n", {static_cast<double>(summary.count)});
  writer.row(metric.name, "unfinished", {static_cast<double>(summary.unfinished)});
  writer.row(metric.name, "mean", summary.mean);
  writer.row(metric.name, "sd", {summary.deviation});
  writer.row(metric.name, "median", summary.median);
  writer.row(metric.name, "p95", summary.p95);
  writer.shortfalls(metric.name, summary.coverage);
}

void write_block_of_runs(std::ostream& out, const ResultFile& file, PointRange points,
                         const std::vector<Metric>& metrics) {
  const RunRange runs = runs_at(file, points);
  const auto replicates = file.replicates(runs);
  const auto seeds = file.seeds(runs);
  const RunBlock block(file, points);
  std::vector<std::vector<double>> columns;
  columns.reserve(metrics.size());
  for (const Metric& metric : metrics) columns.push_back(stored_values(file, metric, runs));

  for (std::uint64_t point = points.first; point < points.end(); ++point) {
    std::string settings;
    for (const Scalar& value : file.experiment().requested(point))
      settings += ',' + csv_value(value);
    for (std::uint64_t run = file.runs_of(point).first; run < file.runs_of(point).end(); ++run) {
      const std::uint64_t row = run - runs.first;
      out << run << ',' << point << ',' << replicates[row] << ',' << seeds[row] << settings;
      const outputs::RunEnd& end = block.ends(point)[run - file.runs_of(point).first];
      std::string censored;
      for (std::size_t k = 0; k < metrics.size(); ++k) {
        out << ',' << csv_number(columns[k][row]);
        if (metrics[k].read(columns[k][row], end).lower_bound)
          append_item(censored, " ", metrics[k].name);
      }
      out << ',' << csv_text(censored) << '\n';
    }
  }
}

}  // namespace

void write_summary_rows(TidyWriter& writer, const ResultFile& file, const Selection& selection) {
  const std::vector<Metric> metrics = selection.metrics_or(all_metrics(file));
  if (selection.pooled) {
    for (const PointRange design : design_ranges(file.experiment())) {
      writer.at_design(design.first);
      for (const Metric& metric : metrics) {
        write_statistics(writer, metric, summarise_design(file, design, metric));
      }
    }
    return;
  }
  summarise_points(file, selection.points_of(file), metrics,
                   [&](std::uint64_t point, auto summaries) {
                     writer.at_point(point);
                     for (std::size_t k = 0; k < metrics.size(); ++k)
                       write_statistics(writer, metrics[k], summaries[k]);
                   });
}

void write_runs(std::ostream& out, const ResultFile& file, const Selection& selection) {
  std::vector<Metric> metrics = selection.metrics_or(all_metrics(file));
  std::erase_if(metrics, [](const Metric& metric) { return metric.name == "status"; });
  metrics.insert(metrics.begin(), find_metric(file, "status"));
  out << "run,point,replicate,seed";
  for (const VariedKey& varied : file.experiment().varied()) out << ',' << csv_text(varied.key);
  for (const Metric& metric : metrics) out << ',' << csv_text(metric.name);
  out << ",censored\n";
  for (const PointRange points : blocks_of(file, selection.points_of(file))) {
    write_block_of_runs(out, file, points, metrics);
  }
}

}  // namespace throng::analysis
