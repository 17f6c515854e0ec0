#include "search/criteria.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "base/count_text.h"
#include "stats/critical_values.h"
#include "stats/verdict.h"

namespace throng::search {

bool is_late(stats::Observation run, const Requirement& criterion) {
  return run.lower_bound ||
         !(run.value < criterion.below - stats::rounding_margin(criterion.below));
}

std::vector<std::uint64_t> late_runs(const SearchRequest& request, const History& history,
                                     std::uint64_t point) {
  std::vector<std::uint64_t> late(request.criteria.size());
  for (std::uint64_t run = 0; run < history.candidates()[point].runs; ++run) {
    for (std::size_t k = 0; k < late.size(); ++k) {
      late[k] += is_late(history.at(point, run, k), request.criteria[k]) ? 1 : 0;
    }
  }
  return late;
}

double error_share(std::size_t attempt) {
  constexpr double first[]{0.6, 0.25, 0.1};
  return attempt < 3 ? first[attempt] : std::ldexp(0.05, 2 - static_cast<int>(attempt));
}

std::int64_t most_late(const Requirement& criterion, std::uint64_t runs, double error_share) {
  const double error = (1 - criterion.confidence) * error_share;
  return static_cast<std::int64_t>(runs) -
         static_cast<std::int64_t>(stats::quantile_ranks(runs, criterion.quantile, error).high);
}

bool passes(const SearchRequest& request, const History& history, std::uint64_t point,
            double error_share) {
  const std::vector<std::uint64_t> late = late_runs(request, history, point);
  const std::uint64_t runs = history.candidates()[point].runs;
  for (std::size_t k = 0; k < late.size(); ++k) {
    const std::int64_t most = most_late(request.criteria[k], runs, error_share);
    if (static_cast<std::int64_t>(late[k]) > most) return false;
  }
  return true;
}

std::string criteria_text(const Evidence& evidence) {
  std::vector<std::string> parts;
  for (const Requirement& criterion : evidence.request.criteria) {
    parts.push_back(
        fmt::format("{} below {} in {:.6g}% of runs", criterion.metric,
                    quantity_text(criterion.below, evidence.history.units(parts.size())),
                    100 * criterion.quantile));
  }
  return all_of_text(parts);
}

std::string late_text(const Evidence& evidence, std::uint64_t point) {
  std::vector<std::string> counts;
  for (const std::uint64_t late : late_runs(evidence.request, evidence.history, point)) {
    counts.push_back(readable_count(late));
  }
  return fmt::format("{} of {} missed the limit{}", all_of_text(counts),
                     counted(evidence.history.candidates()[point].runs, "fresh run"),
                     counts.size() > 1 ? "s" : "");
}

std::string confidence_text(const SearchRequest& request) {
  double least = 1;
  for (const Requirement& criterion : request.criteria)
    least = std::min(least, criterion.confidence);
  return fmt::format("{:.6g}% confidence", 100 * least);
}

void add_late_shares(const Evidence& evidence, std::uint64_t point, double error_share,
                     Answer& answer) {
  const std::vector<std::uint64_t> late = late_runs(evidence.request, evidence.history, point);
  const std::uint64_t runs = evidence.history.candidates()[point].runs;
  for (std::size_t k = 0; k < late.size(); ++k) {
    const Requirement& criterion = evidence.request.criteria[k];
    const double error = (1 - criterion.confidence) * error_share;
    answer.statistics.push_back({point,
                                 criterion.metric,
                                 "late_share",
                                 late.size() > 1 ? fmt::format("criterion {}", k + 1) : "",
                                 {static_cast<double>(late[k]) / static_cast<double>(runs), 0,
                                  stats::greatest_probability(late[k], runs, error)}});
  }
}

void note_bounded_runs(const Evidence& evidence, std::uint64_t point, Answer& answer) {
  const std::vector<Requirement>& criteria = evidence.request.criteria;
  const std::uint64_t runs = evidence.history.candidates()[point].runs;
  std::uint64_t bounded = 0;
  for (std::uint64_t run = 0; run < runs; ++run) {
    bool open = false;
    for (std::size_t k = 0; k < criteria.size(); ++k) {
      const stats::Observation seen = evidence.history.at(point, run, k);
      open = open || (seen.lower_bound && !(seen.value >= criteria[k].below));
    }
    bounded += open ? 1 : 0;
  }
  if (bounded == 0) return;
  answer.notes.push_back(fmt::format(
      "At point {}, {} of {} count as missing the limit because they were stopped below it, left "
      "people out or have no value. A higher run.max_time may change the answer.",
      point, readable_count(bounded), counted(runs, "run")));
}

}  // namespace throng::search
