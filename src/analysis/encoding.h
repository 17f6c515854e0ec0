#pragma once

#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "points/experiment.h"

// Values as fields of CSV, and as JSON.
namespace throng::analysis {

/// Text that a spreadsheet would take for a formula gets an apostrophe in front.
std::string csv_text(std::string_view text);
/// The shortest text that reads back as the same number; nothing for NaN.
std::string csv_number(double number);
std::string csv_value(const Scalar& value);

std::string json_text(std::string_view text);
/// Null for what is not finite.
std::string json_number(double number);
std::string json_value(const Scalar& value);
/// "[a, b]", of items that are JSON already.
std::string json_array(const std::vector<std::string>& items);

/// Names, and values that are JSON already.
using JsonMembers = std::vector<std::pair<std::string_view, std::string>>;
std::string json_object(const JsonMembers& members);

}  // namespace throng::analysis
