#include "files/file_lock.h"

#include <fcntl.h>
#include <fmt/core.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cerrno>
#include <condition_variable>
#include <csignal>
#include <cstdlib>
#include <mutex>
#include <thread>

#include "files/files.h"

namespace throng {
namespace {

namespace fs = std::filesystem;

constexpr auto touch_interval = std::chrono::seconds(10);
constexpr auto claim_lifetime = std::chrono::minutes(2);

bool locks_are_unsupported(int cause) {
  return cause == ENOLCK || cause == ENOSYS || cause == EOPNOTSUPP;
}

class KernelLock final : public FileLock {
 public:
  explicit KernelLock(const fs::path& path) : file_(path, O_RDWR | O_CREAT) {}

  [[nodiscard]] bool try_lock(Mode mode) const {
    return ::flock(file_.descriptor(), (mode == Mode::shared ? LOCK_SH : LOCK_EX) | LOCK_NB) == 0;
  }

  /// A holder that finishes removes the file, and a lock on a removed file excludes nobody.
  [[nodiscard]] bool is_still_named() const {
    struct stat opened {};
    struct stat named {};
    return ::fstat(file_.descriptor(), &opened) == 0 && ::stat(file_.path().c_str(), &named) == 0 &&
           opened.st_ino == named.st_ino;
  }

 private:
  OpenFile file_;
};

/// The file LOCK.M.PID.HOST, where M is s for shared or x for exclusive.
class Claim final : public FileLock {
 public:
  Claim(const fs::path& lock, Mode mode)
      : file_(fmt::format("{}.{}.{}.{}", lock.string(), mode == Mode::shared ? 's' : 'x',
                          ::getpid(), host_name()),
              O_WRONLY | O_CREAT | O_TRUNC),
        toucher_([this] { touch_until_released(); }) {}

  ~Claim() override {
    {
      const std::lock_guard lock(mutex_);
      released_ = true;
    }
    release_.notify_one();
    toucher_.join();
    ::unlink(file_.path().c_str());
  }

  [[nodiscard]] const fs::path& path() const { return file_.path(); }

 private:
  void touch_until_released() {
    std::unique_lock lock(mutex_);
    while (!release_.wait_for(lock, touch_interval, [this] { return released_; })) {
      ::futimens(file_.descriptor(), nullptr);
    }
  }

  OpenFile file_;
  std::mutex mutex_;
  std::condition_variable release_;
  bool released_ = false;
  std::thread toucher_;
};

/// `holder` is PID.HOST.
bool claim_stands(const fs::path& claim, const std::string& holder) {
  std::error_code gone;
  const auto touched = fs::last_write_time(claim, gone);
  if (gone) return false;
  if (holder.substr(holder.find('.') + 1) == host_name()) {
    const auto process = static_cast<pid_t>(std::strtol(holder.c_str(), nullptr, 10));
    return process > 0 && (::kill(process, 0) == 0 || errno == EPERM);
  }
  return fs::file_time_type::clock::now() - touched < claim_lifetime;
}

bool is_claimed(const fs::path& lock, FileLock::Mode wanted, const fs::path& own = {}) {
  const std::string stem = lock.filename().string() + ".";
  std::error_code gone;
  for (const auto& entry : fs::directory_iterator(lock.parent_path(), gone)) {
    const std::string name = entry.path().filename();
    if (!name.starts_with(stem) || name.size() < stem.size() + 2 || entry.path() == own) continue;
    const bool conflicts = name[stem.size()] == 'x' || wanted == FileLock::Mode::exclusive;
    if (conflicts && claim_stands(entry.path(), name.substr(stem.size() + 2))) return true;
  }
  return false;
}

}  // namespace

std::unique_ptr<FileLock> FileLock::try_acquire(const fs::path& path, Mode mode) {
  for (;;) {
    if (::mkdir(path.parent_path().c_str(), 0777) != 0 && errno != EEXIST) {
      throw_file_error("create", path.parent_path());
    }
    auto lock = std::make_unique<KernelLock>(path);
    if (lock->try_lock(mode)) {
      if (lock->is_still_named()) return lock;
    } else if (errno == EWOULDBLOCK) {
      return nullptr;
    } else if (locks_are_unsupported(errno)) {
      // Claiming before looking means that two who come at once cannot both win.
      auto claim = std::make_unique<Claim>(path, mode);
      if (is_claimed(path, mode, claim->path())) return nullptr;
      return claim;
    } else if (errno != EINTR) {
      throw_file_error("lock", path);
    }
  }
}

bool FileLock::is_held(const fs::path& path) {
  const int descriptor = ::open(path.c_str(), O_RDONLY | O_CLOEXEC);
  if (descriptor < 0) return false;
  const int cause = ::flock(descriptor, LOCK_SH | LOCK_NB) == 0 ? 0 : errno;
  ::close(descriptor);
  return locks_are_unsupported(cause) ? is_claimed(path, Mode::shared) : cause == EWOULDBLOCK;
}

}  // namespace throng
