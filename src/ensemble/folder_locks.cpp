#include "ensemble/folder_locks.h"

#include <fmt/core.h>

#include <algorithm>
#include <chrono>
#include <thread>
#include <utility>

#include "base/input_error.h"
#include "ensemble/stopwatch.h"

namespace throng {
namespace {

using LockPaths = std::vector<std::filesystem::path>;

/// Uneven pauses keep the tasks of an array from meeting again and again.
void pause_unevenly(double seconds, const CancellationCheck& check_cancelled) {
  const auto jitter = std::chrono::steady_clock::now().time_since_epoch().count() / 1000 % 100;
  const Stopwatch paused;
  while (paused.seconds() < seconds * (1 + static_cast<double>(jitter) / 100)) {
    check_cancelled();
    std::this_thread::sleep_for(std::chrono::milliseconds(5));
  }
}

/// Taking our lock before looking at the others means that two who come at once cannot both win.
std::unique_ptr<FileLock> try_lock_writer(const JournalFolder& folder) {
  std::unique_ptr<FileLock> lock = FileLock::try_acquire(folder.writer_lock());
  const LockPaths rivals = folder.rival_locks();
  if (std::any_of(rivals.begin(), rivals.end(), FileLock::is_held)) return nullptr;
  return lock;
}

/// Returns once one of the locks' holders shows a sign of life, or all leases have run out.
bool any_holder_lives(const LockPaths& locks, const CancellationCheck& check_cancelled,
                      const std::function<void()>& waiting) {
  for (const auto& lock : locks) {
    const FileLock::Sighting first = FileLock::inspect(lock);
    for (auto seen = first; seen.state != FileLock::State::free; seen = FileLock::inspect(lock)) {
      if (seen.state == FileLock::State::held || seen.touched != first.touched) return true;
      waiting();
      pause_unevenly(0.25, check_cancelled);
    }
  }
  return false;
}

[[noreturn]] void refuse_second_writer(const JournalFolder& folder) {
  std::string problem = "another throng run is already writing it";
  for (const Launch& launch : folder.running_launches()) {
    problem = fmt::format("another throng run (on {}, since {}) is already writing {}", launch.host,
                          launch.started, launch.shard.empty() ? "it" : "shard " + launch.shard);
  }
  throw InputError(
      "", problem,
      "Wait for it, stop it, or give another output with -o. `throng status` shows its progress.",
      {folder.result().string()});
}

}  // namespace

std::unique_ptr<FileLock> lock_writer(const JournalFolder& folder,
                                      const CancellationCheck& check_cancelled,
                                      const std::function<void()>& waiting) {
  bool told = false;
  const auto tell_once = [&] {
    if (!std::exchange(told, true)) waiting();
  };
  // A process that was just killed may not have let go yet, so the first failures do not count.
  for (int attempt = 0; attempt < 4; ++attempt) {
    if (auto lock = try_lock_writer(folder)) return lock;
    pause_unevenly(0.02, check_cancelled);
  }
  LockPaths locks = folder.rival_locks();
  locks.push_back(folder.writer_lock());
  if (!any_holder_lives(locks, check_cancelled, tell_once)) {
    if (auto lock = try_lock_writer(folder)) return lock;
  }
  refuse_second_writer(folder);
}

std::unique_ptr<FileLock> lock_files(const JournalFolder& folder,
                                     const CancellationCheck& check_cancelled,
                                     const std::function<bool()>& needless) {
  for (double pause = 0.01;; pause = std::min(1.5 * pause, 1.0)) {
    if (!FileLock::is_held(folder.files_lock())) {
      if (needless && needless()) return nullptr;
      if (auto lock = FileLock::try_acquire(folder.files_lock())) return lock;
    }
    pause_unevenly(pause, check_cancelled);
  }
}

void clear_if_unused(const JournalFolder& folder) {
  if (const auto lock = try_lock_writer(folder)) folder.clear();
}

}  // namespace throng
