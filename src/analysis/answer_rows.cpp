#include <fmt/core.h>

#include "analysis/answers.h"
#include "analysis/summary.h"

namespace throng::analysis {
namespace {

void write_sensitivity_rows(TidyWriter& writer, const Study& study, const Sensitivity& found) {
  const auto write = [&](std::string_view statistic, const std::vector<stats::Estimate>& estimates,
                         const std::vector<std::string>& factors) {
    for (std::size_t index = 0; index < estimates.size(); ++index) {
      writer.row(found.metric.name, statistic, estimates[index], factors[index]);
    }
  };
  const std::vector<std::string> factors = factor_names(study);
  std::optional<stats::Estimate> seed_share;
  writer.at_design(found.design.first);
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
    together += (together.empty() ? "" : ":") + objective.metric.name;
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
    }
    ++place;
  });
}

void write_verdict_rows(TidyWriter& writer, const Requirement& requirement,
                        const Answers& answers) {
  for (const PointVerdict& at : answers.verdicts) {
    writer.at_point(at.point);
    writer.row(requirement.metric, "verdict", name_of(at.verdict.decision));
    writer.row(requirement.metric, "quantile", at.verdict.quantile);
    writer.row(requirement.metric, "runs_needed", {at.verdict.runs_needed});
  }
  writer.member("require",
                fmt::format(R"({{"metric": {}, "quantile": {}, "below": {}, "confidence": {}}})",
                            json_text(requirement.metric), requirement.quantile,
                            json_number(requirement.below), requirement.confidence));
  writer.member("verdicts", fmt::format(R"({{"pass": {}, "fail": {}, "undecided": {}}})",
                                        answers.count(stats::Decision::pass),
                                        answers.count(stats::Decision::fail),
                                        answers.count(stats::Decision::undecided)));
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
    }
    return;
  }
  for (const Sensitivity& found : answers.sensitivities) {
    write_sensitivity_rows(writer, file.study(), found);
  }
  write_pareto_rows(writer, file, questions.pareto, answers.pareto);
  if (questions.require) write_verdict_rows(writer, *questions.require, answers);
}

}  // namespace throng::analysis
