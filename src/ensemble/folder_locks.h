#pragma once

#include <memory>
#include <optional>

#include "ensemble/inventory.h"
#include "ensemble/options.h"
#include "files/file_lock.h"
#include "journal/journal_folder.h"

// Who may do what in a journal folder at the same time.
namespace throng {

/// The right to add runs. A whole study's writer excludes all others, and a shard's excludes only
/// that one and its own double. Throws InputError if it is taken.
class WriterLock {
 public:
  WriterLock(const JournalFolder& folder, const std::optional<Shard>& shard);

 private:
  std::unique_ptr<FileLock> writers_;
  std::unique_ptr<FileLock> shard_;
};

/// The right to add or remove studies, launches and the result. Waits for it.
std::unique_ptr<FileLock> lock_files(const JournalFolder& folder, const Checkpoint& checkpoint);

/// Removes the folder unless it has a writer. The caller holds the files' lock.
void remove_if_unused(const JournalFolder& folder);

}  // namespace throng
