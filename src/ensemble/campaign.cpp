#include "ensemble/campaign.h"

#include "base/input_error.h"
#include "ensemble/folder_locks.h"
#include "ensemble/merge.h"
#include "ensemble/scheduler.h"

namespace throng {
namespace {

/// For a result that has no journals beside it.
CampaignState state_of_result(const JournalFolder& folder) {
  if (!std::filesystem::exists(folder.result())) {
    throw InputError("", "there is no such result, and no study is under way for it",
                     "Give the file that was named with -o when the study was run.",
                     {folder.result().string()});
  }
  const ResultFile file(folder.result());
  return {.title = file.experiment().title(),
          .finished = file.run_count(),
          .total = file.planned_run_count(),
          .total_may_grow = !file.complete() && file.experiment().precision(),
          .written = file.complete()};
}

std::optional<StoredStudy> latest_study(const JournalFolder& folder) {
  std::vector<StoredStudy> studies = folder.studies();
  if (!studies.empty()) {
    require_current_rules(studies.back().rules_version, folder.path().string());
    return std::move(studies.back());
  }
  if (folder.journals().empty()) return {};
  throw InputError("", "the record of its study is damaged",
                   "Repeat the study's `throng run` command, which restores it and keeps the runs.",
                   {folder.path().string()});
}

CampaignState state_of(const JournalFolder& folder, const Inventory& inventory,
                       const CancellationCheck& check_cancelled) {
  const Scheduler scheduler(inventory, {}, check_cancelled);
  return {
      .title = inventory.study().title(),
      .finished = scheduler.finished(),
      .total = scheduler.expected(),
      .total_may_grow = !scheduler.done() && inventory.study().precision(),
      .written = is_written(inventory),
      .launches = folder.launches(),
      .running = folder.running_launches(),
      .warnings = inventory.warnings(),
      .search_so_far = scheduler.search() != nullptr ? scheduler.search()->answer_so_far() : ""};
}

CampaignState inspect_once(const JournalFolder& folder) {
  const std::optional<StoredStudy> stored = latest_study(folder);
  if (!stored) return state_of_result(folder);
  const CancellationCheck never_stop = [] {};
  return state_of(folder,
                  Inventory(folder, Study::from_inputs(stored->inputs), stored->schema, never_stop),
                  never_stop);
}

}  // namespace

bool is_written(const Inventory& inventory) {
  const ResultFile* result = inventory.result();
  return result != nullptr && is_result_of(*result, inventory.study());
}

CampaignState inspect_campaign(const std::filesystem::path& result) {
  const JournalFolder folder(result);
  try {
    return inspect_once(folder);
  } catch (const std::exception&) {
    return inspect_once(folder);  // the study may have finished just then, and removed its journals
  }
}

MergeOutcome merge_campaign(const std::filesystem::path& result,
                            const CancellationCheck& check_cancelled, const Team& team) {
  const JournalFolder folder(result);
  if (!folder.is_on_disk()) return {state_of_result(folder), true};

  auto lock = lock_files(folder, check_cancelled);
  const auto remove_folder = [&] {
    clear_if_unused(folder);
    lock.reset();
    folder.remove_if_empty();
  };
  const std::optional<StoredStudy> stored = latest_study(folder);
  if (!stored) {
    remove_folder();
    return {state_of_result(folder), true};
  }
  const bool idle = folder.running_launches().empty();  // and none can start while we hold the lock
  const Inventory inventory(folder, Study::from_inputs(stored->inputs), stored->schema,
                            check_cancelled);
  MergeOutcome outcome{state_of(folder, inventory, check_cancelled)};
  CampaignState& state = outcome.state;
  outcome.already_written = state.written;
  if (!state.written) {
    if (state.finished == 0) {
      throw InputError("", "no run has finished yet, so there is nothing to merge",
                       "`throng status` shows whether the study is running.", {result.string()});
    }
    write_result(folder, inventory, Scheduler(inventory, {}, check_cancelled), stored->text,
                 check_cancelled, team);
    state.written = state.finished == state.total;
    if (idle && !state.written) folder.note_journals_merged();
  }
  if (state.written) remove_folder();
  return outcome;
}

}  // namespace throng
