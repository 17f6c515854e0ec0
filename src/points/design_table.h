#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "points/document.h"

namespace throng {

/// The columns of a CSV file as a person, a program or a spreadsheet saves it. `path` is the value
/// of design.file. The document gives the names of its tables, and takes warnings.
std::vector<Dimension> read_design_table(std::string_view text, const Value& path,
                                         Document& document);

/// Plain CSV that reads back as the same columns.
std::string design_table_text(const std::vector<Dimension>& columns);

}  // namespace throng
