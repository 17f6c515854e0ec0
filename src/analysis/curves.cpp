#include "analysis/curves.h"

#include <algorithm>
#include <cmath>

#include "analysis/encoding.h"
#include "analysis/examples.h"
#include "analysis/point_labels.h"
#include "analysis/series_curves.h"
#include "analysis/summary.h"

namespace throng::analysis {
namespace {

using Observations = std::vector<stats::Observation>;

/// The spacing of the lattice that sorted values lie on, or just their least gap. Bins must be a
/// multiple of it, or times in whole steps would draw a comb.
double least_gap(std::span<const double> sorted) {
  const double range = sorted.back() - sorted.front();
  double gap = range > 0 ? range : 1;
  for (std::size_t index = 1; index < sorted.size(); ++index) {
    const double step = sorted[index] - sorted[index - 1];
    if (step > 1e-9 * range) gap = std::min(gap, step);
  }
  return gap;
}

Curve histogram(std::uint64_t point, const Metric& metric, const Observations& runs) {
  const stats::OrderedSample ordered(runs);
  const std::span<const double> sorted = ordered.recorded();
  const double gap = least_gap(sorted);
  const double wanted_bins =
      std::clamp(std::sqrt(static_cast<double>(runs.size())) * 1.5, 5.0, 50.0);
  const double width = gap * std::ceil((sorted.back() - sorted.front() + gap) / gap / wanted_bins);
  const double left = sorted.front() - gap / 2;
  const auto bin_of = [&](double value) {
    return static_cast<std::size_t>((value - left) / width);
  };

  std::vector<double> counts(bin_of(sorted.back()) + 1);
  std::vector<double> unfinished(counts.size());
  for (const stats::Observation& run : runs) {
    ++counts[bin_of(run.value)];
    unfinished[bin_of(run.value)] += run.lower_bound ? 1 : 0;
  }
  Curve curve{point, metric.name, "histogram", "", {"left", "right", "count", "unfinished"}};
  for (std::size_t bin = 0; bin < counts.size(); ++bin) {
    const double edge = left + width * static_cast<double>(bin);
    curve.rows.push_back({edge, edge + width, counts[bin], unfinished[bin]});
  }
  return curve;
}

Curve convergence(const Experiment& study, std::uint64_t point, const Metric& metric,
                  const Observations& runs) {
  Curve curve{
      point, metric.name, "convergence", "", {"runs", "mean", "low", "high", "bound", "partial"}};
  stats::Estimator estimator = estimator_for(study);
  stats::Moments moments;
  std::size_t next = 2;
  for (const stats::Observation& run : runs) {
    moments.add(run);
    if (moments.count() < std::min(next, runs.size())) continue;
    const stats::Estimate mean = mean_of(metric, moments, estimator);
    curve.rows.push_back({static_cast<double>(moments.count()), mean.value, mean.low, mean.high,
                          mean.lower_bound, mean.partial});
    next += std::max<std::size_t>(next / 6, 1);
  }
  return curve;
}

Curve examples(const ResultFile& file, std::uint64_t point, const Metric& metric) {
  const ExampleRuns runs = example_runs(file, {point, 1}, metric);
  Curve curve{point, metric.name, "examples", "", {"median", "p95", "worst"}};
  curve.rows.push_back({static_cast<double>(runs.median), static_cast<double>(runs.p95),
                        static_cast<double>(runs.worst)});
  return curve;
}

/// The first point of one sample of a design.
struct SampledPoint {
  std::vector<Scalar> settings;
  stats::Moments runs;
};

/// In groups of equal values if there are few; otherwise in groups of equal size.
Curve main_effect(const Experiment& study, std::uint64_t point, const Metric& metric,
                  std::size_t key, std::vector<SampledPoint>& samples) {
  constexpr std::size_t groups = 12;
  std::stable_sort(samples.begin(), samples.end(), [key](const auto& a, const auto& b) {
    return a.settings[key] < b.settings[key];
  });
  const auto ends_level = [&](std::size_t index) {
    return index + 1 == samples.size() ||
           samples[index].settings[key] != samples[index + 1].settings[key];
  };
  std::size_t levels = 0;
  for (std::size_t index = 0; index < samples.size(); ++index) levels += ends_level(index) ? 1 : 0;
  const bool by_level =
      levels <= groups || !std::holds_alternative<double>(samples[0].settings[key]);
  const std::size_t least_size = by_level ? 1 : std::max<std::size_t>(samples.size() / groups, 4);

  Curve curve{point,
              metric.name,
              "main_effect",
              study.varied()[key].key,
              {"x", "n", "mean", "low", "high", "bound", "partial"}};
  stats::Moments settings;
  stats::Moments means;
  for (std::size_t index = 0; index < samples.size(); ++index) {
    const Scalar& setting = samples[index].settings[key];
    if (!by_level) settings.add({std::get<double>(setting)});
    samples[index].runs.add_mean_to(means);
    const std::size_t left = samples.size() - index - 1;
    if (left > 0 && (!ends_level(index) || std::min(means.count(), left) < least_size)) continue;
    const stats::Estimate mean = mean_of_samples(study, metric, means);
    curve.rows.push_back({by_level ? setting : settings.mean(), static_cast<double>(means.count()),
                          mean.value, mean.low, mean.high, mean.lower_bound, mean.partial});
    settings = means = {};
  }
  return curve;
}

void add_design_curves(const ResultFile& file, PointRange design, const Metric& metric,
                       std::vector<Curve>& curves) {
  constexpr std::size_t most_samples = 20'000;
  const Experiment& study = file.experiment();
  Observations valued;
  std::vector<SampledPoint> samples;
  Coverage coverage;
  for_each_point(file, {design}, metric, [&](const RunBlock& block, const auto& runs, auto point) {
    coverage = block.coverage(metric, runs, point, coverage);
    const std::size_t before = valued.size();
    append_valued(block.at(runs, point), valued);
    if (study.design() != nullptr && point % study.design()->rows_per_sample() == 0 &&
        valued.size() > before && samples.size() < most_samples) {
      samples.push_back(
          {study.requested(point), stats::Moments(std::span(valued).subspan(before))});
    }
  });
  if (!coverage.applicable) return;
  if (!valued.empty()) curves.push_back(histogram(design.first, metric, valued));
  for (std::size_t key = swept_key_count(study); key < study.varied().size() && !samples.empty();
       ++key) {
    curves.push_back(main_effect(study, design.first, metric, key, samples));
  }
}

}  // namespace

std::vector<Curve> point_curves(const ResultFile& file, std::uint64_t point,
                                const std::vector<Metric>& metrics) {
  std::vector<Curve> curves = series_curves(file, point);
  const RunBlock block(file, {point, 1});
  for (const Metric& metric : metrics) {
    const std::vector<Reading> runs = block.read(metric);
    Observations valued;
    append_valued(runs, valued);
    if (valued.empty() || !block.coverage(metric, runs, point).applicable) continue;
    curves.push_back(histogram(point, metric, valued));
    curves.push_back(convergence(file.experiment(), point, metric, valued));
    curves.push_back(examples(file, point, metric));
  }
  return curves;
}

std::vector<Curve> design_curves(const ResultFile& file, PointRange design,
                                 const std::vector<Metric>& metrics) {
  std::vector<Curve> curves;
  for (const Metric& metric : metrics) add_design_curves(file, design, metric, curves);
  return curves;
}

std::string to_json(const Curve& curve) {
  JsonMembers columns;
  for (std::size_t column = 0; column < curve.columns.size(); ++column) {
    std::vector<std::string> values;
    values.reserve(curve.rows.size());
    for (const auto& row : curve.rows) values.push_back(json_value(row[column]));
    columns.emplace_back(curve.columns[column], json_array(values));
  }
  return '\n' + json_object({{"point", std::to_string(curve.point)},
                             {"metric", json_text(curve.metric)},
                             {"kind", json_text(curve.kind)},
                             {"factor", curve.factor.empty() ? "null" : json_text(curve.factor)},
                             {"columns", json_object(columns)}});
}

}  // namespace throng::analysis
