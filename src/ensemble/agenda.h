#pragma once

// Earlier names, for callers that have not moved yet.
#include "ensemble/merge.h"
#include "ensemble/scheduler.h"
#include "ensemble/stored_form.h"

namespace throng {

using Agenda = Scheduler;
struct WorkerContext;
using Workshop = WorkerContext;

inline bool is_same_study(const StudyInputs& earlier, const Study& study) {
  const StudyComparison found = compare(Experiment::from_inputs(earlier), study);
  return found.relation == StudyComparison::Relation::same && !found.restated &&
         !found.other_precision;
}

inline void write_result(const JournalFolder& folder, const Inventory& inventory, std::uint64_t,
                         const std::string& text, const CancellationCheck& check) {
  write_result(folder, inventory, Scheduler(inventory, {}, check), text, check);
}

}  // namespace throng
