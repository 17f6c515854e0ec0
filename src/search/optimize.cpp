// An evolutionary search with repeated evaluation, then a race among its best, and then fresh seeds
// for the winner. A larger budget adds another such round, which starts from all that is known.
#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <set>
#include <utility>

#include "base/count_text.h"
#include "base/portable_math.h"
#include "outputs/declarations.h"
#include "points/search_sizes.h"
#include "search/breeding.h"
#include "search/criteria.h"
#include "search/layouts.h"
#include "search/methods.h"
#include "values/words.h"

namespace throng::search {
namespace {

constexpr std::uint64_t child_runs = 2;
constexpr std::uint64_t parent_runs = 4;
constexpr std::size_t racers = 32;
constexpr std::size_t most_front_members = 8;
constexpr std::uint64_t draws_per_child = 20;

/// Points of one generation that have runs.
using Heat = std::vector<std::uint64_t>;

/// What has been done under one budget, and how that budget is shared out.
struct Round {
  Round(const SearchRequest& request, const History& history, std::uint64_t budget) {
    std::uint64_t spent = 0;
    std::uint64_t generation = history.generations();
    for (std::uint64_t point = 0; point < history.candidates().size(); ++point) {
      const Candidate& candidate = history.candidates()[point];
      spent += candidate.runs;
      if (candidate.phase == "evolve") continue;
      if (candidate.budget != budget) {
        if (candidate.phase == "confirm" && candidate.budget < budget) start = spent;
        continue;
      }
      std::vector<Heat>& heats = candidate.phase == "race" ? races : attempts;
      if (std::exchange(generation, candidate.generation) != candidate.generation)
        heats.emplace_back();
      heats.back().push_back(point);
    }
    available = budget - std::min(start, budget);
    const bool constrained = !request.criteria.empty();
    const bool two = request.objectives.size() == 2;
    if (constrained) {
      const auto least = static_cast<std::uint64_t>(std::round(10 / strictest_share(request)));
      fresh_runs = std::max(least, std::clamp<std::uint64_t>(available / 10, 200, 1000));
      if (two)
        fresh_runs = std::max<std::uint64_t>(least, std::max<std::uint64_t>(200, fresh_runs / 3));
    } else {
      fresh_runs = std::clamp<std::uint64_t>(available / (two ? 40 : 10), two ? 10 : 30, 200);
    }
    const std::uint64_t most = two ? most_front_members : constrained ? 3 : 1;
    confirmations =
        std::clamp<std::uint64_t>(available / ((constrained ? 3 : 5) * fresh_runs), 1, most);
  }

  [[nodiscard]] std::uint64_t reserve() const { return confirmations * fresh_runs; }

  std::uint64_t start = 0;  ///< the runs of earlier rounds
  std::uint64_t available = 0;
  std::uint64_t fresh_runs = 0;     ///< of a winner
  std::uint64_t confirmations = 0;  ///< the most winners, or attempts at one, that get them
  std::vector<Heat> races;
  std::vector<Heat> attempts;
};

/// The members of a front share the error of their one attempt.
double error_share_of(const SearchRequest& request, const Round& round, std::size_t attempt) {
  const bool single = request.objectives.size() == 1 && round.confirmations > 1;
  return single ? error_share(attempt) : 1 / static_cast<double>(round.attempts[attempt].size());
}

/// For each criterion, the margin with which a layout is likely to pass. Each failure widens it.
std::vector<double> margins(const SearchRequest& request, const Round& round) {
  std::vector<double> deviations;
  for (const Requirement& criterion : request.criteria) {
    const auto allowed = static_cast<double>(most_late(criterion, round.fresh_runs, 0.5));
    const double aim = std::max(allowed - std::sqrt(std::max(allowed, 0.0)), 0.1) /
                       static_cast<double>(round.fresh_runs);
    deviations.push_back(0.5 * static_cast<double>(round.attempts.size()) -
                         portable::normal_quantile(aim));
  }
  return deviations;
}

std::vector<const Layout*> everyone(const Layouts& layouts) {
  std::vector<const Layout*> field;
  for (const Layout& layout : layouts.all()) field.push_back(&layout);
  return field;
}

std::vector<const Layout*> layouts_at(const Layouts& layouts, const History& history,
                                      const Heat& points) {
  std::vector<const Layout*> field;
  for (const std::uint64_t point : points) {
    field.push_back(layouts.find(history.candidates()[point].levels));
  }
  return field;
}

void run_again(const Layouts& layouts, const Layout& layout, const char* phase, std::uint64_t runs,
               Generation& next) {
  next.add(phase, layouts.candidate(layout).levels, runs, layouts.candidate(layout).arguments);
}

void breed(const SearchRequest& request, const Layouts& layouts, std::uint64_t children,
           std::vector<Layouts::Ranked> parents, Generation& next) {
  parents.resize(std::min<std::size_t>(parents.size(), children / 4));
  for (const Layouts::Ranked& parent : parents) {
    run_again(layouts, *parent.layout, "evolve", parent_runs, next);
  }
  RandomStream& random = next.random();
  const auto any_parent = [&]() -> const Candidate& {
    return layouts.candidate(
        *parents[random.below(static_cast<std::uint32_t>(parents.size()))].layout);
  };
  std::set<std::vector<double>> infeasible;
  const std::uint64_t wanted = parents.empty() ? 2 * children : children;
  for (std::uint64_t born = 0, draws = 0; born < wanted && draws < draws_per_child * wanted;
       ++draws) {
    Genome child;
    if (parents.empty()) {
      child = random_genome(request.factors, random);
    } else {
      const Candidate& first = any_parent();
      child = child_of(request.factors, first, any_parent(), random);
    }
    if (infeasible.contains(child.levels)) continue;
    if (next.add("evolve", child.levels, child_runs, std::move(child.shares))) {
      ++born;
    } else {
      infeasible.insert(std::move(child.levels));
    }
  }
}

/// False if the race is over, or there are no runs left for it.
bool race(const SearchRequest& request, const History& history, const Layouts& layouts,
          const Round& round, std::uint64_t runs_left, Generation& next) {
  const std::size_t stages = request.objectives.size() == 2 ? 3 : 5;
  const std::size_t stage = round.races.size();
  if (stage >= stages) return false;
  const std::uint64_t runs = runs_left / (stages - stage);
  auto field = layouts.rank(
      stage == 0 ? everyone(layouts) : layouts_at(layouts, history, round.races.back()),
      margins(request, round));
  field.resize(std::min<std::uint64_t>({field.size(), racers >> stage, runs}));
  if (field.size() < 2) return false;
  for (const Layouts::Ranked& racer : field) {
    run_again(layouts, *racer.layout, "race", runs / field.size(), next);
  }
  next.share_seeds();
  return true;
}

/// Those of the last attempt that passed.
Heat winners_of(const SearchRequest& request, const History& history, const Round& round) {
  if (round.attempts.empty()) return {};
  Heat winners = round.attempts.back();
  const double share = error_share_of(request, round, round.attempts.size() - 1);
  std::erase_if(winners,
                [&](std::uint64_t point) { return !passes(request, history, point, share); });
  return winners;
}

void confirm_best(const SearchRequest& request, const History& history, const Layouts& layouts,
                  const Round& round, Generation& next) {
  const bool two = request.objectives.size() == 2;
  std::vector<const Layout*> field =
      round.races.empty() ? everyone(layouts) : layouts_at(layouts, history, round.races.back());
  if (!round.attempts.empty()) {
    if (two || round.attempts.size() == round.confirmations) return;
    field = everyone(layouts);
    for (const Heat& failed : round.attempts)
      std::erase(field, layouts_at(layouts, history, failed).front());
  }
  std::vector<Layouts::Ranked> best = layouts.rank(field, margins(request, round));
  std::erase_if(best, [](const Layouts::Ranked& one) { return one.dominators > 0; });
  best.resize(std::min<std::size_t>(best.size(), two ? round.confirmations : 1));
  std::stable_sort(best.begin(), best.end(), [&](const auto& a, const auto& b) {
    return layouts.cost(*a.layout, 0) < layouts.cost(*b.layout, 0);
  });
  for (const Layouts::Ranked& one : best) {
    run_again(layouts, *one.layout, "confirm", round.fresh_runs, next);
  }
}

void propose_optimum(const SearchRequest& request, const History& history, Generation& next) {
  const Round round(request, history, request.budget);
  if (round.start > 0 && round.available < 2 * round.reserve() + 100) return;
  if (!winners_of(request, history, round).empty()) return;
  const Layouts layouts(request, history);
  if (round.attempts.empty()) {
    const std::uint64_t searching = round.available - round.reserve();
    const std::uint64_t spent = history.run_count() - round.start;
    const std::uint64_t children = std::max<std::uint64_t>(16, round.available / 64);
    const bool room = 10 * (spent + children * (child_runs + 1)) <= 7 * searching;
    if (history.generations() == 0 || (round.races.empty() && room)) {
      return breed(request, layouts, children,
                   layouts.rank(everyone(layouts), margins(request, round)), next);
    }
    if (race(request, history, layouts, round, searching - std::min(spent, searching), next))
      return;
  }
  confirm_best(request, history, layouts, round, next);
}

std::string layout_text(const Evidence& evidence, std::uint64_t point) {
  std::vector<std::string> parts;
  for (const SearchFactor& factor : evidence.request.factors) {
    parts.push_back(factor.key + " = " + evidence.value_text(point, parts.size()));
  }
  return join(parts, ", ");
}

stats::Estimate fresh_mean(const Evidence& evidence, std::uint64_t point, std::size_t objective) {
  const Candidate& candidate = evidence.history.candidates()[point];
  const SearchObjective& of = evidence.request.objectives[objective];
  if (of.factor) return {candidate.levels[*of.factor]};
  stats::Moments moments;
  for (std::uint64_t run = 0; run < candidate.runs; ++run) {
    const stats::Observation seen =
        evidence.history.at(point, run, evidence.request.criteria.size() + objective);
    if (std::isnan(seen.value)) return {.lower_bound = true, .partial = true};
    moments.add(seen);
  }
  stats::Estimator estimator(0.95);
  const bool is_share = censoring_of(of.name) == Censoring::share && moments.lower_bounds() == 0;
  return is_share ? estimator.share(moments) : estimator.mean(moments);
}

/// Empty if all objectives are factors.
std::string means_text(const Evidence& evidence, const Winner& winner) {
  std::vector<std::string> parts;
  for (std::size_t k = 0; k < winner.means.size(); ++k) {
    const SearchObjective& objective = evidence.request.objectives[k];
    if (objective.factor) continue;
    const stats::Estimate& mean = winner.means[k];
    const std::string& units = evidence.history.units(evidence.request.criteria.size() + k);
    std::string value = quantity_text(mean.value, units, 4);
    if (std::isnan(mean.value)) {
      value = "unknown, since some runs have none";
    } else if (mean.partial) {
      value = "unknown, since some runs did not finish or left people out";
    } else if (mean.lower_bound) {
      value = "at least " + value + ", since some runs did not finish or left people out";
    } else {
      value += fmt::format(" (95% confidence interval {} to {})", quantity_text(mean.low, "", 4),
                           quantity_text(mean.high, "", 4));
    }
    parts.push_back(fmt::format("the mean {} is {}", objective.name, value));
  }
  return all_of_text(parts);
}

void add_winner(const Evidence& evidence, std::uint64_t point, double share, Answer& answer) {
  const SearchRequest& request = evidence.request;
  Winner& winner = answer.winners.emplace_back(Winner{point});
  std::vector<std::string> names;
  for (const SearchObjective& objective : request.objectives) names.push_back(objective.name);
  for (std::size_t i = 0; i < request.factors.size(); ++i) {
    answer.statistics.push_back(evidence.value_row(point, i, join(names, ":"), "best"));
  }
  for (std::size_t k = 0; k < names.size(); ++k) {
    winner.means.push_back(fresh_mean(evidence, point, k));
    answer.statistics.push_back({point, names[k], "best_mean", "", winner.means.back()});
  }
  add_late_shares(evidence, point, share, answer);
  note_bounded_runs(evidence, point, answer);
}

Answer conclude_optimum(const Evidence& evidence) {
  const SearchRequest& request = evidence.request;
  const History& history = evidence.history;
  const Candidate& last = history.candidates().back();
  const Round round(request, history, last.budget);
  const Layouts layouts(request, history);
  Answer answer{.points = winners_of(request, history, round)};
  if (answer.points.empty()) {
    const std::uint64_t leader =
        layouts.rank(everyone(layouts), margins(request, round)).front().layout->point;
    if (!evidence.finished || round.attempts.empty()) {
      answer.sentence = fmt::format("No layout is confirmed on fresh seeds{}; the leader is {}.",
                                    evidence.finished ? ", for want of budget" : " yet",
                                    layout_text(evidence, leader));
      return answer;
    }
    const std::uint64_t tried = round.attempts.back().back();
    answer.sentence = fmt::format(
        "No layout could be shown to keep {}: at the last one tried, {}, {}.",
        criteria_text(evidence), layout_text(evidence, tried), late_text(evidence, tried));
    answer.notes = {"A larger search.budget continues the search."};
    note_bounded_runs(evidence, tried, answer);
    return answer;
  }

  answer.answered = true;
  const double share = error_share_of(request, round, round.attempts.size() - 1);
  for (const std::uint64_t point : answer.points) add_winner(evidence, point, share, answer);
  const std::string keeping =
      request.criteria.empty()
          ? ""
          : fmt::format(" that keep{} {} ({})", answer.points.size() > 1 ? "" : "s",
                        criteria_text(evidence), confidence_text(request));
  const auto result_text = [&](const Winner& winner) {
    const std::string means = means_text(evidence, winner);
    return layout_text(evidence, winner.point) +
           (means.empty()
                ? ""
                : fmt::format(", where in {} {}", counted(round.fresh_runs, "fresh run"), means));
  };
  if (answer.winners.size() == 1) {
    answer.sentence =
        fmt::format("The best layout found{} is {}.", keeping, result_text(answer.winners[0]));
  } else {
    answer.sentence = fmt::format(
        "The search found {} layouts{} that trade {} against {}, from point {} to point {}.",
        answer.winners.size(), keeping.empty() ? "" : keeping + " and", request.objectives[0].name,
        request.objectives[1].name, answer.points.front(), answer.points.back());
    for (const Winner& winner : answer.winners) {
      answer.notes.push_back(fmt::format("Point {} is {}.", winner.point, result_text(winner)));
    }
  }
  if (round.start > 0 && !request.criteria.empty()) {
    answer.notes.emplace_back(
        "A smaller budget tested layouts before. The confidence is that of this last test alone, "
        "so raising the budget until one passes makes a false pass likelier.");
  }
  answer.notes.push_back(fmt::format("The search ran {}. A better one may exist.",
                                     counted(layouts.all().size(), "distinct layout")));
  return answer;
}

}  // namespace

Method optimize_method() {
  return {propose_optimum, conclude_optimum,
          [](const SearchRequest& request) { return request.budget; }};
}

}  // namespace throng::search
