#include "ensemble/folder_locks.h"

#include <fmt/core.h>

#include <chrono>
#include <thread>

#include "base/input_error.h"

namespace throng {
namespace {

/// Waits a moment, since a process that was just killed may not have let go yet.
std::unique_ptr<FileLock> acquire_soon(const std::filesystem::path& path, FileLock::Mode mode) {
  for (int attempt = 0;; ++attempt) {
    auto lock = FileLock::try_acquire(path, mode);
    if (lock || attempt == 4) return lock;
    std::this_thread::sleep_for(std::chrono::milliseconds(20));
  }
}

[[noreturn]] void refuse_second_writer(const JournalFolder& folder, const std::string& shard) {
  std::string who = "another throng run";
  for (const Launch& launch : folder.launches()) {
    if ((shard.empty() || launch.shard == shard) && folder.is_running(launch)) {
      who = fmt::format("another throng run (on {}, since {})", launch.host, launch.started);
    }
  }
  throw InputError(
      "", fmt::format("{} is already writing {}", who, shard.empty() ? "it" : "shard " + shard),
      "Wait for it, stop it, or give another output with -o. `throng status` shows its progress.",
      {folder.result().string()});
}

}  // namespace

WriterLock::WriterLock(const JournalFolder& folder, const std::optional<Shard>& shard)
    : writers_(acquire_soon(folder.lock_path("writers"),
                            shard ? FileLock::Mode::shared : FileLock::Mode::exclusive)) {
  if (!writers_) refuse_second_writer(folder, "");
  if (!shard) return;
  shard_ = acquire_soon(folder.lock_path(fmt::format("shard-{}-of-{}", shard->index, shard->count)),
                        FileLock::Mode::exclusive);
  if (!shard_) refuse_second_writer(folder, fmt::format("{}/{}", shard->index, shard->count));
}

std::unique_ptr<FileLock> lock_files(const JournalFolder& folder, const Checkpoint& checkpoint) {
  for (;;) {
    if (auto lock = FileLock::try_acquire(folder.lock_path("files"), FileLock::Mode::exclusive))
      return lock;
    checkpoint();
    // Uneven pauses keep the tasks of an array from meeting again and again.
    const auto jitter = std::chrono::steady_clock::now().time_since_epoch().count() / 1000 % 40;
    std::this_thread::sleep_for(std::chrono::milliseconds(10 + jitter));
  }
}

void remove_if_unused(const JournalFolder& folder) {
  if (const auto lock =
          FileLock::try_acquire(folder.lock_path("writers"), FileLock::Mode::exclusive)) {
    folder.remove();
  }
}

}  // namespace throng
