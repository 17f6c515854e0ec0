#include "analysis/decisions.h"

#include <algorithm>
#include <cmath>
#include <map>

#include "analysis/summary.h"
#include "stats/pareto.h"

namespace throng::analysis {
namespace {

/// Without values if the point cannot compete.
stats::Contender contender_at(const RunBlock& block, std::uint64_t point,
                              const std::vector<std::vector<stats::Observation>>& runs,
                              const std::vector<Objective>& objectives) {
  stats::Contender contender;
  for (std::size_t run = 0; run < block.at(runs.front(), point).size(); ++run) {
    for (std::size_t k = 0; k < objectives.size(); ++k) {
      const stats::Observation observed = block.at(runs[k], point)[run];
      if (observed.lower_bound || std::isnan(observed.value)) return {};
      contender.values.push_back(objectives[k].maximised ? -observed.value : observed.value);
    }
  }
  return contender;
}

struct SeededRuns {
  std::map<std::uint64_t, stats::Observation> by_seed;
  bool applicable = true;
};

SeededRuns seeded_runs(const ResultFile& file, std::uint64_t point, const Metric& metric) {
  const RunBlock block(file, {point, 1});
  const auto runs = block.read(metric);
  const auto seeds = file.seeds(block.runs());
  SeededRuns seeded{{}, !block.ended_by_plan(runs, point)};
  for (std::size_t run = 0; run < runs.size(); ++run) {
    if (!std::isnan(runs[run].value)) seeded.by_seed.emplace(seeds[run], runs[run]);
  }
  return seeded;
}

std::vector<stats::Observation> shared_first(const SeededRuns& own, const SeededRuns& other) {
  std::vector<stats::Observation> runs;
  for (const bool shared : {true, false}) {
    for (const auto& [seed, run] : own.by_seed) {
      if (other.by_seed.contains(seed) == shared) runs.push_back(run);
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
  for (const PointRange range : blocks_of(file, points)) {
    const RunBlock block(file, range);
    const auto runs = block.read(metrics_of(objectives));
    for (std::uint64_t point = range.first; point < range.end(); ++point) {
      stats::Contender contender = contender_at(block, point, runs, objectives);
      contender.seed_group = file.study().seed_group(point);
      has_replicates = has_replicates || contender.values.size() > objectives.size();
      places.push_back({point, !contender.values.empty()});
      if (places.back().competes) contenders.push_back(std::move(contender));
    }
  }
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

std::string_view name_of(stats::Decision decision) {
  if (decision == stats::Decision::undecided) return "undecided";
  return decision == stats::Decision::pass ? "pass" : "fail";
}

std::vector<PointVerdict> verdicts_of(const ResultFile& file, const std::vector<PointRange>& points,
                                      const Requirement& requirement) {
  const Metric metric = find_metric(file, requirement.metric);
  stats::Judge judge({requirement.quantile, requirement.below, requirement.confidence},
                     sampling_of(file.study()));
  std::vector<PointVerdict> verdicts;
  std::vector<stats::Observation> valued;
  stats::OrderedSample ordered;
  for (const PointRange range : blocks_of(file, points)) {
    const RunBlock block(file, range);
    const auto runs = block.read(metric);
    for (std::uint64_t point = range.first; point < range.end(); ++point) {
      valued.clear();
      append_valued(block.at(runs, point), valued);
      ordered.assign(valued);
      verdicts.push_back({point, valued.size(), judge.verdict(ordered)});
    }
  }
  return verdicts;
}

Difference difference_of(const ResultFile& file, std::uint64_t first, std::uint64_t second,
                         const Metric& metric) {
  const SeededRuns a = seeded_runs(file, first, metric);
  const SeededRuns b = seeded_runs(file, second, metric);
  Difference answer{.metric = metric, .applicable = a.applicable && b.applicable};
  for (const auto& run : a.by_seed) answer.shared_seeds += b.by_seed.count(run.first);
  if (!answer.applicable) return answer;
  const auto first_runs = shared_first(a, b);
  const auto second_runs = shared_first(b, a);
  stats::Estimator estimator = estimator_for(file.study());
  answer.first = estimator.mean(first_runs);
  answer.second = estimator.mean(second_runs);
  answer.difference = estimator.difference(first_runs, second_runs, answer.shared_seeds);
  return answer;
}

}  // namespace throng::analysis
