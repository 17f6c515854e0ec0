#include "points/outline.h"

#include <fmt/core.h>

#include <algorithm>
#include <bit>

#include "outputs/declarations.h"
#include "points/design_table.h"
#include "points/fixed_values.h"
#include "settings/choices.h"
#include "settings/limits.h"
#include "values/words.h"

namespace throng {

template <>
struct WordsOf<DesignMethod> {
  using enum DesignMethod;
  static constexpr Word<DesignMethod> words[]{
      {"sobol", sobol}, {"morris", morris}, {"lhs", lhs}, {"random", random}, {"table", table}};
};

namespace {

std::optional<PrecisionRequest> read_precision(const FixedValues<Table::run>& run,
                                               const FixedValues<Table::precision>& values) {
  if (values.first_entry() == nullptr) {
    if (run.given("min_seeds") == nullptr) return std::nullopt;
    throw run.fault("min_seeds", "has no meaning without run.precision",
                    "Add precision = { metric = \"evacuation_time\", tolerance = 1.0 }.");
  }
  PrecisionRequest request{values.get("metric").text};
  stats::StoppingRule& rule = request.rule;
  if (const Value* quantile = values.given("quantile")) rule.quantile = quantile->number;
  rule.tolerance = values.get("tolerance").number;
  rule.relative = values.get("relative").number != 0;
  rule.confidence = values.get("confidence").number;
  rule.share = censoring_of(request.metric) == Censoring::share;
  rule.min_seeds = run.whole("min_seeds");
  rule.max_seeds = run.whole("seeds");
  if (rule.max_seeds < rule.min_seeds) {
    throw run.fault("seeds",
                    fmt::format("with a precision, {} is the most runs at a point, but "
                                "run.min_seeds is {}",
                                rule.max_seeds, rule.min_seeds),
                    "Raise seeds, or lower min_seeds.");
  }
  return request;
}

AnalysisRequest read_analysis(const Document& document, const Defaults& defaults) {
  const FixedValues<Table::analysis> analysis(document, &defaults);
  AnalysisRequest request;
  if (const Value* pareto = analysis.given("pareto")) {
    for (const Value& metric : pareto->items) request.pareto.push_back(metric.text);
    if (request.pareto.size() < 2) {
      throw analysis.fault("pareto", "needs at least two metrics",
                           R"(List them, as in ["evacuation_time", "moves_per_person"].)");
    }
  }
  for (std::string& name : declared_names(document, table_spec(Table::require))) {
    const FixedValues<Table::require> require(document, &defaults, std::move(name));
    if (require.first_entry() == nullptr) continue;
    request.requirements.push_back({require.get("metric").text, require.get("quantile").number,
                                    require.get("below").number, require.get("confidence").number});
  }
  return request;
}

/// A plain sweep may have a [design] that says only what becomes of invalid points.
bool asks_for_design(const FixedValues<Table::design>& values) {
  if (values.given("invalid") == nullptr && values.given("shared_seeds") == nullptr) {
    return values.first_entry() != nullptr;
  }
  return values.given("method") != nullptr || values.given("samples") != nullptr ||
         values.given("file") != nullptr || values.given("levels") != nullptr ||
         values.given("second_order") != nullptr;
}

ReportRequest read_report(const FixedValues<Table::report>& values) {
  const auto text = [&](Setting<Table::report> setting) {
    const Value* value = values.given(setting);
    return value == nullptr ? "" : value->text;
  };
  const auto names = [&](Setting<Table::report> setting) {
    std::vector<std::string> list;
    if (const Value* value = values.given(setting)) {
      for (const Value& name : value->items) list.push_back(name.text);
    }
    return list;
  };
  return {text("project"), text("author"),   text("revision"),
          text("notes"),   names("metrics"), names("leanest")};
}

void check_keys_suit_method(const FixedValues<Table::design>& values, DesignMethod method) {
  const auto only_for = [&](Setting<Table::design> setting, bool suits, const char* methods) {
    const Value* value = values.given(setting);
    if (suits || value == nullptr || (value->is(Value::Kind::boolean) && value->number == 0))
      return;
    throw values.fault(setting, fmt::format("has no meaning for the method {}", name_of(method)),
                       fmt::format("Remove it. It is for {}.", methods));
  };
  only_for("second_order", method == DesignMethod::sobol, "sobol");
  only_for("levels", method == DesignMethod::morris, "morris");
  only_for("file", method == DesignMethod::table, "table");
  only_for("samples", method != DesignMethod::table, "the other methods");
}

void read_table_factors(Document& document, const FixedValues<Table::design>& values,
                        StudyFiles& files) {
  if (!document.factors.empty()) {
    throw InputError("design.factors", "a table's columns are its factors",
                     "Remove [design.factors].", document.factors.front().given.source());
  }
  const Value& path = values.get("file");
  document.factors =
      read_design_table(files.load(path, limits::table_bytes, "design.file"), path, document);
  std::erase_if(document.factors, [&](const Dimension& column) {
    return std::any_of(document.base.begin(), document.base.end(), [&](const Assignment& entry) {
      return entry.value.line == command_line && entry.key == column.key;
    });
  });
  if (!document.factors.empty()) files.replace(path.text, design_table_text(document.factors));
}

}  // namespace

Units read_units(const Document& document) {
  const FixedValues<Table::top> top(document, nullptr);
  if (top.given("units") == nullptr) {
    throw top.fault("units", "is missing",
                    R"(Begin the file with units = "grid" (cells and steps) or units = "metric" )"
                    "(metres and seconds).");
  }
  return top.get("units").text == "grid" ? Units::grid : Units::metric;
}

StudyOutline read_outline(const Document& document, const Defaults& defaults) {
  const FixedValues<Table::run> run(document, &defaults);
  const FixedValues<Table::design> design(document, &defaults);
  return {.title = FixedValues<Table::top>(document, &defaults).get("title").text,
          .seeds = run.whole("seeds"),
          .master_seed = run.whole("master_seed"),
          .run_group_limit = FixedValues<Table::record>(document, &defaults).whole("run_groups"),
          .shared_seeds = design.get("shared_seeds").number != 0,
          .skips_invalid = design.get("invalid").text == "skip",
          .analysis = read_analysis(document, defaults),
          .report = read_report({document, &defaults}),
          .precision = read_precision(run, {document, &defaults})};
}

std::optional<Design> read_design(Document& document, const Defaults& defaults,
                                  std::uint64_t master_seed, StudyFiles& files) {
  const FixedValues<Table::design> values(document, &defaults);
  if (!asks_for_design(values) && document.factors.empty()) {
    if (const Value* shared = values.given("shared_seeds");
        shared != nullptr && shared->number == 0) {
      document.warnings.emplace_back(
          "design.shared_seeds: has no effect, since the points of a sweep always share their "
          "seeds");
    }
    return std::nullopt;
  }
  constexpr WordSetting<Table::design, DesignMethod> method("method");
  DesignSpec spec{.method = enum_named<DesignMethod>(values.get(method).text),
                  .second_order = values.get("second_order").number != 0,
                  .levels = static_cast<int>(values.whole("levels")),
                  .seed = master_seed};
  check_keys_suit_method(values, spec.method);
  if (spec.levels % 2 != 0) {
    throw values.fault("levels", "must be even", "A Morris step spans half the levels. Try 4.");
  }
  const bool listed = spec.method == DesignMethod::table;
  if (listed) read_table_factors(document, values, files);
  if (document.factors.empty()) {
    throw values.fault(
        "method", "the design has no factor that varies",
        R"(Add [design.factors] with "model.k_s" = { uniform = [1, 5] } or the like.)");
  }
  spec.factors = static_cast<int>(document.factors.size());
  spec.samples = listed ? document.factors.front().levels.size() : values.whole("samples");
  if (spec.method == DesignMethod::sobol && !std::has_single_bit(spec.samples)) {
    document.warnings.push_back(fmt::format(
        "design.samples: a Sobol sequence is balanced only at powers of two, such as {}",
        std::bit_ceil(spec.samples)));
  }
  const bool gives_indices =
      spec.method == DesignMethod::sobol || spec.method == DesignMethod::morris;
  if (gives_indices && values.get("shared_seeds").number != 0) {
    document.warnings.emplace_back(
        "design.shared_seeds: the indices hold for these seeds alone, and their confidence "
        "intervals take no account of that; remove it, or take many seeds");
  }
  return Design(spec);
}

}  // namespace throng
