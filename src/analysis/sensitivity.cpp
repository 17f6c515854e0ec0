#include "analysis/sensitivity.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <functional>

#include "analysis/point_labels.h"
#include "analysis/summary.h"
#include "analysis/wording.h"

namespace throng::analysis {
namespace {

/// The first replicates of every point of a design, and what keeps them from being used.
struct DesignResponses {
  std::vector<double> values;
  std::vector<std::uint64_t> unfinished_runs;
  std::vector<std::uint64_t> unfinished_points;
  std::vector<std::uint64_t> valueless_runs;
  std::vector<std::uint64_t> lacking_points;
  Coverage coverage;

  [[nodiscard]] std::string fault() const {
    if (coverage.skipped > 0) {
      return counted(coverage.skipped, "point") + " of the design cannot run; narrow the factors";
    }
    if (!lacking_points.empty()) return "runs are missing at " + listed(lacking_points, "point");
    if (!coverage.applicable)
      return "not applicable, as people are still inside after run.duration";
    if (!unfinished_runs.empty()) {
      return fmt::format(
          "{} at {} did not finish; {}narrow the factors", listed(unfinished_runs, "run"),
          listed(unfinished_points, "point"),
          coverage.count(Reason::stalled) > 0 ? "some stalled, so " : "raise run.max_time or ");
    }
    if (!valueless_runs.empty()) return "no value in " + listed(valueless_runs, "run");
    if (coverage.count(Reason::none) < coverage.runs)
      return "only lower bounds, as " + coverage.text();
    if (std::adjacent_find(values.begin(), values.end(), std::not_equal_to()) == values.end()) {
      return "the same in every run";
    }
    return "";
  }
};

DesignResponses read_responses(const ResultFile& file, PointRange design, const Metric& metric,
                               std::size_t replicates) {
  DesignResponses responses;
  responses.values.reserve(design.count * replicates);
  for_each_point(file, {design}, metric, [&](const RunBlock& block, const auto& runs, auto point) {
    const std::uint64_t missing_before = responses.coverage.missing;
    responses.coverage = block.coverage(metric, runs, point, responses.coverage);
    if (responses.coverage.missing > missing_before) responses.lacking_points.push_back(point);
    const std::size_t unfinished_before = responses.unfinished_runs.size();
    std::uint64_t number = file.runs_of(point).first;
    for (const Reading& run : block.at(runs, point)) {
      if (run.for_precision().lower_bound) responses.unfinished_runs.push_back(number);
      if (run.reason == Reason::no_value) responses.valueless_runs.push_back(number);
      if (number++ < file.runs_of(point).first + replicates) responses.values.push_back(run.value);
    }
    if (responses.unfinished_runs.size() > unfinished_before)
      responses.unfinished_points.push_back(point);
  });
  return responses;
}

std::vector<stats::MorrisStep> steps_of(const Design& design) {
  std::vector<stats::MorrisStep> steps;
  for (std::uint64_t sample = 0; sample < design.spec().samples; ++sample) {
    for (const MorrisStep& step : design.morris_steps(sample)) {
      steps.push_back({static_cast<std::size_t>(step.factor), step.change});
    }
  }
  return steps;
}

}  // namespace

bool measures_sensitivity(const Experiment& study) {
  const Design* design = study.design();
  return design != nullptr && (design->spec().method == DesignMethod::sobol ||
                               design->spec().method == DesignMethod::morris);
}

std::vector<std::string> factor_names(const Experiment& study) {
  std::vector<std::string> names;
  for (std::size_t key = swept_key_count(study); key < study.varied().size(); ++key) {
    names.push_back(study.varied()[key].key);
  }
  return names;
}

std::vector<std::string> factor_pairs(const Experiment& study) {
  const std::vector<std::string> names = factor_names(study);
  std::vector<std::string> pairs;
  for (std::size_t j = 0; j < names.size(); ++j) {
    for (std::size_t k = j + 1; k < names.size(); ++k) pairs.push_back(names[j] + ":" + names[k]);
  }
  return pairs;
}

Sensitivity sensitivity_of(const ResultFile& file, PointRange design, const Metric& metric,
                           std::size_t resamples) {
  const Experiment& study = file.experiment();
  Sensitivity answer{design, metric, study.seeds()};
  for (std::uint64_t point = design.first; point < design.end(); ++point) {
    answer.replicates = std::min<std::size_t>(answer.replicates, file.runs_of(point).count);
  }
  const DesignResponses read = read_responses(file, design, metric, answer.replicates);
  answer.coverage = read.coverage;
  answer.withheld = read.fault();
  if (!answer.withheld.empty()) return answer;

  const DesignSpec& spec = study.design()->spec();
  const auto factors = static_cast<std::size_t>(spec.factors);
  const stats::Responses responses{read.values, answer.replicates};
  const stats::Resampling resampling{resamples, confidence_of(study)};
  if (spec.method == DesignMethod::sobol) {
    answer.sobol = stats::sobol_indices(responses, {factors, spec.second_order}, resampling);
  } else {
    answer.morris =
        stats::morris_effects(responses, factors, steps_of(*study.design()), resampling);
  }
  return answer;
}

}  // namespace throng::analysis
