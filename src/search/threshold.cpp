// Locates the boundary by bisection on a monotone fit, and then confirms one value on fresh seeds.
// Only that exact test certifies, so the guarantee holds whether or not the response is monotone.
#include <fmt/core.h>

#include <algorithm>
#include <bit>
#include <cmath>
#include <map>
#include <set>

#include "base/count_text.h"
#include "points/search_sizes.h"
#include "search/criteria.h"
#include "search/methods.h"
#include "values/words.h"

namespace throng::search {
namespace {

constexpr std::uint64_t refining_probes = 8;

/// Those of a bisection, and then of the two ends of its bracket.
std::uint64_t locating_runs(const SearchRequest& request) {
  const std::uint64_t bisections = std::bit_width(request.factors.front().levels.size() - 1);
  return (bisections + refining_probes) * probe_runs(request);
}

/// The runs at one value while the boundary was located.
struct Probe {
  double runs = 0;
  std::vector<double> late;  ///< for each criterion
};

/// The feasible values from the safest to the boldest, and what is known of each. A step is an
/// index into them.
class Ladder {
 public:
  Ladder(const SearchRequest& request, const History& history, const std::vector<Candidate>& more)
      : request_(&request), levels_(request.factors.front().levels) {
    std::set<double> infeasible;
    for (const std::vector<Candidate>* list : {&history.candidates(), &more}) {
      for (const Candidate& candidate : *list) {
        if (candidate.runs == 0) infeasible.insert(candidate.levels.front());
      }
    }
    std::erase_if(levels_, [&](double level) { return infeasible.contains(level); });
    for (std::uint64_t point = 0; point < history.candidates().size(); ++point) {
      const Candidate& candidate = history.candidates()[point];
      if (candidate.runs == 0) continue;
      if (candidate.phase == "confirm") {
        attempts_.push_back(point);
        continue;
      }
      Probe& probe = probes_[step_of(candidate)];
      probe.runs += static_cast<double>(candidate.runs);
      probe.late.resize(request.criteria.size());
      const std::vector<std::uint64_t> late = late_runs(request, history, point);
      for (std::size_t k = 0; k < late.size(); ++k) probe.late[k] += static_cast<double>(late[k]);
    }
  }

  [[nodiscard]] std::int64_t size() const { return std::ssize(levels_); }
  [[nodiscard]] double level(std::int64_t step) const { return levels_[step]; }
  [[nodiscard]] std::int64_t step_of(const Candidate& candidate) const {
    return std::find(levels_.begin(), levels_.end(), candidate.levels.front()) - levels_.begin();
  }
  [[nodiscard]] const std::vector<std::uint64_t>& attempts() const { return attempts_; }

  /// The late share at a probed step, over the permitted one, for the criterion that fares worst.
  [[nodiscard]] double excess(std::int64_t step) const {
    const Probe& probe = probes_.at(step);
    double worst = 0;
    for (std::size_t k = 0; k < probe.late.size(); ++k) {
      worst = std::max(worst, probe.late[k] / probe.runs / (1 - request_->criteria[k].quantile));
    }
    return worst;
  }

  /// The boldest probed step that is likely to be confirmed, or -1, and the next probed one, or
  /// `size()`.
  [[nodiscard]] std::pair<std::int64_t, std::int64_t> bracket() const {
    std::int64_t failing = size();
    for (std::size_t k = 0; k < request_->criteria.size(); ++k) {
      failing = std::min(failing, first_failing(k));
    }
    const auto after = probes_.lower_bound(failing);
    return {after == probes_.begin() ? -1 : std::prev(after)->first, failing};
  }

 private:
  /// Where the rising least-squares fit of the late shares passes the aim. That is the cut after
  /// which the late runs exceed the aim by most in all.
  [[nodiscard]] std::int64_t first_failing(std::size_t criterion) const {
    const std::uint64_t runs = confirming_runs(*request_);
    // Well below what the first attempt allows, which then mostly passes.
    const auto allowed = static_cast<double>(
        std::max<std::int64_t>(0, most_late(request_->criteria[criterion], runs, error_share(0))));
    const double aim = (allowed - 1.25 * std::sqrt(allowed)) / static_cast<double>(runs);
    std::int64_t first = size();
    double surplus = 0;
    double most = 0;
    for (auto probe = probes_.rbegin(); probe != probes_.rend(); ++probe) {
      surplus += probe->second.late[criterion] - aim * probe->second.runs;
      if (surplus <= most) continue;
      most = surplus;
      first = probe->first;
    }
    return first;
  }

  const SearchRequest* request_;
  std::vector<double> levels_;
  std::map<std::int64_t, Probe> probes_;
  std::vector<std::uint64_t> attempts_;  ///< the points of the confirmations
};

bool is_confirmed(const SearchRequest& request, const History& history, const Ladder& ladder) {
  const std::vector<std::uint64_t>& attempts = ladder.attempts();
  return !attempts.empty() &&
         passes(request, history, attempts.back(), error_share(attempts.size() - 1));
}

void propose_threshold(const SearchRequest& request, const History& history, Generation& next) {
  if (history.generations() == 0) {
    for (const double level : request.factors.front().levels) {
      if (!next.is_feasible({level})) next.add("locate", {level}, 0);
    }
  }
  const Ladder ladder(request, history, next.candidates());
  const auto probe = [&](std::int64_t step) {
    if (step >= 0 && step < ladder.size())
      next.add("locate", {ladder.level(step)}, probe_runs(request));
  };
  const auto confirm = [&](std::int64_t step) {
    next.add("confirm", {ladder.level(std::max<std::int64_t>(step, 0))}, confirming_runs(request));
  };
  if (ladder.size() == 0 || is_confirmed(request, history, ladder)) return;

  if (const std::size_t attempts = ladder.attempts().size(); attempts > 0) {
    const std::int64_t failed = ladder.step_of(history.candidates()[ladder.attempts().back()]);
    if (failed > 0) confirm(failed - (std::int64_t{1} << (std::max<std::size_t>(attempts, 2) - 2)));
    return;
  }
  const auto [safe, bold] = ladder.bracket();
  if (bold - safe > 1) return probe((safe + bold) / 2);
  const bool plainly_safe = safe < 0 || ladder.excess(safe) == 0;
  const bool plainly_bold = bold == ladder.size() || ladder.excess(bold) >= 4;
  const bool room = history.run_count() + 2 * probe_runs(request) <= locating_runs(request);
  if (room && !(plainly_safe && plainly_bold)) {
    probe(safe);
    probe(bold);
  } else if (safe >= 0 || !plainly_bold) {
    confirm(safe);
  }
}

/// The last point that ran at a step.
std::uint64_t point_at(const History& history, const Ladder& ladder, std::int64_t step) {
  std::uint64_t point = history.candidates().size() - 1;
  while (history.candidates()[point].levels.front() != ladder.level(step)) --point;
  return point;
}

void note_bolder_value(const Evidence& evidence, const Ladder& ladder, std::int64_t step,
                       Answer& answer) {
  const char* bolder = evidence.request.wants_smallest ? "smaller" : "larger";
  if (step == ladder.size() - 1) {
    const bool offered = ladder.level(step) == evidence.request.factors.front().levels.back();
    answer.notes.push_back(
        offered
            ? fmt::format("No {} value was offered. Widen search.values to find the limit.", bolder)
            : fmt::format("No {} value can run.", bolder));
    return;
  }
  const std::vector<Candidate>& all = evidence.history.candidates();
  std::uint64_t runs = 0;
  std::vector<std::uint64_t> late(evidence.request.criteria.size());
  for (std::uint64_t point = 0; point < all.size(); ++point) {
    if (all[point].levels.front() != ladder.level(step + 1)) continue;
    runs += all[point].runs;
    const std::vector<std::uint64_t> more = late_runs(evidence.request, evidence.history, point);
    for (std::size_t k = 0; k < late.size(); ++k) late[k] += more[k];
  }
  if (runs == 0) return;
  const std::uint64_t point = point_at(evidence.history, ladder, step + 1);
  answer.notes.push_back(fmt::format(
      "At the next {} value, {}, {} of {} missed a limit.", bolder, evidence.value_text(point, 0),
      readable_count(*std::max_element(late.begin(), late.end())), counted(runs, "run")));
  note_bounded_runs(evidence, point, answer);
}

std::string progress_text(const Evidence& evidence, const Ladder& ladder) {
  const auto [safe, bold] = ladder.bracket();
  std::vector<std::string> parts;
  const auto add = [&](std::int64_t step, const char* seems) {
    if (step < 0 || step >= ladder.size()) return;
    parts.push_back(evidence.value_text(point_at(evidence.history, ladder, step), 0) + seems);
  };
  add(safe, " seems to meet the requirement");
  add(bold, " seems to miss the requirement");
  return fmt::format("of {}, {}", evidence.request.factors.front().key, all_of_text(parts));
}

Answer conclude_threshold(const Evidence& evidence) {
  const SearchRequest& request = evidence.request;
  const History& history = evidence.history;
  const Ladder ladder(request, history, {});
  const std::string& key = request.factors.front().key;
  Answer answer;
  if (is_confirmed(request, history, ladder)) {
    const std::uint64_t point = ladder.attempts().back();
    answer.answered = true;
    answer.points = {point};
    answer.sentence = fmt::format("The {} {} shown to keep {} is {}, with {}: {}.",
                                  request.wants_smallest ? "smallest" : "largest", key,
                                  criteria_text(evidence), evidence.value_text(point, 0),
                                  confidence_text(request), late_text(evidence, point));
    std::vector<std::string> metrics;
    for (const Requirement& criterion : request.criteria) metrics.push_back(criterion.metric);
    answer.statistics = {evidence.value_row(point, 0, join(metrics, ":"), "threshold")};
    add_late_shares(evidence, point, error_share(ladder.attempts().size() - 1), answer);
    note_bounded_runs(evidence, point, answer);
    note_bolder_value(evidence, ladder, ladder.step_of(history.candidates()[point]), answer);
    return answer;
  }

  Generation next(request, history, [](const std::vector<double>&) { return true; });
  propose_threshold(request, history, next);
  if (next.run_count() > 0) {
    answer.sentence = fmt::format(
        "No value is certified{}; {}.",
        evidence.finished ? ", since the budget ran out and a larger one would go on" : " yet",
        progress_text(evidence, ladder));
    return answer;
  }
  const std::uint64_t safest = point_at(history, ladder, 0);
  answer.sentence =
      fmt::format("No {} could be shown to keep {}: at the {} that can run, {}, {}.", key,
                  criteria_text(evidence), request.wants_smallest ? "largest" : "smallest",
                  evidence.value_text(safest, 0), late_text(evidence, safest));
  note_bounded_runs(evidence, safest, answer);
  return answer;
}

std::uint64_t threshold_runs(const SearchRequest& request) {
  return locating_runs(request) + confirming_runs(request);
}

}  // namespace

Method threshold_method() { return {propose_threshold, conclude_threshold, threshold_runs}; }

}  // namespace throng::search
