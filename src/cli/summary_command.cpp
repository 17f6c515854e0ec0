#include <iostream>

#include "analysis/audit_output.h"
#include "analysis/curves.h"
#include "analysis/summary.h"
#include "analysis/summary_output.h"
#include "analysis/warnings.h"
#include "api/extension.h"
#include "base/input_error.h"
#include "cli/commands.h"
#include "cli/result_options.h"

namespace throng::cli {
namespace {

std::string curves_as_json(const ResultFile& file, const analysis::Selection& selection) {
  const std::vector<analysis::Metric> metrics = selection.metrics_or(analysis::all_metrics(file));
  std::vector<std::string> items;
  const auto add = [&items](const std::vector<analysis::Curve>& curves) {
    for (const analysis::Curve& curve : curves) items.push_back(analysis::to_json(curve));
  };
  if (selection.pooled) {
    for (const analysis::PointRange design : analysis::design_ranges(file.experiment())) {
      add(analysis::design_curves(file, design, metrics));
    }
    return analysis::json_array(items);
  }
  for (const analysis::PointRange points : selection.points_of(file)) {
    for (std::uint64_t point = points.first; point < points.end(); ++point) {
      add(analysis::point_curves(file, point, metrics));
    }
  }
  return analysis::json_array(items);
}

void check_summary_options(const Arguments& arguments) {
  for (const char* other : {"point", "all", "runs"}) refuse_together(arguments, "pooled", other);
  if (arguments.has("runs") && arguments.text_or("format", "csv") != "csv") {
    throw InputError("--runs", "writes CSV only", "Leave --format out.");
  }
  if (arguments.has("curves") && tidy_format(arguments) != analysis::TidyFormat::json) {
    throw InputError("--curves", "writes JSON only", "Add --format json.");
  }
}

int perform_summary(const Arguments& arguments) {
  check_summary_options(arguments);
  const std::optional<analysis::TidyFormat> format = tidy_format(arguments);
  const api::Results results(arguments.text("FILE"));
  const ResultFile& file = api::Extension::file(results);
  analysis::Selection selection = selection_of(arguments, file);
  selection.pooled = arguments.has("pooled");
  if (selection.pooled && file.experiment().design() == nullptr) {
    throw InputError("--pooled", "the study has no [design]", "Leave --pooled out.");
  }

  const std::vector<std::string> warnings = analysis::file_warnings(file);
  if (arguments.has("runs")) {
    analysis::write_runs(std::cout, file, selection);
  } else if (format) {
    analysis::TidyWriter writer(std::cout, *format, file);
    analysis::write_summary_rows(writer, file, selection);
    writer.member("curves", arguments.has("curves") ? curves_as_json(file, selection) : "[]");
    writer.finish(warnings);
  } else {
    analysis::write_summary_tables(std::cout, file, selection);
    analysis::write_audit(std::cout, file);
  }
  conclude(warnings);
  return exit_done;
}

}  // namespace

Command summary_command() {
  return {"summary",
          "statistics for each parameter point",
          {{"FILE"}},
          result_options({{"pooled", "", "each design as a whole, instead of its points"},
                          {"runs", "", "export one CSV row for each run"},
                          {"curves", "", "add the numbers behind charts to the JSON"}}),
          "A table shows the metrics that the study is about, and of more than 100 points the\n"
          "extremes. CSV and JSON hold everything. A note says why a value is only a bound.\n\n"
          "Examples:\n"
          "  throng summary room.h5\n"
          "  throng summary room.h5 --point 3\n"
          "  throng summary room.h5 --runs > runs.csv",
          perform_summary};
}

}  // namespace throng::cli
