#include "analysis/tidy_writer.h"

#include <fmt/core.h>

#include <ostream>

#include "analysis/audit_output.h"
#include "analysis/metric.h"
#include "analysis/point_labels.h"
#include "analysis/summary.h"

namespace throng::analysis {
namespace {

std::string json_quantity(std::string_view label, std::string_view name, std::string_view units,
                          std::string_view long_name) {
  return json_object(
      {{label, json_text(name)}, {"units", json_text(units)}, {"long_name", json_text(long_name)}});
}

void describe_file(TidyWriter& writer, const ResultFile& file) {
  std::vector<std::string> varied;
  std::vector<std::string> followers;
  for (const VariedKey& key : file.experiment().varied()) {
    varied.push_back(json_quantity("key", key.key, key.units, key.long_name));
    if (key.follows) followers.push_back(json_text(key.key));
  }
  std::vector<std::string> metrics;
  for (const Metric& metric : all_metrics(file)) {
    metrics.push_back(json_quantity("name", metric.name, metric.units, metric.long_name));
  }
  writer.member("title", json_text(file.experiment().title()));
  writer.member("complete", file.complete() ? "true" : "false");
  writer.member("runs", std::to_string(file.run_count()));
  writer.member("planned_runs", std::to_string(file.planned_run_count()));
  writer.member("confidence", json_number(confidence_of(file.experiment())));
  writer.member("main_metric", json_text(main_metric(file).name));
  writer.member("varied", json_array(varied));
  writer.member("followers", json_array(followers));
  writer.member("metrics", json_array(metrics));
  writer.member("audit", audit_json(file));
}

}  // namespace

TidyWriter::TidyWriter(std::ostream& out, TidyFormat format, const ResultFile& file)
    : out_(out), format_(format), file_(file), study_(file.experiment()) {
  if (format_ == TidyFormat::json) {
    describe_file(*this, file);
    out_ << "{\n" << members_ << "\"rows\": [";
    members_.clear();
    return;
  }
  for (const std::string& name : point_header(study_)) out_ << csv_text(name) << ',';
  out_ << "metric,statistic,factor,value,low,high,bound\n";
}

void TidyWriter::at_point(std::uint64_t point) {
  place(point, study_.varied().size());
  const auto rounded = rounded_settings(file_, point);
  if (rounded.empty() || !rounded_points_.insert(point).second) return;
  for (const auto& [key, value] : rounded) row(study_.varied()[key].key, "effective", {value});
}

void TidyWriter::at_design(std::uint64_t first_point) {
  place(first_point, swept_key_count(study_));
}

void TidyWriter::place(std::uint64_t point, std::size_t keys_with_values) {
  const std::vector<Scalar> values = study_.requested(point);
  place_ = (format_ == TidyFormat::json ? "{\"point\": " : "") + std::to_string(point);
  for (std::size_t key = 0; key < values.size(); ++key) {
    const bool has_value = key < keys_with_values;
    if (format_ == TidyFormat::json) {
      place_ += fmt::format(", {}: {}", json_text(study_.varied()[key].key),
                            has_value ? json_value(values[key]) : "null");
    } else {
      place_ += ',' + (has_value ? csv_value(values[key]) : "");
    }
  }
}

void TidyWriter::row(std::string_view metric, std::string_view statistic,
                     const stats::Estimate& estimate, std::string_view factor) {
  const auto number = format_ == TidyFormat::json ? json_number : csv_number;
  write_row(metric, statistic, factor, number(estimate.value), estimate);
}

void TidyWriter::row(std::string_view metric, std::string_view statistic, std::string_view word,
                     std::string_view factor) {
  write_row(metric, statistic, factor,
            format_ == TidyFormat::json ? json_text(word) : csv_text(word), {});
}

void TidyWriter::shortfalls(std::string_view metric, const Coverage& coverage) {
  for (const auto& [text, runs] : coverage.shortfalls())
    row(metric, "reason", {static_cast<double>(runs)}, text);
  if (coverage.runs_dropping > 0)
    row(metric, "dropped_share", {coverage.dropped / coverage.people});
}

void TidyWriter::withhold(std::string_view metric, std::string_view reason) {
  if (format_ == TidyFormat::csv) {
    row(metric, "withheld", stats::Estimate{}, reason);
  } else {
    withheld_.push_back(fmt::format(R"({}, "metric": {}, "reason": {}}})", place_,
                                    json_text(metric), json_text(reason)));
  }
}

void TidyWriter::write_row(std::string_view metric, std::string_view statistic,
                           std::string_view factor, std::string_view value,
                           const stats::Estimate& estimate) {
  if (format_ == TidyFormat::csv) {
    out_ << fmt::format("{},{},{},{},{},{},{},{}\n", place_, csv_text(metric), statistic,
                        csv_text(factor), value, csv_number(estimate.low),
                        csv_number(estimate.high), estimate.lower_bound);
    return;
  }
  out_ << (has_rows_ ? ",\n" : "\n")
       << fmt::format(R"({}, "metric": {}, "statistic": "{}", "factor": {}, "value": {}, )"
                      R"("low": {}, "high": {}, "bound": {}{}}})",
                      place_, json_text(metric), statistic,
                      factor.empty() ? "null" : json_text(factor), value, json_number(estimate.low),
                      json_number(estimate.high), estimate.lower_bound,
                      estimate.partial ? R"(, "partial": true)" : "");
  has_rows_ = true;
}

void TidyWriter::member(std::string_view name, std::string_view json) {
  members_ += fmt::format("{}: {},\n", json_text(name), json);
}

void TidyWriter::finish(const std::vector<std::string>& warnings) {
  if (format_ != TidyFormat::json) return;
  if (!withheld_.empty()) member("withheld", json_array(withheld_));
  std::vector<std::string> texts;
  texts.reserve(warnings.size());
  for (const std::string& warning : warnings) texts.push_back(json_text(warning));
  out_ << "\n],\n" << members_ << "\"warnings\": " << json_array(texts) << "\n}\n";
}

}  // namespace throng::analysis
