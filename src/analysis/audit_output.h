#pragma once

#include <iosfwd>
#include <string>

#include "results/result_file.h"

// What the grid did to the plan, as the result file has it.
namespace throng::analysis {

/// The sizes that the grid changed by over 1%. Nothing if there are none.
void write_audit(std::ostream& out, const ResultFile& file);
/// Every size of every distinct grid; null for a file that keeps no audit.
std::string audit_json(const ResultFile& file);

}  // namespace throng::analysis
