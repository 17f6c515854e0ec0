#pragma once

#include "outputs/record.h"

// The scalar results, in the order in which `metrics` writes them.
namespace throng {

/// What every run gives.
std::vector<OutputSpec> declare_totals();
std::vector<OutputSpec> declare_line(const std::string& name);
std::vector<OutputSpec> declare_area(const std::string& name);

}  // namespace throng
