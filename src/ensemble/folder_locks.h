#pragma once

#include <functional>
#include <memory>

#include "base/cancellation.h"
#include "files/file_lock.h"
#include "journal/journal_folder.h"

// Who may do what in a journal folder at the same time.
namespace throng {

/// The right to add runs. A whole study's writer excludes all others, and a shard's excludes only
/// that one and its own double. Throws InputError if it is taken. Where the holder is on another
/// machine and may be dead, it calls `waiting` once and waits to see, for a minute at most.
std::unique_ptr<FileLock> lock_writer(const JournalFolder& folder,
                                      const CancellationCheck& check_cancelled,
                                      const std::function<void()>& waiting);

/// The right to add or remove studies and the result. Waits for it, but returns null if it finds
/// the lock free and `needless` true: many may pass that way at once.
std::unique_ptr<FileLock> lock_files(const JournalFolder& folder,
                                     const CancellationCheck& check_cancelled,
                                     const std::function<bool()>& needless = {});

/// Clears the folder unless it has a writer. The caller holds the files' lock.
void clear_if_unused(const JournalFolder& folder);

}  // namespace throng
