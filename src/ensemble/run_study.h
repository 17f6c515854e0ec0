#pragma once

#include <functional>

#include "ensemble/communicator.h"
#include "ensemble/options.h"
#include "study/study.h"

namespace throng {

/// Runs the study, or continues it, and writes its result. Throws InputError, before any run and
/// with nothing changed, if the output belongs to another study or has another writer. Whatever it
/// throws later, the finished runs stay in the journals.
Outcome run_study(const Study& study, const RunOptions& options, const RunHooks& hooks = {});

/// The same, as rank 0 of a job whose other ranks are in `assist`.
Outcome run_study(const Study& study, const RunOptions& options, const RunHooks& hooks,
                  Communicator& communicator);

/// For every rank but 0: computes what rank 0 hands out, until that calls `dismiss_assistants`.
/// Failures go to rank 0, which reports them.
void assist(Communicator& communicator, const std::function<bool()>& stop_requested);
void dismiss_assistants(Communicator& communicator);

}  // namespace throng
