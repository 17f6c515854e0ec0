#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <numeric>
#include <ostream>

#include "analysis/answers.h"
#include "analysis/summary.h"
#include "analysis/text_table.h"
#include "analysis/wording.h"

namespace throng::analysis {
namespace {

using Estimates = std::vector<stats::Estimate>;

struct IndexColumn {
  std::string name;
  const Estimates* estimates;
  bool with_interval = true;
};

std::vector<double> values_of(const Estimates& estimates) {
  std::vector<double> values;
  values.reserve(estimates.size());
  for (const stats::Estimate& estimate : estimates) values.push_back(estimate.value);
  return values;
}

/// The factors with the greatest values in the first column come first. Empty columns are left out.
void write_indices(std::ostream& out, const Study& study, const std::vector<std::string>& factors,
                   std::vector<IndexColumn> columns, const Decimals& decimals) {
  std::erase_if(columns, [](const IndexColumn& column) { return column.estimates->empty(); });
  if (columns.empty()) return;
  const Estimates& lead = *columns.front().estimates;
  std::vector<std::size_t> order(factors.size());
  std::iota(order.begin(), order.end(), 0);
  std::stable_sort(order.begin(), order.end(),
                   [&lead](std::size_t a, std::size_t b) { return lead[a].value > lead[b].value; });

  std::vector<TextRow> rows{{"factor"}};
  for (const std::size_t factor : order) rows.push_back({factors[factor]});
  for (const IndexColumn& column : columns) {
    rows[0].push_back(column.name);
    if (column.with_interval) rows[0].push_back(interval_label(confidence_of(study)));
    for (std::size_t row = 0; row < order.size(); ++row) {
      const stats::Estimate& estimate = (*column.estimates)[order[row]];
      rows[row + 1].push_back(decimals.number(estimate.value));
      if (column.with_interval) rows[row + 1].push_back(decimals.interval(estimate));
    }
  }
  write_text_table(out, rows, true);
}

void write_seed_share(std::ostream& out, const std::optional<stats::Estimate>& share) {
  if (!share) return;
  const Decimals decimals(3);
  out << fmt::format("seed_share: {} ({}) of the variance between runs is chance.\n",
                     decimals.number(share->value), decimals.interval(*share));
}

void write_sobol(std::ostream& out, const Study& study, const stats::SobolIndices& indices) {
  const bool is_corrected = indices.seed_share.has_value();
  write_indices(out, study, factor_names(study),
                {{"ST_corrected", &indices.total_corrected},
                 {"S1_corrected", &indices.first_corrected},
                 {"ST", &indices.total, !is_corrected},
                 {"S1", &indices.first, !is_corrected}},
                Decimals(3));
  write_seed_share(out, indices.seed_share);
  if (is_corrected) out << "The corrected indices are shares of the rest.\n";
  if (!indices.second.empty()) out << '\n';
  write_indices(out, study, factor_pairs(study), {{"S2", &indices.second}}, Decimals(3));
}

void write_morris(std::ostream& out, const Study& study, const stats::MorrisEffects& effects) {
  const std::vector<double> sizes = values_of(effects.mu_star);
  write_indices(out, study, factor_names(study),
                {{"mu_star", &effects.mu_star},
                 {"mu_star_chance", &effects.mu_star_chance, false},
                 {"mu", &effects.mu},
                 {"sigma", &effects.sigma, false}},
                Decimals(std::span(&*std::max_element(sizes.begin(), sizes.end()), 1)));
  write_seed_share(out, effects.seed_share);
  if (effects.seed_share) out << "A factor with no effect has a mu_star near its mu_star_chance.\n";
}

void write_sensitivity(std::ostream& out, const Study& study, const Sensitivity& found) {
  const bool is_sobol = study.design()->spec().method == DesignMethod::sobol;
  const std::string place =
      assignments(sweep_header(study), sweep_cells(study, found.design.first));
  out << fmt::format("\n{} {}{}", is_sobol ? "Sobol indices of" : "Morris effects on",
                     metric_label(found.metric), place.empty() ? "" : " at " + place);
  if (!found.withheld.empty()) {
    out << "\n  withheld: " << found.withheld << '\n';
    return;
  }
  out << ", from " << counted(found.replicates, "seed") << " at each point\n";
  if (found.sobol) write_sobol(out, study, *found.sobol);
  if (found.morris) write_morris(out, study, *found.morris);
}

void write_pareto(std::ostream& out, const ResultFile& file,
                  const std::vector<Objective>& objectives, const Answers& answers) {
  std::vector<ParetoPlace> places = answers.pareto;
  std::erase_if(places, [](const ParetoPlace& place) {
    return !place.member && !(place.probability >= 0.005);
  });
  std::vector<PointRange> points;
  std::vector<TextRow> rows{point_header(file.study())};
  for (const ParetoPlace& place : places) {
    points.push_back({place.point, 1});
    rows.push_back(point_cells(file.study(), place.point));
  }
  for (const Objective& objective : objectives) {
    Estimates means;
    summarise_points(file, points, {objective.metric},
                     [&](std::uint64_t, auto summaries) { means.push_back(summaries[0].mean); });
    const Decimals decimals(values_of(means));
    rows[0].push_back((objective.maximised ? "max:" : "") + metric_label(objective.metric));
    for (std::size_t row = 0; row < means.size(); ++row)
      rows[row + 1].push_back(decimals.value(means[row]));
  }
  rows[0] = rows[0] + TextRow{"in the set", "probability"};
  for (std::size_t row = 0; row < places.size(); ++row) {
    rows[row + 1].emplace_back(places[row].member ? "yes" : "no");
    rows[row + 1].push_back(Decimals(2).number(places[row].probability));
  }
  out << "\nPareto set of the means: " << counted(answers.pareto_members, "point") << '\n';
  if (!places.empty()) write_text_table(out, rows);
}

std::string runs_needed_cell(const stats::Verdict& verdict) {
  if (verdict.decision != stats::Decision::undecided) return "";
  if (std::isnan(verdict.runs_needed)) return "-";
  if (std::isinf(verdict.runs_needed))
    return verdict.cut_short > 0 ? "longer ones" : "too close to tell";
  return readable_count(static_cast<std::uint64_t>(verdict.runs_needed));
}

void write_verdicts(std::ostream& out, const ResultFile& file, const Requirement& requirement,
                    const Answers& answers) {
  const Study& study = file.study();
  out << fmt::format("\nRequired: the {:g}% quantile of {} is below {}, with {:g}% confidence\n",
                     100 * requirement.quantile,
                     metric_label(find_metric(file, requirement.metric)), requirement.below,
                     100 * requirement.confidence);
  const Decimals decimals(std::span(&requirement.below, 1));
  std::vector<TextRow> rows{point_header(study) + TextRow{"n", "quantile", "bounds", "verdict"}};
  if (answers.count(stats::Decision::undecided) > 0) rows[0].emplace_back("more runs needed");
  for (const PointVerdict& at : answers.verdicts) {
    rows.push_back(point_cells(study, at.point) + TextRow{readable_count(at.runs),
                                                          decimals.value(at.verdict.quantile),
                                                          decimals.interval(at.verdict.quantile),
                                                          std::string(name_of(at.verdict.decision)),
                                                          runs_needed_cell(at.verdict)});
  }
  write_text_table(out, rows);
  const auto total =
      std::accumulate(answers.decisions.begin(), answers.decisions.end(), std::uint64_t{0});
  if (total == 1) return;
  out << fmt::format("{} pass, {} fail, {} undecided.",
                     readable_count(answers.count(stats::Decision::pass)),
                     readable_count(answers.count(stats::Decision::fail)),
                     readable_count(answers.count(stats::Decision::undecided)))
      << (total > answers.verdicts.size() ? " The worst are listed; --all lists every point.\n"
                                          : "\n");
}

void write_comparison(std::ostream& out, const Study& study, std::array<std::uint64_t, 2> points,
                      const std::vector<Difference>& differences) {
  out << '\n';
  write_text_table(
      out, {point_header(study), point_cells(study, points[0]), point_cells(study, points[1])});
  std::vector<TextRow> rows{{"metric", fmt::format("mean at {}", points[0]),
                             fmt::format("mean at {}", points[1]), "difference",
                             interval_label(confidence_of(study)), "shared seeds"}};
  for (const Difference& found : differences) {
    const Decimals decimals(std::array{found.first.value, found.second.value});
    const TextRow cells{decimals.value(found.first), decimals.value(found.second),
                        decimals.value(found.difference), decimals.interval(found.difference),
                        readable_count(found.shared_seeds)};
    rows.push_back(TextRow{metric_label(found.metric)} +
                   (found.applicable ? cells : TextRow{"not applicable"}));
  }
  out << fmt::format("\nPoint {} minus point {}\n", points[0], points[1]);
  write_text_table(out, rows, true);
}

}  // namespace

void write_answer_tables(std::ostream& out, const ResultFile& file, const Questions& questions,
                         const Answers& answers) {
  write_file_heading(out, file);
  if (questions.compare) {
    write_comparison(out, file.study(), *questions.compare, answers.differences);
    return;
  }
  for (const Sensitivity& found : answers.sensitivities)
    write_sensitivity(out, file.study(), found);
  if (!questions.pareto.empty()) write_pareto(out, file, questions.pareto, answers);
  if (questions.require) write_verdicts(out, file, *questions.require, answers);
  if (answers.sensitivities.empty() && questions.pareto.empty() && !questions.require) {
    out << "\nThe study asks nothing: it has no sobol or morris [design], and no [analysis].\n"
           "Ask with --compare, --pareto or --require, or see `throng summary`.\n";
  }
}

}  // namespace throng::analysis
