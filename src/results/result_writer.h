#pragma once

#include <cstdint>
#include <string>

#include "ensemble/inventory.h"
#include "journal/journal_folder.h"

namespace throng {

/// Writes every run of `inventory` to the folder's result file, in order and in constant memory.
/// The file is complete if that makes `planned_runs`. It takes the old one's place in one step, so
/// no failure and no crash can damage that. The caller holds the folder's lock "files".
void write_result(const JournalFolder& folder, const Inventory& inventory,
                  std::uint64_t planned_runs, const std::string& study_text,
                  const Checkpoint& checkpoint);

}  // namespace throng
