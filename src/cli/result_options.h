#pragma once

#include <cstdint>
#include <optional>
#include <string_view>

#include "analysis/summary_output.h"
#include "analysis/tidy_writer.h"
#include "cli/command.h"
#include "results/result_file.h"

// The options that `summary` and `analyze` share.
namespace throng::cli {

/// --format, --metric, --point and --all, followed by `others`.
std::vector<Option> result_options(const std::vector<Option>& others);

/// None for a table.
std::optional<analysis::TidyFormat> tidy_format(const Arguments& arguments);
analysis::Selection selection_of(const Arguments& arguments, const ResultFile& file);
std::uint64_t parse_point(std::string_view option, std::string_view word, const ResultFile& file);

/// Throws InputError if both options are given.
void refuse_together(const Arguments& arguments, std::string_view first, std::string_view second);

/// Prints the warnings below the results, where they are seen.
void conclude(const std::vector<std::string>& warnings);

}  // namespace throng::cli
