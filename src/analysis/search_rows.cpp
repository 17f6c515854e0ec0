#include <cmath>

#include "analysis/metric.h"
#include "analysis/search_answer.h"
#include "search/criteria.h"
#include "stats/sample.h"

namespace throng::analysis {
namespace {

/// `convert` takes an index.
template <class Convert>
std::string json_each(std::size_t count, Convert convert) {
  std::vector<std::string> items;
  for (std::size_t index = 0; index < count; ++index) items.push_back(convert(index));
  return json_array(items);
}

template <class Number>
std::string json_numbers(const std::vector<Number>& numbers) {
  return json_each(numbers.size(),
                   [&](std::size_t i) { return json_number(static_cast<double>(numbers[i])); });
}

JsonMembers interval_members(const stats::Estimate& estimate) {
  return {{"value", json_number(estimate.value)},
          {"low", json_number(estimate.low)},
          {"high", json_number(estimate.high)}};
}

class SearchJson {
 public:
  SearchJson(const ResultFile& file, const SearchOutcome& outcome)
      : file_(file),
        request_(*file.experiment().search()),
        history_(outcome.history),
        answer_(outcome.answer) {}

  [[nodiscard]] std::string text() const {
    JsonMembers members{{"method", json_text(name_of(request_.method))},
                        {"finished", json_value(file_.complete())},
                        {"answered", json_value(answer_.answered)},
                        {"sentence", json_text(answer_.sentence)},
                        {"notes", json_each(answer_.notes.size(),
                                            [&](auto i) { return json_text(answer_.notes[i]); })},
                        {"runs", std::to_string(file_.run_count())},
                        {"budget", request_.budget > 0 ? std::to_string(request_.budget) : "null"},
                        {"generations", std::to_string(history_.generations())},
                        {"points", json_numbers(answer_.points)}};
    const auto add_list = [&](const char* name, std::size_t count,
                              std::string (SearchJson::*item)(std::size_t) const) {
      members.emplace_back(name, json_each(count, [&](std::size_t i) { return (this->*item)(i); }));
    };
    add_list("factors", request_.factors.size(), &SearchJson::factor);
    add_list("criteria", request_.criteria.size(), &SearchJson::criterion);
    if (request_.method == SearchMethod::threshold) {
      members.emplace_back("threshold",
                           answer_.answered ? threshold(answer_.points.front()) : "null");
    } else if (request_.method == SearchMethod::optimize) {
      add_list("objectives", request_.objectives.size(), &SearchJson::objective);
      add_list("best", answer_.winners.size(), &SearchJson::winner);
    } else if (request_.method == SearchMethod::calibrate) {
      add_list("posterior", answer_.posteriors.size(), &SearchJson::posterior);
      add_list("fit", answer_.fit.size(), &SearchJson::fit);
    } else {
      members.emplace_back("above", json_number(request_.above));
      members.emplace_back("probability", answer_.answered ? probability() : "null");
    }
    add_list("candidates", history_.candidates().size(), &SearchJson::candidate);
    return json_object(members);
  }

 private:
  [[nodiscard]] std::string values(std::uint64_t point) const {
    const std::vector<Scalar> all = file_.experiment().requested(point);
    return json_each(all.size(), [&](std::size_t i) { return json_value(all[i]); });
  }

  [[nodiscard]] std::string factor(std::size_t i) const {
    const VariedKey& key = file_.experiment().varied()[i];
    return json_object({{"key", json_text(key.key)},
                        {"units", json_text(key.units)},
                        {"long_name", json_text(key.long_name)}});
  }

  [[nodiscard]] std::string criterion(std::size_t k) const {
    const Requirement& one = request_.criteria[k];
    return json_object({{"metric", json_text(one.metric)},
                        {"units", json_text(history_.units(k))},
                        {"quantile", json_number(one.quantile)},
                        {"below", json_number(one.below)},
                        {"confidence", json_number(one.confidence)}});
  }

  [[nodiscard]] std::string threshold(std::uint64_t point) const {
    return json_object({{"value", json_value(file_.experiment().requested(point).front())},
                        {"effective", json_value(file_.effective(point).front())},
                        {"point", std::to_string(point)},
                        {"runs", std::to_string(history_.candidates()[point].runs)},
                        {"late", json_numbers(search::late_runs(request_, history_, point))}});
  }

  [[nodiscard]] std::string probability() const {
    return json_object(interval_members(answer_.statistics.front().estimate));
  }

  [[nodiscard]] std::string objective(std::size_t k) const {
    const SearchObjective& one = request_.objectives[k];
    return json_object({{"name", json_text(one.name)},
                        {"units", json_text(history_.units(request_.criteria.size() + k))},
                        {"maximised", json_value(one.maximised)}});
  }

  [[nodiscard]] std::string winner(std::size_t i) const {
    const search::Winner& one = answer_.winners[i];
    const auto mean = [&](std::size_t k) {
      JsonMembers members = interval_members(one.means[k]);
      members.emplace_back("lower_bound", json_value(one.means[k].lower_bound));
      if (one.means[k].partial) members.emplace_back("partial", "true");
      return json_object(members);
    };
    return json_object({{"point", std::to_string(one.point)},
                        {"values", values(one.point)},
                        {"means", json_each(one.means.size(), mean)}});
  }

  [[nodiscard]] std::string posterior(std::size_t i) const {
    const search::Posterior& one = answer_.posteriors[i];
    return json_object({{"key", json_text(request_.factors[i].key)},
                        {"median", json_number(one.median.value)},
                        {"low", json_number(one.median.low)},
                        {"high", json_number(one.median.high)},
                        {"prior_low", json_number(one.prior.low)},
                        {"prior_high", json_number(one.prior.high)},
                        {"spread", json_number(one.spread)},
                        {"determined", json_value(one.determined)},
                        {"samples", json_numbers(one.samples)}});
  }

  [[nodiscard]] std::string fit(std::size_t k) const {
    const Datum& datum = request_.observed[k];
    return json_object({{"metric", json_text(datum.name)},
                        {"units", json_text(history_.units(k))},
                        {"time", json_number(datum.time.value_or(stats::not_a_number))},
                        {"observed", json_number(datum.value)},
                        {"sd", json_number(datum.sd)},
                        {"median", json_number(answer_.fit[k].value)},
                        {"low", json_number(answer_.fit[k].low)},
                        {"high", json_number(answer_.fit[k].high)}});
  }

  [[nodiscard]] std::string candidate(std::size_t point) const {
    const Candidate& one = history_.candidates()[point];
    std::vector<stats::Moments> moments(history_.width());
    std::uint64_t bounded = 0;
    for (std::uint64_t run = 0; run < one.runs; ++run) {
      bool any = false;
      for (std::size_t k = 0; k < moments.size(); ++k) {
        const stats::Observation seen = history_.at(point, run, k);
        if (!std::isnan(seen.value)) moments[k].add(seen);
        any = any || seen.lower_bound;
      }
      bounded += any ? 1 : 0;
    }
    const auto mean = [&](std::size_t k) {
      const auto factor = request_.objectives[k].factor;
      return json_number(factor ? one.levels[*factor]
                                : moments[request_.criteria.size() + k].mean());
    };
    const std::string* reason = file_.why_skipped(point);
    return "\n" + json_object({{"point", std::to_string(point)},
                               {"generation", std::to_string(one.generation)},
                               {"phase", json_text(one.phase)},
                               {"runs", std::to_string(one.runs)},
                               {"values", values(point)},
                               {"invalid", reason != nullptr ? json_text(*reason) : "null"},
                               {"bounded", std::to_string(bounded)},
                               {"late", json_numbers(search::late_runs(request_, history_, point))},
                               {"means", json_each(request_.objectives.size(), mean)}});
  }

  const ResultFile& file_;
  const SearchRequest& request_;
  const search::History& history_;
  const search::Answer& answer_;
};

}  // namespace

void write_search_rows(TidyWriter& writer, const ResultFile& file, const SearchOutcome& outcome) {
  const search::Answer& answer = outcome.answer;
  const std::uint64_t usual_point = answer.points.empty() ? 0 : answer.points.front();
  if (!answer.answered) {
    writer.at_design(usual_point);
    writer.withhold(main_metric(file).name, answer.sentence);
  }
  for (const search::Statistic& row : answer.statistics) {
    if (row.point) {
      writer.at_point(*row.point);
    } else {
      writer.at_design(usual_point);
    }
    if (row.word.empty()) {
      writer.row(row.metric, row.name, row.estimate, row.factor);
    } else {
      writer.row(row.metric, row.name, row.word, row.factor);
    }
  }
  writer.member("search", SearchJson(file, outcome).text());
}

}  // namespace throng::analysis
