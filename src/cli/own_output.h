#pragma once

#include <filesystem>
#include <string_view>

#include "cli/command.h"

// Pictures, pages and trajectories are made again and again, so each carries the mark of the
// command that wrote it. That command replaces its own files freely, and no others.
namespace throng::cli {

Option overwrite_option();

/// Throws InputError if `output` cannot be written, is the result file itself, or exists without
/// `mark` and --overwrite is not given.
void require_replaceable(const std::filesystem::path& output, std::string_view mark,
                         const Arguments& arguments);

}  // namespace throng::cli
