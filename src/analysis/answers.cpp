#include "analysis/answers.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <tuple>

#include "analysis/summary.h"
#include "analysis/warnings.h"
#include "analysis/wording.h"

namespace throng::analysis {
namespace {

/// NaN compares with nothing, and would upset the order of all the others.
double nan_as_least(double number) { return std::isnan(number) ? -stats::infinity : number; }

/// Keeps the `most` items with the greatest rank, in the order of their points.
template <class Item, class Rank>
void keep_foremost(std::vector<Item>& items, std::optional<std::size_t> most, Rank rank) {
  if (!most || items.size() <= *most) return;
  const auto end = items.begin() + static_cast<std::ptrdiff_t>(*most);
  std::partial_sort(items.begin(), end, items.end(), [&](const Item& a, const Item& b) {
    return std::tuple(rank(a), b.point) > std::tuple(rank(b), a.point);
  });
  items.erase(end, items.end());
  std::sort(items.begin(), items.end(),
            [](const Item& a, const Item& b) { return a.point < b.point; });
}

void answer_sensitivity(const ResultFile& file, const Questions& questions, Answers& answers) {
  const Experiment& study = file.experiment();
  const std::string main = main_metric(file).name;
  for (const PointRange design : design_ranges(study)) {
    const auto overlaps = [design](PointRange points) {
      return points.first < design.end() && design.first < points.end();
    };
    if (std::none_of(questions.points.begin(), questions.points.end(), overlaps)) continue;
    for (const Metric& metric : questions.metrics) {
      const Sensitivity& found = answers.sensitivities.emplace_back(
          sensitivity_of(file, design, metric, questions.resamples));
      if (!found.withheld.empty() && (metric.name == main || questions.metrics.size() == 1)) {
        answers.warnings.push_back(
            fmt::format("The indices of {} are withheld: {}.", metric.name, found.withheld));
      }
    }
  }
  if (study.seeds() == 1) {
    answers.warnings.emplace_back(
        "With one seed at each point, chance cannot be told from the factors' effects, and it "
        "inflates them. Run the study again with --seeds 2 or more; these runs are reused.");
  }
  if (study.shares_seeds()) {
    answers.warnings.emplace_back(
        "With design.shared_seeds, all rows share one sampling error, which the intervals of the "
        "indices leave out. Run the study without it for intervals that hold.");
  }
}

void answer_pareto(const ResultFile& file, const Questions& questions, Answers& answers) {
  answers.pareto = pareto_places(file, questions.points, questions.pareto, questions.resamples);
  std::vector<std::uint64_t> outside;
  for (const ParetoPlace& place : answers.pareto) {
    answers.pareto_members += place.member ? 1 : 0;
    if (!place.competes && file.why_skipped(place.point) == nullptr) outside.push_back(place.point);
  }
  if (!outside.empty()) {
    answers.warnings.push_back(
        fmt::format("The means are unknown, incomplete or only bounds at {}, which cannot be shown "
                    "to belong to the Pareto set, and may beat points that are in it.",
                    listed(outside, "point")));
  }
  keep_foremost(answers.pareto, questions.most_points, [](const ParetoPlace& place) {
    return std::tuple(place.member, place.probability > 0 ? place.probability : 0);
  });
}

void answer_requirement(const ResultFile& file, const Questions& questions, Answers& answers) {
  answers.verdicts = verdicts_of(file, questions.points, questions.requirements);
  std::vector<std::uint64_t> cut_short;
  for (const PointVerdict& at : answers.verdicts) {
    ++answers.decisions.at(static_cast<std::size_t>(at.decision));
    if (at.decision == stats::Decision::pass) {
      auto& passing = answers.passing;
      if (passing.empty() || passing.back().end() != at.point) passing.push_back({at.point, 0});
      ++passing.back().count;
    }
    if (at.decision == stats::Decision::undecided && at.deciding().wants_longer_runs()) {
      cut_short.push_back(at.point);
    }
  }
  if (!cut_short.empty()) {
    answers.warnings.push_back(fmt::format(
        "At {}, runs were stopped below the required limit, so they count for neither side. Raise "
        "run.max_time or run.duration.",
        listed(cut_short, "point")));
  }
  keep_foremost(answers.verdicts, questions.most_points, [](const PointVerdict& at) {
    return std::tuple(at.decision == stats::Decision::fail,
                      at.decision == stats::Decision::undecided,
                      nan_as_least(at.criteria.front().verdict.quantile.value));
  });
}

}  // namespace

Answers answer(const ResultFile& file, const Questions& questions) {
  Answers answers{.warnings = file_warnings(file)};
  if (questions.compare) {
    const auto [first, second] = *questions.compare;
    for (const Metric& metric : questions.metrics) {
      answers.differences.push_back(difference_of(file, first, second, metric));
    }
    return answers;
  }
  if (measures_sensitivity(file.experiment())) answer_sensitivity(file, questions, answers);
  if (!questions.pareto.empty()) answer_pareto(file, questions, answers);
  if (!questions.requirements.empty()) answer_requirement(file, questions, answers);
  for (const Threshold& threshold : questions.probabilities) {
    auto& found =
        answers.probabilities.emplace_back(exceedances(file, questions.points, threshold));
    keep_foremost(found, questions.most_points, [](const Exceedance& at) {
      return std::tuple(nan_as_least(at.probability.high), nan_as_least(at.probability.value));
    });
  }
  return answers;
}

}  // namespace throng::analysis
