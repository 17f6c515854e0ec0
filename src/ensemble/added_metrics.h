#pragma once

#include <filesystem>

#include "base/cancellation.h"
#include "results/added_columns.h"
#include "results/result_file.h"

// Metrics that users add to a finished result, and what becomes of them when it grows.
namespace throng {

/// Replaces the result by a copy that has the column. Throws InputError, with nothing changed,
/// unless the result is complete and idle, and the name is free or may be overwritten.
void add_to_result(const std::filesystem::path& result, const AddedColumn& column, bool overwrite,
                   const CancellationCheck& check_cancelled);

/// Gives the draft of a later result the added metrics of the earlier one. Runs that are new, or
/// were made again, have NaN.
void carry_added_metrics(const ResultFile& earlier, const std::filesystem::path& draft,
                         const CancellationCheck& check_cancelled);

}  // namespace throng
