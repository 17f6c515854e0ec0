#include "cli/result_options.h"

#include <fmt/core.h>

#include <iostream>

#include "analysis/text_table.h"
#include "base/input_error.h"

namespace throng::cli {

std::vector<Option> result_options(const std::vector<Option>& others) {
  std::vector<Option> options{{"format", "FORM", "table (the default), csv or json"},
                              {"metric", "NAME", "only this metric; repeatable", true},
                              {"point", "P", "only this point; repeatable", true},
                              {"all", "", "list every point in a table, however many"}};
  options.insert(options.end(), others.begin(), others.end());
  return options;
}

std::optional<analysis::TidyFormat> tidy_format(const Arguments& arguments) {
  const std::string format = arguments.choice("format", {"table", "csv", "json"});
  if (format == "table") return std::nullopt;
  return format == "csv" ? analysis::TidyFormat::csv : analysis::TidyFormat::json;
}

analysis::Selection selection_of(const Arguments& arguments, const ResultFile& file) {
  refuse_together(arguments, "all", "point");
  analysis::Selection selection;
  for (const std::string& name : arguments.texts("metric")) {
    selection.metrics.push_back(analysis::find_metric(file, name));
  }
  for (const std::string& word : arguments.texts("point")) {
    selection.points.push_back({parse_point("--point", word, file), 1});
  }
  if (arguments.has("all")) selection.points = selection.points_of(file);
  return selection;
}

std::uint64_t parse_point(std::string_view option, std::string_view word, const ResultFile& file) {
  const auto last = static_cast<std::int64_t>(file.point_count()) - 1;
  return static_cast<std::uint64_t>(parse_integer(option, word, 0, last));
}

void refuse_together(const Arguments& arguments, std::string_view first, std::string_view second) {
  if (arguments.has(first) && arguments.has(second)) {
    throw InputError(fmt::format("--{}", first), fmt::format("does not go with --{}", second),
                     "Leave one of them out.");
  }
}

void conclude(const std::vector<std::string>& warnings) {
  std::cout.flush();
  for (const std::string& warning : warnings) warn(analysis::printable(warning));
}

}  // namespace throng::cli
