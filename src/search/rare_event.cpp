#include "search/rare_event.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "base/count_text.h"
#include "base/portable_math.h"
#include "search/methods.h"
#include "settings/limits.h"
#include "stats/sample.h"

namespace throng::search {
namespace {

/// With so many late runs in the pilot, plain runs are cheaper than splitting.
constexpr std::uint64_t frequent_in_pilot = 10;
constexpr std::uint64_t first_populations = 24;
constexpr std::array tilt_factors{0.5, 0.7, 1.0, 1.4, 2.0};
static_assert(least_rare_event_runs ==
              pilot_runs + (tilt_factors.size() + first_populations) * population_size);
// Past these, a few runs carry the estimate, and its interval would be too narrow.
constexpr double least_effective_size = 10;
constexpr double most_variation = 1.5;
constexpr double most_draw_risk = 0.25;  // of the estimate

/// The runs of one phase.
struct PhaseRuns {
  PhaseRuns(const SearchRequest& request, const History& history, std::string_view phase) {
    for (std::uint64_t point = 0; point < history.candidates().size(); ++point) {
      const Candidate& candidate = history.candidates()[point];
      if (candidate.phase != phase) continue;
      points.push_back(point);
      for (std::uint64_t run = 0; run < candidate.runs; ++run) {
        const auto number = [&](RareNumber which) { return history.at(point, run, which); };
        const stats::Observation time = number(evacuation_time);
        ++count;
        const bool beyond = time.value > request.above * (1 + 1e-9);
        late += beyond ? 1 : 0;
        unknown += time.lower_bound && !beyond ? 1 : 0;
        censored += time.lower_bound ? 1 : 0;
        if (candidate.arguments.empty()) continue;
        estimates.add({number(estimate).value});
        sizes.add({number(effective_size).value});
        extinct += number(estimate).value > 0 ? 0 : 1;
        censored_copies += number(censored_runs).value;
        risk = number(draw_risk).value;
      }
    }
  }

  /// Of the populations' estimates: their deviation over their mean.
  [[nodiscard]] double variation() const {
    return std::sqrt(estimates.variance()) / estimates.mean();
  }

  std::vector<std::uint64_t> points;
  std::uint64_t count = 0;
  std::uint64_t late = 0;
  std::uint64_t unknown = 0;  ///< may or may not be late
  std::uint64_t censored = 0;
  stats::Moments estimates;
  stats::Moments sizes;
  std::uint64_t extinct = 0;
  double censored_copies = 0;
  double risk = 0;
};

/// The tilt that would centre a gamma distribution with the pilot's first three moments on the
/// limit, roughly. NaN if the times do not vary.
double guessed_tilt(const SearchRequest& request, const History& history) {
  const std::uint64_t runs = history.candidates().front().runs;
  stats::Moments times;
  for (std::uint64_t run = 0; run < runs; ++run) times.add(history.at(0, run, evacuation_time));
  double third = 0;
  for (std::uint64_t run = 0; run < runs; ++run) {
    const double deviation = history.at(0, run, evacuation_time).value - times.mean();
    third += deviation * deviation * deviation / static_cast<double>(runs);
  }
  const double variance = times.variance();
  const double gap = request.above - times.mean();
  return variance > 1e-12 ? gap / (variance + gap * std::max(0.0, third) / (2 * variance))
                          : stats::not_a_number;
}

/// The largest tilt whose effective size is at least half the best of the smaller ones.
double tuned_tilt(const History& history, const PhaseRuns& tuning) {
  double best = 0;
  double tilt = 0;
  for (const std::uint64_t point : tuning.points) {
    const double size = history.at(point, 0, effective_size).value;
    if (size >= best / 2) tilt = history.candidates()[point].arguments.front();
    best = std::max(best, size);
  }
  return tilt;
}

/// Where a search stands.
class RareEvent {
 public:
  RareEvent(const SearchRequest& request, const History& history)
      : request_(request),
        history_(history),
        pilot_(request, history, "pilot"),
        plain_(request, history, "plain"),
        tuning_(request, history, "tune"),
        split_(request, history, "split") {}

  void propose(Generation& next) const {
    if (pilot_.count == 0) {
      next.add("pilot", {}, pilot_runs);
    } else if (!doubt().empty() || relative_error() <= request_.relative_error) {
      return;
    } else if (is_frequent()) {
      const std::uint64_t runs = std::max(pilot_runs, plain_.count / 2);
      if (affords(runs)) next.add("plain", {}, runs);
    } else if (tuning_.count == 0) {
      const double guess = guessed_tilt(request_, history_);
      for (const double factor : tilt_factors) next.add("tune", {}, 1, {factor * guess});
    } else if (const std::uint64_t count =
                   std::max(split_.count / 2, split_.count == 0 ? first_populations : 0);
               affords(count * population_size)) {
      next.add("split", {}, count, {tuned_tilt(history_, tuning_)});
    }
  }

  [[nodiscard]] Answer conclude(bool finished) const {
    const std::string event =
        fmt::format("the evacuation takes longer than {:g} s", request_.above);
    const std::string in_pilot = fmt::format("{} of the {} plain runs of the pilot took that long.",
                                             pilot_.late, readable_count(pilot_.count));
    Answer answer;
    if (const std::string reason = doubt(); !reason.empty()) {
      answer.sentence = fmt::format("No probability is given that {}, since {}.", event, reason);
      answer.notes = {
          in_pilot, fmt::format("Plain runs always work: leave out [search], raise run.seeds, and "
                                "give throng analyze --probability evacuation_time {:g}.",
                                request_.above)};
      return answer;
    }
    const PhaseRuns& fresh = is_frequent() ? plain_ : split_;
    if (fresh.count == 0) {
      answer.sentence =
          fmt::format("The probability that {} is not yet known. {}", event, in_pilot);
      return answer;
    }
    const stats::Estimate chance = probability();
    answer.answered = true;
    answer.points = {fresh.points.front()};
    answer.statistics = {{std::nullopt, "evacuation_time", "probability", "", chance}};
    answer.sentence = fmt::format(
        "The probability that {} is {:.2g}, with a 95% confidence interval of {:.2g} to {:.2g}.",
        event, chance.value, chance.low, chance.high);
    answer.notes = {is_frequent()
                        ? fmt::format("That is frequent enough for plain runs: {} of {} were late.",
                                      readable_count(plain_.late), readable_count(plain_.count))
                        : fmt::format("It is the mean of {} independent populations of {} copied "
                                      "runs. Each row of theirs shows one late run.",
                                      split_.count, readable_count(population_size))};
    if (!is_frequent()) {
      answer.notes.emplace_back(
          "It covers delays that build up by chance. A sudden gridlock that no run met is not in "
          "it.");
    }
    if (relative_error() > request_.relative_error) {
      answer.notes.push_back(fmt::format("Its relative error is {:.2g}, and not yet {:g}{}.",
                                         relative_error(), request_.relative_error,
                                         finished ? "; a larger budget would go on" : ""));
    }
    return answer;
  }

 private:
  [[nodiscard]] bool is_frequent() const { return pilot_.late >= frequent_in_pilot; }

  /// A population counts as its runs.
  [[nodiscard]] bool affords(std::uint64_t runs) const {
    const std::uint64_t spent =
        pilot_.count + plain_.count + (tuning_.count + split_.count) * population_size;
    return spent + runs <= (request_.budget != 0 ? request_.budget : limits::search_runs);
  }

  [[nodiscard]] double relative_error() const {
    if (split_.count > 0) return split_.variation() / std::sqrt(static_cast<double>(split_.count));
    const auto late = static_cast<double>(plain_.late);
    return late > 0 ? std::sqrt(1 / late - 1 / static_cast<double>(plain_.count)) : stats::infinity;
  }

  [[nodiscard]] stats::Estimate probability() const {
    if (is_frequent())
      return stats::Estimator(0.95).probability(plain_.late, plain_.late, plain_.count);
    // The estimates are skewed, so Student's interval is drawn on a logarithmic scale.
    const double mean = split_.estimates.mean();
    const double factor =
        portable::exp(stats::student_critical_value(0.025, split_.count - 1) * relative_error());
    return {mean, mean / factor, std::min(1.0, mean * factor)};
  }

  /// Why no number can be given, as a clause. Empty if one can.
  [[nodiscard]] std::string doubt() const {
    if (pilot_.unknown + plain_.unknown > 0 ||
        tuning_.censored_copies + split_.censored_copies > 0) {
      return "some runs stalled, dropped arrivals or lost people before that time, so that it is "
             "not known when they would have ended";
    }
    if (is_frequent()) return "";
    if (pilot_.censored > 0)
      return "some runs never finished, and splitting cannot foresee a gridlock";
    if (std::isnan(guessed_tilt(request_, history_)))
      return "all runs took the same time, so that nothing leads towards a later one";
    if (tuning_.count == 0) return "";
    const PhaseRuns& latest = split_.count > 0 ? split_ : tuning_;
    if (latest.risk > most_draw_risk * latest.estimates.mean() &&
        (split_.count > 0 || latest.risk > 100 * latest.estimates.mean())) {
      return fmt::format(
          "one person's rare draw of place, speed or pre-movement time could be the cause (with a "
          "chance of up to about {:.1g}), and splitting cannot multiply such draws",
          latest.risk);
    }
    const char* cause =
        "; the time may be out of reach, or come from a sudden gridlock or a rare "
        "draw at the start";
    if (tuning_.extinct == tuning_.count || split_.extinct > 0) {
      return fmt::format("{} of {} populations of copied runs had no late one{}", latest.extinct,
                         latest.count, cause);
    }
    if (split_.count == 0) return "";
    if (split_.sizes.mean() < least_effective_size || split_.variation() > most_variation)
      return fmt::format("the estimate would rest on a few runs of great weight{}", cause);
    if (stats::Estimator(0.999).probability(pilot_.late, pilot_.late, pilot_.count).low >
        probability().high) {
      return "the pilot had more late runs than splitting can explain";
    }
    return "";
  }

  const SearchRequest& request_;
  const History& history_;
  PhaseRuns pilot_;
  PhaseRuns plain_;
  PhaseRuns tuning_;
  PhaseRuns split_;
};

}  // namespace

Method rare_event_method() {
  return {[](const SearchRequest& request, const History& history, Generation& next) {
            RareEvent(request, history).propose(next);
          },
          [](const Evidence& evidence) {
            return RareEvent(evidence.request, evidence.history).conclude(evidence.finished);
          },
          [](const SearchRequest& request) {
            // Estimates of single populations commonly vary by 40%.
            const double needed = 0.16 / (request.relative_error * request.relative_error);
            const auto populations =
                static_cast<std::uint64_t>(std::clamp<double>(needed, first_populations, 1e4));
            return pilot_runs + (tilt_factors.size() + populations) * population_size;
          }};
}

}  // namespace throng::search
