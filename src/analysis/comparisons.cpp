#include "analysis/comparisons.h"

#include <algorithm>
#include <map>

#include "analysis/summary.h"
#include "stats/pareto.h"

namespace throng::analysis {
namespace {

/// Without values if the point cannot compete.
stats::Contender contender_at(const RunBlock& block, std::uint64_t point,
                              const std::vector<std::vector<Reading>>& runs,
                              const std::vector<Objective>& objectives) {
  stats::Contender contender;
  if (block.coverage(objectives.front().metric, runs.front(), point).missing > 0) return {};
  for (std::size_t run = 0; run < block.at(runs.front(), point).size(); ++run) {
    for (std::size_t k = 0; k < objectives.size(); ++k) {
      const Reading& observed = block.at(runs[k], point)[run];
      if (observed.reason != Reason::none) return {};
      contender.values.push_back(objectives[k].maximised ? -observed.value : observed.value);
    }
  }
  return contender;
}

using SeededRuns = std::map<std::uint64_t, Reading>;

SeededRuns seeded_runs(const ResultFile& file, std::uint64_t point, const Metric& metric,
                       Coverage& coverage) {
  const RunBlock block(file, {point, 1});
  const auto runs = block.read(metric);
  const auto seeds = file.seeds(block.runs());
  coverage = block.coverage(metric, runs, point, coverage);
  SeededRuns seeded;
  for (std::size_t run = 0; run < runs.size(); ++run) {
    if (runs[run].reason != Reason::no_value) seeded.emplace(seeds[run], runs[run]);
  }
  return seeded;
}

std::vector<stats::Observation> shared_first(const SeededRuns& own, const SeededRuns& other) {
  std::vector<stats::Observation> runs;
  for (const bool shared : {true, false}) {
    for (const auto& [seed, run] : own) {
      if (other.contains(seed) == shared) runs.push_back(run);
    }
  }
  return runs;
}

}  // namespace

Objective find_objective(const ResultFile& file, std::string_view name) {
  constexpr std::string_view prefix = "max:";
  const bool maximised = name.starts_with(prefix);
  return {find_metric(file, name.substr(maximised ? prefix.size() : 0)), maximised};
}

std::vector<Metric> metrics_of(const std::vector<Objective>& objectives) {
  std::vector<Metric> metrics;
  metrics.reserve(objectives.size());
  for (const Objective& objective : objectives) metrics.push_back(objective.metric);
  return metrics;
}

std::vector<ParetoPlace> pareto_places(const ResultFile& file,
                                       const std::vector<PointRange>& points,
                                       const std::vector<Objective>& objectives,
                                       std::size_t resamples) {
  std::vector<ParetoPlace> places;
  std::vector<stats::Contender> contenders;
  bool has_replicates = false;
  for_each_point(file, points, metrics_of(objectives),
                 [&](const RunBlock& block, const auto& runs, auto point) {
                   stats::Contender contender = contender_at(block, point, runs, objectives);
                   contender.seed_group = file.experiment().seed_group(point);
                   has_replicates = has_replicates || contender.values.size() > objectives.size();
                   places.push_back({point, !contender.values.empty()});
                   if (places.back().competes) contenders.push_back(std::move(contender));
                 });
  const stats::ParetoSet set =
      stats::pareto_set(contenders, objectives.size(), has_replicates ? resamples : 0);
  std::size_t contender = 0;
  for (ParetoPlace& place : places) {
    if (!place.competes) continue;
    place.member = set.member[contender];
    place.probability = has_replicates ? set.probability[contender] : stats::not_a_number;
    ++contender;
  }
  return places;
}

Difference difference_of(const ResultFile& file, std::uint64_t first, std::uint64_t second,
                         const Metric& metric) {
  Difference answer{.metric = metric};
  const SeededRuns a = seeded_runs(file, first, metric, answer.coverage);
  const SeededRuns b = seeded_runs(file, second, metric, answer.coverage);
  for (const auto& run : a) answer.shared_seeds += b.count(run.first);
  if (!answer.coverage.applicable) return answer;
  const auto first_runs = shared_first(a, b);
  const auto second_runs = shared_first(b, a);
  stats::Estimator estimator = estimator_for(file.experiment());
  answer.first = mean_of(metric, stats::Moments(first_runs), estimator);
  answer.second = mean_of(metric, stats::Moments(second_runs), estimator);
  answer.difference = estimator.difference(first_runs, second_runs, answer.shared_seeds);
  if (metric.censoring == Censoring::share) {
    // Student's interval fails for rare events. Each end of this one rests on two exact ends.
    stats::Estimator strict((1 + confidence_of(file.experiment())) / 2,
                            sampling_of(file.experiment()));
    const stats::Estimate x = strict.share(stats::Moments(first_runs));
    const stats::Estimate y = strict.share(stats::Moments(second_runs));
    answer.difference = {x.value - y.value, x.low - y.high, x.high - y.low};
  }
  return answer;
}

}  // namespace throng::analysis
