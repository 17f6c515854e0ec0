#pragma once

#include <string>
#include <vector>

#include "results/result_file.h"

namespace throng::analysis {

/// What anyone who reads statistics of this file must know: runs that are missing or unfinished,
/// people who did not get out, and what the checks and the audit of the study found.
std::vector<std::string> file_warnings(const ResultFile& file);

}  // namespace throng::analysis
