#include <ostream>

#include "analysis/summary.h"
#include "analysis/summary_output.h"

namespace throng::analysis {
namespace {

void write_statistics(TidyWriter& writer, const Metric& metric, const Summary& summary) {
  writer.row(metric.name, "n", {static_cast<double>(summary.count)});
  writer.row(metric.name, "unfinished", {static_cast<double>(summary.unfinished)});
  writer.row(metric.name, "mean", summary.mean);
  writer.row(metric.name, "sd", {summary.deviation});
  writer.row(metric.name, "median", summary.median);
  writer.row(metric.name, "p95", summary.p95);
}

void write_block_of_runs(std::ostream& out, const ResultFile& file, PointRange points,
                         const std::vector<Metric>& metrics) {
  const RunRange runs = runs_at(file, points);
  const auto replicates = file.replicates(runs);
  const auto seeds = file.seeds(runs);
  std::vector<std::vector<double>> columns{file.read("status", runs)};
  for (const Metric& metric : metrics) columns.push_back(stored_values(file, metric, runs));

  for (std::uint64_t point = points.first; point < points.end(); ++point) {
    std::string settings;
    for (const Scalar& value : file.study().requested(point)) settings += ',' + csv_value(value);
    for (std::uint64_t run = file.runs_of(point).first; run < file.runs_of(point).end(); ++run) {
      const std::uint64_t row = run - runs.first;
      out << run << ',' << point << ',' << replicates[row] << ',' << seeds[row] << settings;
      for (const auto& column : columns) out << ',' << csv_number(column[row]);
      out << '\n';
    }
  }
}

}  // namespace

void write_summary_rows(TidyWriter& writer, const ResultFile& file, const Selection& selection) {
  const std::vector<Metric> metrics = selection.metrics_or(all_metrics(file));
  if (selection.pooled) {
    for (const PointRange design : design_ranges(file.study())) {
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
  const std::vector<Metric> metrics = selection.metrics_or(all_metrics(file));
  out << "run,point,replicate,seed";
  for (const VariedKey& varied : file.study().varied()) out << ',' << csv_text(varied.key);
  out << ",status";
  for (const Metric& metric : metrics) out << ',' << csv_text(metric.name);
  out << '\n';
  for (const PointRange points : blocks_of(file, selection.points_of(file))) {
    write_block_of_runs(out, file, points, metrics);
  }
}

}  // namespace throng::analysis
