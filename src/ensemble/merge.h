#pragma once

#include <string>

#include "ensemble/inventory.h"
#include "ensemble/scheduler.h"

namespace throng {

/// Writes the runs of `inventory` to the folder's result file, which is complete if `scheduler`,
/// that of the whole study, is done. It takes the old one's place in one step, so no failure and no
/// crash can damage that. The caller holds the folder's lock "files". `threads` (0: one for each
/// core) serve `sum_maps`.
void write_result(const JournalFolder& folder, const Inventory& inventory,
                  const Scheduler& scheduler, const std::string& study_text,
                  const CancellationCheck& check_cancelled, int threads = 0);

}  // namespace throng
