#include "points/search_table.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "points/fixed_values.h"
#include "points/observed.h"
#include "points/search_sizes.h"
#include "settings/choices.h"
#include "values/words.h"

namespace throng {

template <>
struct WordsOf<SearchMethod> {
  using enum SearchMethod;
  static constexpr Word<SearchMethod> words[]{{"threshold", threshold},
                                              {"optimize", optimize},
                                              {"calibrate", calibrate},
                                              {"rare-event", rare_event}};
};

namespace {

using SearchValues = FixedValues<Table::search>;

/// A rarer failure would take tens of millions of runs to rule out.
constexpr double least_failing_share = 1e-5;
constexpr std::size_t most_search_factors = 50;

void refuse_other_plans(const Document& document, const SearchValues& values) {
  const auto refuse_if = [&](bool present, const char* what, const char* remedy) {
    if (present)
      throw values.fault("method", fmt::format("a search cannot go with {}", what), remedy);
  };
  refuse_if(!document.sweep.empty(), "[sweep]",
            "Run the search once for each value, with --set and an output of its own.");
  refuse_if(!document.variants.empty(), "[variants]",
            "Run the search once for each variant, or make what differs one of its factors.");
  refuse_if(!document.factors.empty() ||
                FixedValues<Table::design>(document, nullptr).first_entry() != nullptr,
            "[design]", "The search chooses the points. Its own table is [search.factors].");
  refuse_if(FixedValues<Table::precision>(document, nullptr).first_entry() != nullptr,
            "run.precision", "Remove that. The search decides how many runs a point gets.");
}

void refuse_keys_of_other_methods(const SearchValues& values, SearchMethod method) {
  const auto only_for = [&](Setting<Table::search> setting, const char* methods) {
    if (values.given(setting) == nullptr || index_in(methods, name_of(method)) >= 0) return;
    throw values.fault(setting, fmt::format("has no meaning for the method {}", name_of(method)),
                       fmt::format("Remove it. It is for {}.", alternatives(split(methods, '|'))));
  };
  only_for("vary", "threshold");
  only_for("values", "threshold");
  only_for("want", "threshold");
  only_for("minimize", "optimize");
  only_for("factors", "optimize|calibrate");
  only_for("observed", "calibrate");
  only_for("above", "rare-event");
  only_for("relative_error", "rare-event");
}

Dimension varied_dimension(const SearchValues& values, std::vector<std::string>& warnings) {
  const Value& vary = values.get("vary");
  const std::optional<Key> key = find_key(vary.text);
  if (!key) throw unknown_key(vary.text, vary.source());
  check_may_vary(*key, vary.source());
  return sweep_dimension(*key, values.get("values"), warnings);
}

/// Sorted by key, as the stored settings have them.
std::vector<Dimension> factor_dimensions(const SearchValues& values) {
  const Value& table = values.get("factors");
  std::vector<Dimension> factors;
  if (table.is(Value::Kind::table)) {
    for (auto& [key, value] : varied_entries(table, "")) {
      factors.push_back(factor_dimension(key, std::move(value)));
    }
  }
  if (factors.empty() || factors.size() > most_search_factors) {
    throw values.fault(
        "factors", fmt::format("a search takes 1 to {}", most_search_factors),
        R"(Write [search.factors] with "model.k_s" = { uniform = [1, 5] } or the like.)");
  }
  std::sort(factors.begin(), factors.end(),
            [](const Dimension& a, const Dimension& b) { return a.key.text() < b.key.text(); });
  return factors;
}

SearchFactor searched_factor(const Dimension& dimension, const Document& document, Units units) {
  for (const auto& [key, value] : document.base) {
    if (value.line != command_line || key != dimension.key) continue;
    throw InputError(key.text(), "the search varies it, so this value would have no effect",
                     "Change the [search] table, or set the value in a study without one.",
                     value.source());
  }
  SearchFactor factor{dimension.key.text(), dimension.described(units).units};
  for (const Value& option : dimension.options) {
    factor.options.push_back(to_text(scalar_of(option, true)));
  }
  factor.prior = dimension.distribution.value_or(Distribution{});
  factor.levels = dimension.levels;
  return factor;
}

std::vector<SearchObjective> read_objectives(const SearchValues& values,
                                             const std::vector<SearchFactor>& factors) {
  const Value& given = values.get("minimize");
  const std::vector<Value> names = given.is(Value::Kind::list) ? given.items : std::vector{given};
  const auto is_name = [](const Value& name) { return name.is(Value::Kind::text); };
  if (names.empty() || names.size() > 2 || !std::all_of(names.begin(), names.end(), is_name)) {
    throw values.fault("minimize", "takes one or two names",
                       R"(Write, for example, minimize = ["evacuation_time"].)");
  }
  std::vector<SearchObjective> objectives;
  for (const Value& name : names) {
    constexpr std::string_view prefix = "max:";
    const bool maximised = name.text.starts_with(prefix);
    SearchObjective objective{name.text.substr(maximised ? prefix.size() : 0), maximised};
    for (std::size_t i = 0; i < factors.size(); ++i) {
      if (factors[i].key == objective.name) objective.factor = i;
    }
    if (objective.factor && !factors[*objective.factor].options.empty()) {
      throw values.fault("minimize", objective.name + " is no number", "Name a result instead.");
    }
    if (!objectives.empty() && objectives.front().name == objective.name) {
      throw values.fault("minimize", objective.name + " is listed twice", "List it once.");
    }
    objectives.push_back(std::move(objective));
  }
  return objectives;
}

void require_showable_quantiles(const SearchValues& values, const SearchRequest& request) {
  if (strictest_share(request) >= 0.999 * least_failing_share) return;
  throw values.fault("method", "analysis.require asks for a quantile that plain runs cannot show",
                     fmt::format("Keep it at most {}.", 1 - least_failing_share));
}

void require_budget(const SearchValues& values, double least) {
  if (values.get("budget").number >= std::round(least)) return;
  throw values.fault("budget", "is too small for an answer that can be trusted",
                     fmt::format("Give at least {:.0f} runs.", least));
}

void read_threshold(const SearchValues& values, SearchRequest& request,
                    std::vector<std::string>& warnings) {
  if (request.criteria.empty()) {
    throw values.fault("method", "a threshold needs a requirement to meet",
                       R"(Add [analysis] with require = { metric = "evacuation_time", )"
                       "quantile = 0.95, below = 90 }.");
  }
  if (request.budget > 0) require_budget(values, static_cast<double>(probe_runs(request)));
  if (request.budget > 0 && request.budget < probe_runs(request) + confirming_runs(request)) {
    warnings.push_back(
        fmt::format("search.budget: the confirmation alone takes {} runs, so the search will "
                    "stop without an answer",
                    confirming_runs(request)));
  }
  request.wants_smallest = values.get("want").text == "smallest";
  std::vector<double>& levels = request.factors.front().levels;
  std::sort(levels.begin(), levels.end());
  if (const auto twice = std::adjacent_find(levels.begin(), levels.end()); twice != levels.end()) {
    throw values.fault("values", number_text(*twice) + " is listed twice", "List it once.");
  }
  if (request.wants_smallest) std::reverse(levels.begin(), levels.end());
}

void require_ordered_priors(const std::vector<Dimension>& factors) {
  for (const Dimension& factor : factors) {
    const Distribution& prior = factor.distribution.value();
    if (prior.family != Distribution::Family::choice && prior.lowest() < prior.highest()) continue;
    throw InputError(factor.key.text(), "calibrate needs a range of numbers as a prior",
                     "Use uniform, integers or the like. For a choice, calibrate each option as a "
                     "study of its own.",
                     factor.given.source());
  }
}

}  // namespace

std::string_view name_of(SearchMethod method) {
  for (const auto& [word, meaning] : WordsOf<SearchMethod>::words) {
    if (meaning == method) return word;
  }
  return {};
}

std::optional<SearchRequest> read_search(Document& document, const StudyOutline& outline,
                                         Units units, StudyFiles& files) {
  const SearchValues values(document, nullptr);
  if (values.first_entry() == nullptr) return std::nullopt;
  using enum SearchMethod;
  SearchRequest request{.method = enum_named<SearchMethod>(values.get("method").text),
                        .master_seed = outline.master_seed,
                        .budget = values.given("budget") != nullptr ? values.whole("budget") : 0};
  const SearchMethod method = request.method;
  refuse_other_plans(document, values);
  refuse_keys_of_other_methods(values, method);
  if (method == threshold) document.factors = {varied_dimension(values, document.warnings)};
  if (method == optimize || method == calibrate) document.factors = factor_dimensions(values);
  for (const Dimension& factor : document.factors) {
    request.factors.push_back(searched_factor(factor, document, units));
  }
  if (method == threshold || method == optimize) {
    request.criteria = outline.analysis.requirements;
    require_showable_quantiles(values, request);
  } else if (!outline.analysis.requirements.empty()) {
    document.warnings.push_back(
        fmt::format("analysis.require: has no effect on the method {}", name_of(method)));
  }
  if (!outline.analysis.pareto.empty()) {
    document.warnings.emplace_back("analysis.pareto: has no effect on a search");
  }
  if (method != calibrate && outline.seeds > 1) {
    document.warnings.emplace_back(
        "run.seeds: has no effect, since the search decides how many runs a point gets");
  }

  if (method == threshold) {
    read_threshold(values, request, document.warnings);
  } else if (method == optimize) {
    request.objectives = read_objectives(values, request.factors);
    require_budget(values,
                   request.criteria.empty() ? 200 : std::max(500.0, 25 / strictest_share(request)));
  } else if (method == calibrate) {
    require_ordered_priors(document.factors);
    request.observed = read_observed(values.get("observed"), files);
    request.repeats = outline.seeds;
    require_budget(values, 500.0 * static_cast<double>(request.repeats));
  } else {
    if (request.budget != 0) require_budget(values, least_rare_event_runs);
    request.above = values.get("above").number;
    const Value* error = values.given("relative_error");
    request.relative_error = error != nullptr ? error->number : 0.1;
  }
  return request;
}

std::vector<Candidate> trial_points(const SearchRequest& request) {
  const std::vector<SearchFactor>& factors = request.factors;
  std::vector<Candidate> points;
  if (factors.empty()) return {Candidate{}};
  if (request.method == SearchMethod::threshold) {
    for (const double level : factors.front().levels) points.push_back({.levels = {level}});
    if (request.wants_smallest) std::reverse(points.begin(), points.end());
    return points;
  }
  // Every option comes up several times, since each may bring exits of its own.
  std::uint64_t samples = 64;
  for (const SearchFactor& factor : factors) {
    samples = std::max<std::uint64_t>(samples, 4 * factor.options.size());
  }
  const Design sample({.method = DesignMethod::lhs,
                       .factors = static_cast<int>(factors.size()),
                       .samples = samples,
                       .seed = request.master_seed});
  for (std::uint64_t row = 0; row < samples; ++row) {
    std::vector<double> levels(factors.size());
    sample.coordinates(row, levels);
    for (std::size_t i = 0; i < levels.size(); ++i)
      levels[i] = factors[i].prior.quantile(levels[i]);
    points.push_back({.levels = std::move(levels)});
  }
  return points;
}

bool continues(const SearchRequest& earlier, const SearchRequest& later) {
  SearchRequest raised = earlier;
  if (earlier.budget != 0 && (later.budget == 0 || later.budget > earlier.budget)) {
    raised.budget = later.budget;
  }
  raised.relative_error = std::min(earlier.relative_error, later.relative_error);
  return raised == later;
}

}  // namespace throng
