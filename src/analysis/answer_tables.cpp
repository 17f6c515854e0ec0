#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <numeric>
#include <ostream>

#include "analysis/answers.h"
#include "analysis/point_labels.h"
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
void write_indices(std::ostream& out, const Experiment& study,
                   const std::vector<std::string>& factors, std::vector<IndexColumn> columns,
                   const Decimals& decimals) {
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

void write_sobol(std::ostream& out, const Experiment& study, const stats::SobolIndices& indices) {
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

void write_morris(std::ostream& out, const Experiment& study, const stats::MorrisEffects& effects) {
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

void write_sensitivity(std::ostream& out, const ResultFile& file, const Sensitivity& found) {
  const Experiment& study = file.experiment();
  const bool is_sobol = study.design()->spec().method == DesignMethod::sobol;
  const std::string place = assignments(sweep_header(study), sweep_cells(file, found.design.first));
  out << fmt::format("\n{} {}{}", is_sobol ? "Sobol indices of" : "Morris effects on",
                     metric_label(found.metric), place.empty() ? "" : " at " + place);
  if (!found.withheld.empty()) {
    out << "\n  withheld: " << found.withheld << '\n';
    return;
  }
  out << ", from " << counted(found.replicates, "seed") << " at each point\n";
  if (const std::string note = found.coverage.text(); !note.empty())
    out << "  note: " << note << '\n';
  if (found.sobol) write_sobol(out, study, *found.sobol);
  if (found.morris) write_morris(out, study, *found.morris);
}

void write_pareto(std::ostream& out, const ResultFile& file,
                  const std::vector<Objective>& objectives, const Answers& answers) {
  std::vector<ParetoPlace> places = answers.pareto;
  std::erase_if(places, [](const ParetoPlace& place) {
    return place.competes && !place.member && !(place.probability >= 0.005);
  });
  std::vector<PointRange> points;
  std::vector<TextRow> rows{point_header(file.experiment())};
  for (const ParetoPlace& place : places) {
    points.push_back({place.point, 1});
    rows.push_back(point_cells(file, place.point));
  }
  std::vector<std::string> notes(places.size());
  for (const Objective& objective : objectives) {
    Estimates means;
    summarise_points(file, points, {objective.metric}, [&](std::uint64_t, auto summaries) {
      const std::string note = summaries[0].coverage.text();
      if (notes[means.size()].find(note) == std::string::npos)
        append_item(notes[means.size()], "; ", note);
      means.push_back(summaries[0].mean);
    });
    const Decimals decimals(values_of(means));
    rows[0].push_back((objective.maximised ? "max:" : "") + metric_label(objective.metric));
    for (std::size_t row = 0; row < means.size(); ++row)
      rows[row + 1].push_back(decimals.value(means[row]));
  }
  rows[0] = rows[0] + TextRow{"in the set", "probability", note_column};
  for (std::size_t row = 0; row < places.size(); ++row) {
    const ParetoPlace& place = places[row];
    rows[row + 1] =
        rows[row + 1] + (place.competes ? TextRow{place.member ? "yes" : "no",
                                                  Decimals(2).number(place.probability), notes[row]}
                                        : TextRow{"unknown", "-", notes[row]});
  }
  out << "\nPareto set of the means: " << counted(answers.pareto_members, "point") << '\n';
  if (!places.empty()) write_text_table(out, rows);
}

std::string runs_needed_cell(const Judgement& found) {
  const stats::Verdict& verdict = found.verdict;
  if (verdict.decision != stats::Decision::undecided) return "";
  if (std::isfinite(verdict.runs_needed))
    return readable_count(static_cast<std::uint64_t>(verdict.runs_needed));
  if (found.wants_longer_runs()) return "longer ones";
  return found.coverage.allows_pass() && verdict.cut_short == 0 ? "too close to tell" : "-";
}

void write_criterion(std::ostream& out, const ResultFile& file, const Requirement& requirement,
                     const Answers& answers, std::size_t index) {
  out << fmt::format("\nRequired: the {:g}% quantile of {} is below {}, with {:g}% confidence\n",
                     100 * requirement.quantile,
                     metric_label(find_metric(file, requirement.metric)), requirement.below,
                     100 * requirement.confidence);
  const bool any_undecided = std::any_of(
      answers.verdicts.begin(), answers.verdicts.end(), [index](const PointVerdict& at) {
        return at.criteria[index].verdict.decision == stats::Decision::undecided;
      });
  const Decimals decimals(std::span(&requirement.below, 1));
  std::vector<TextRow> rows{point_header(file.experiment()) +
                            TextRow{"n", "quantile", "bounds", "verdict"}};
  if (any_undecided) rows[0].emplace_back("more runs needed");
  rows[0].emplace_back(note_column);
  for (const PointVerdict& at : answers.verdicts) {
    const auto& [verdict, coverage] = at.criteria[index];
    rows.push_back(point_cells(file, at.point) + TextRow{readable_count(coverage.count_valued()),
                                                         decimals.value(verdict.quantile),
                                                         decimals.interval(verdict.quantile),
                                                         std::string(name_of(verdict.decision))});
    if (any_undecided) rows.back().push_back(runs_needed_cell(at.criteria[index]));
    rows.back().push_back(coverage.text());
  }
  write_text_table(out, rows);
}

void write_verdicts(std::ostream& out, const ResultFile& file,
                    const std::vector<Requirement>& requirements, const Answers& answers) {
  for (std::size_t k = 0; k < requirements.size(); ++k)
    write_criterion(out, file, requirements[k], answers, k);
  if (requirements.size() > 1) {
    std::vector<TextRow> rows{point_header(file.experiment()) + TextRow{"verdict"}};
    for (const PointVerdict& at : answers.verdicts) {
      rows.push_back(point_cells(file, at.point) + TextRow{std::string(name_of(at.decision))});
    }
    out << fmt::format("\nAll {} criteria together\n", requirements.size());
    write_text_table(out, rows);
  }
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

void write_probabilities(std::ostream& out, const ResultFile& file, const Threshold& threshold,
                         const std::vector<Exceedance>& found, bool abridged) {
  std::vector<double> sizes;
  sizes.reserve(found.size());
  for (const Exceedance& at : found) sizes.push_back(telling_size(at.probability));
  const Decimals decimals(sizes);
  std::vector<TextRow> rows{
      point_header(file.experiment()) +
      TextRow{"n", "probability", interval_label(confidence_of(file.experiment())), note_column}};
  for (const Exceedance& at : found) {
    rows.push_back(point_cells(file, at.point) + TextRow{readable_count(at.coverage.count_valued()),
                                                         decimals.value(at.probability),
                                                         decimals.interval(at.probability),
                                                         at.coverage.text()});
  }
  out << fmt::format("\nThe probability that {} exceeds {}\n", metric_label(threshold.metric),
                     threshold.value);
  write_text_table(out, rows);
  if (abridged) out << "The greatest are listed; --all lists every point.\n";
}

void write_comparison(std::ostream& out, const ResultFile& file,
                      std::array<std::uint64_t, 2> points,
                      const std::vector<Difference>& differences) {
  const Experiment& study = file.experiment();
  out << '\n';
  write_text_table(
      out, {point_header(study), point_cells(file, points[0]), point_cells(file, points[1])});
  std::vector<TextRow> rows{{"metric", fmt::format("mean at {}", points[0]),
                             fmt::format("mean at {}", points[1]), "difference",
                             interval_label(confidence_of(study)), "shared seeds", note_column}};
  for (const Difference& found : differences) {
    const Decimals decimals(std::array{telling_size(found.first), telling_size(found.second)});
    const TextRow cells{decimals.value(found.first), decimals.value(found.second),
                        decimals.value(found.difference), decimals.interval(found.difference),
                        readable_count(found.shared_seeds)};
    rows.push_back(TextRow{metric_label(found.metric)} +
                   (found.coverage.applicable ? cells : TextRow{"not applicable", "", "", "", ""}) +
                   TextRow{found.coverage.text()});
  }
  out << fmt::format("\nPoint {} minus point {}\n", points[0], points[1]);
  write_text_table(out, rows, true);
}

}  // namespace

void write_answer_tables(std::ostream& out, const ResultFile& file, const Questions& questions,
                         const Answers& answers) {
  write_file_heading(out, file);
  if (questions.compare) {
    write_comparison(out, file, *questions.compare, answers.differences);
    return;
  }
  for (const Sensitivity& found : answers.sensitivities) write_sensitivity(out, file, found);
  if (!questions.pareto.empty()) write_pareto(out, file, questions.pareto, answers);
  if (!questions.requirements.empty()) write_verdicts(out, file, questions.requirements, answers);
  for (std::size_t k = 0; k < questions.probabilities.size(); ++k) {
    write_probabilities(out, file, questions.probabilities[k], answers.probabilities[k],
                        questions.most_points && file.point_count() > *questions.most_points);
  }
  if (answers.sensitivities.empty() && questions.pareto.empty() && questions.requirements.empty() &&
      questions.probabilities.empty()) {
    out << "\nThe study asks nothing: it has no sobol or morris [design], and no [analysis].\n"
           "Ask with --compare, --pareto, --probability or --require, or see `throng summary`.\n";
  }
}

}  // namespace throng::analysis
