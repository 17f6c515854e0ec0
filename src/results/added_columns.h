#pragma once

#include <filesystem>
#include <vector>

#include "outputs/record.h"

namespace throng {

/// A metric that no run recorded: a user computed it from the finished result.
struct AddedColumn {
  OutputSpec spec;
  std::vector<double> values;  ///< for each run of the file
};

/// Writes into a result that is still a draft. The column takes the place of one with its name.
void write_added_column(const std::filesystem::path& draft, const AddedColumn& column);

}  // namespace throng
