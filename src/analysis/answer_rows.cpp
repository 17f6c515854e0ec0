#include <fmt/core.h>

#include <set>

#include "analysis/answers.h"
#include "analysis/summary.h"
#include "analysis/wording.h"

namespace throng::analysis {
namespace {

void write_sensitivity_rows(TidyWriter& writer, const Experiment& study, const Sensitivity& found) {
  const auto write = [&](std::string_view statistic, const std::vector<stats::Estimate>& estimates,
                         const std::vector<std::string>& factors) {
    for (std::size_t index = 0; index < estimates.size(); ++index) {
      writer.row(found.metric.name, statistic, estimates[index], factors[index]);
    }
  };
  const std::vector<std::string> factors = factor_names(study);
  std::optional<stats::Estimate> seed_share;
  writer.at_design(found.design.first);
  if (!found.withheld.empty()) {
    writer.withhold(found.metric.name, found.withheld);
    return;
  }
  writer.shortfalls(found.metric.name, found.coverage);
  if (found.sobol) {
    write("S1_corrected", found.sobol->first_corrected, factors);
    write("ST_corrected", found.sobol->total_corrected, factors);
    write("S1", found.sobol->first, factors);
    write("ST", found.sobol->total, factors);
    write("S2", found.sobol->second, factor_pairs(study));
    seed_share = found.sobol->seed_share;
  } else if (found.morris) {
    write("mu_star", found.morris->mu_star, factors);
    write("mu_star_chance", found.morris->mu_star_chance, factors);
    write("mu", found.morris->mu, factors);
    write("sigma", found.morris->sigma, factors);
    seed_share = found.morris->seed_share;
  }
  if (seed_share) writer.row(found.metric.name, "seed_share", *seed_share);
}

void write_pareto_rows(TidyWriter& writer, const ResultFile& file,
                       const std::vector<Objective>& objectives,
                       const std::vector<ParetoPlace>& places) {
  std::string together;
  for (const Objective& objective : objectives) {
    append_item(together, ":", objective.metric.name);
  }
  std::vector<PointRange> points;
  points.reserve(places.size());
  for (const ParetoPlace& place : places) points.push_back({place.point, 1});

  auto place = places.begin();
  summarise_points(file, points, metrics_of(objectives), [&](std::uint64_t point, auto summaries) {
    writer.at_point(point);
    const bool bound = !place->competes;
    writer.row(together, "pareto_probability", {.value = place->probability, .lower_bound = bound});
    writer.row(together, "pareto_member",
               {.value = place->member ? 1.0 : 0.0, .lower_bound = bound});
    for (std::size_t k = 0; k < objectives.size(); ++k) {
      writer.row(objectives[k].metric.name, "mean", summaries[k].mean);
      writer.shortfalls(objectives[k].metric.name, summaries[k].coverage);
    }
    ++place;
  });
}

void write_verdict_rows(TidyWriter& writer, const std::vector<Requirement>& requirements,
                        const Answers& answers) {
  std::string together;
  std::vector<std::string> described;
  for (const Requirement& required : requirements) {
    append_item(together, ":", required.metric);
    described.push_back(json_object({{"metric", json_text(required.metric)},
                                     {"quantile", json_number(required.quantile)},
                                     {"below", json_number(required.below)},
                                     {"confidence", json_number(required.confidence)}}));
  }
  const bool several = requirements.size() > 1;
  for (const PointVerdict& at : answers.verdicts) {
    writer.at_point(at.point);
    writer.row(together, "verdict", name_of(at.decision));
    std::set<std::string_view> explained;
    for (std::size_t k = 0; k < requirements.size(); ++k) {
      const std::string& metric = requirements[k].metric;
      const auto& [verdict, coverage] = at.criteria[k];
      const std::string factor = several ? fmt::format("criterion {}", k + 1) : "";
      if (several) writer.row(metric, "criterion", name_of(verdict.decision), factor);
      writer.row(metric, "quantile", verdict.quantile, factor);
      writer.row(metric, "runs_needed", {verdict.runs_needed}, factor);
      if (explained.insert(metric).second) writer.shortfalls(metric, coverage);
    }
  }
  std::vector<std::string> passing;
  passing.reserve(answers.passing.size());
  for (const PointRange points : answers.passing) {
    passing.push_back(fmt::format("[{}, {}]", points.first, points.end() - 1));
  }
  writer.member("passing", json_array(passing));
  writer.member("require", described.front());
  writer.member("requirements", json_array(described));
  JsonMembers counts;
  using enum stats::Decision;
  for (const stats::Decision decision : {pass, fail, undecided})
    counts.emplace_back(name_of(decision), std::to_string(answers.count(decision)));
  writer.member("verdicts", json_object(counts));
}

}  // namespace

void write_answer_rows(TidyWriter& writer, const ResultFile& file, const Questions& questions,
                       const Answers& answers) {
  if (questions.compare) {
    writer.at_point(questions.compare->front());
    for (const Difference& found : answers.differences) {
      writer.row(found.metric.name, "difference", found.difference,
                 fmt::format("point {} - point {}", questions.compare->front(),
                             questions.compare->back()));
      writer.shortfalls(found.metric.name, found.coverage);
    }
    return;
  }
  for (const Sensitivity& found : answers.sensitivities) {
    write_sensitivity_rows(writer, file.experiment(), found);
  }
  write_pareto_rows(writer, file, questions.pareto, answers.pareto);
  if (!questions.requirements.empty()) write_verdict_rows(writer, questions.requirements, answers);
  for (std::size_t k = 0; k < questions.probabilities.size(); ++k) {
    const auto& [metric, value] = questions.probabilities[k];
    for (const Exceedance& at : answers.probabilities[k]) {
      writer.at_point(at.point);
      writer.row(metric.name, "probability", at.probability, fmt::format("above {}", value));
      writer.shortfalls(metric.name, at.coverage);
    }
  }
}

}  // namespace throng::analysis
