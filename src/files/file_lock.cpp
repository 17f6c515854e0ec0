#include "files/file_lock.h"

#include <fcntl.h>
#include <fmt/core.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cerrno>
#include <condition_variable>
#include <cstdlib>
#include <mutex>
#include <optional>
#include <thread>
#include <utility>
#include <vector>

#include "files/files.h"
#include "files/process_identity.h"

// A dead holder's file cannot be removed safely by whoever finds it: two might, and the second
// would remove the first one's new file. So it stays, and the next holder takes the next
// generation: PATH.0, PATH.1 and so on. Only a holder removes the dead ones, when it lets go.
namespace throng {
namespace {

namespace fs = std::filesystem;
using State = FileLock::State;

constexpr auto touch_interval = std::chrono::seconds(5);
constexpr auto lease_length = std::chrono::minutes(1);

fs::path generation_path(const fs::path& lock, int generation) {
  return fmt::format("{}.{}", lock.string(), generation);
}

struct flock whole_file() {
  struct flock range {};
  range.l_type = F_WRLCK;
  range.l_whence = SEEK_SET;
  return range;
}

/// What a lock's file shows.
struct LockRecord {
  std::string holder;  ///< empty while the file is being made or removed
  fs::file_time_type touched;
  std::optional<bool> kernel_locked;  ///< nothing if the storage has no such locks
  bool on_local_disk = false;

  bool operator==(const LockRecord&) const = default;
};

// NFS caches attributes for up to a minute, but asks its server again at every open(2).
std::optional<LockRecord> read_lock(const fs::path& path) {
  const std::unique_ptr<OpenFile> file = OpenFile::unless({ENOENT, ESTALE}, path, O_RDONLY);
  if (!file) return {};
  LockRecord record{.holder = std::string(256, '\0'), .on_local_disk = file->is_on_local_disk()};
  const ssize_t length = ::read(file->descriptor(), record.holder.data(), record.holder.size());
  struct stat status {};
  if (length < 0 || ::fstat(file->descriptor(), &status) != 0) {
    if (errno == ESTALE || errno == ENOENT) return {};
    throw_file_error("read", path);
  }
  record.holder.resize(static_cast<std::size_t>(length));
  record.touched =
      std::chrono::file_clock::from_sys(std::chrono::system_clock::from_time_t(status.st_mtime));
  if (struct flock range = whole_file(); ::fcntl(file->descriptor(), F_OFD_GETLK, &range) == 0) {
    record.kernel_locked = range.l_type != F_UNLCK;
  }
  return record;
}

State state_of(const LockRecord& record) {
  if (record.kernel_locked.value_or(false)) return State::held;
  if (const auto alive = process_is_alive(record.holder)) return *alive ? State::held : State::free;
  // Another container, or this machine before it was restarted.
  if (record.kernel_locked && record.on_local_disk && !record.holder.empty()) return State::free;
  const bool fresh = fs::file_time_type::clock::now() - record.touched < lease_length;
  return fresh ? State::leased : State::free;
}

/// Passes over the files of dead holders, and appends them to `dead`.
FileLock::Sighting find_holder(const fs::path& lock, std::vector<LockRecord>& dead) {
  // NFS also caches that a name is absent, until its folder is opened.
  const auto folder =
      OpenFile::unless({ENOENT, ESTALE}, lock.parent_path(), O_RDONLY | O_DIRECTORY);
  while (auto record = read_lock(generation_path(lock, static_cast<int>(dead.size())))) {
    if (const State state = state_of(*record); state != State::free)
      return {state, record->touched};
    dead.push_back(std::move(*record));
  }
  return {};
}

/// False if one of them was not dead but letting go, or has been removed since.
bool are_unchanged(const fs::path& lock, const std::vector<LockRecord>& dead) {
  int generation = 0;
  for (const LockRecord& record : dead) {
    if (read_lock(generation_path(lock, generation++)) != record) return false;
  }
  return true;
}

/// A holder that is killed while it lets go leaves files beyond a gap, where nobody looks. They
/// stay if one's holder may live, since it would go on to remove whatever took their names.
void remove_stranded(const fs::path& lock, int own_generation) {
  const std::string prefix = lock.filename().string() + ".";
  std::vector<fs::path> stranded;
  for (const fs::path& path : fs::directory_iterator(lock.parent_path())) {
    const std::string name = path.filename();
    if (!name.starts_with(prefix) ||
        std::strtol(name.c_str() + prefix.size(), nullptr, 10) <= own_generation) {
      continue;
    }
    const std::optional<LockRecord> record = read_lock(path);
    if (record && !record->holder.empty() && state_of(*record) != State::free) return;
    stranded.push_back(path);
  }
  for (const fs::path& path : stranded) ::unlink(path.c_str());
}

}  // namespace

/// A lock's file, from its creation to its removal.
class FileLock::Lease {
 public:
  explicit Lease(std::unique_ptr<OpenFile> file) : file_(std::move(file)) {}
  Lease(const Lease&) = delete;
  Lease& operator=(const Lease&) = delete;

  void begin() {
    // Of the open file, since a lock of the process would end when it inspects the file itself.
    struct flock range = whole_file();
    ::fcntl(file_->descriptor(), F_OFD_SETLK, &range);
    file_->write(own_process_identity());
    toucher_ = std::thread([this] {
      std::unique_lock lock(mutex_);
      while (!release_.wait_for(lock, touch_interval, [this] { return released_; })) {
        ::futimens(file_->descriptor(), nullptr);
      }
    });
  }

  ~Lease() {
    {
      const std::lock_guard lock(mutex_);
      released_ = true;
    }
    release_.notify_one();
    if (toucher_.joinable()) toucher_.join();
    if (!is_still_named()) return;
    // NFS keeps a file that is removed while open, under a hidden name, so it is closed first.
    // Emptied, it counts as held in between.
    const fs::path path = file_->path();
    [[maybe_unused]] const int emptied = ::ftruncate(file_->descriptor(), 0);
    file_.reset();
    ::unlink(path.c_str());
  }

  /// False if the lease ran out while this process was suspended, and its file was removed.
  [[nodiscard]] bool is_still_named() const {
    struct stat opened {};
    struct stat named {};
    return ::fstat(file_->descriptor(), &opened) == 0 &&
           ::stat(file_->path().c_str(), &named) == 0 && opened.st_ino == named.st_ino;
  }

 private:
  std::unique_ptr<OpenFile> file_;
  std::mutex mutex_;
  std::condition_variable release_;
  bool released_ = false;
  std::thread toucher_;
};

FileLock::FileLock(fs::path path, int generation, std::unique_ptr<Lease> lease)
    : path_(std::move(path)), generation_(generation), lease_(std::move(lease)) {}

FileLock::~FileLock() {
  if (!lease_->is_still_named()) return;
  try {
    remove_stranded(path_, generation_);
  } catch (const std::exception&) {
    // They lock nothing, and the next holder tries again.
  }
  for (int dead = 0; dead < generation_; ++dead) ::unlink(generation_path(path_, dead).c_str());
}

std::unique_ptr<FileLock> FileLock::try_acquire(const fs::path& path) {
  // Each further attempt needs a rival to have let go, or to have removed the folder, just then.
  for (int attempt = 0; attempt < 10; ++attempt) {
    std::error_code error;
    fs::create_directories(path.parent_path(), error);
    if (error && error != std::errc::no_such_file_or_directory) {
      errno = error.value();
      throw_file_error("create", path.parent_path());
    }
    std::vector<LockRecord> dead;
    if (find_holder(path, dead).state != State::free) return nullptr;
    const auto generation = static_cast<int>(dead.size());
    auto file = OpenFile::unless({EEXIST, ENOENT, ESTALE}, generation_path(path, generation),
                                 O_WRONLY | O_CREAT | O_EXCL);
    if (!file) continue;
    auto lease = std::make_unique<Lease>(std::move(file));
    lease->begin();
    if (are_unchanged(path, dead)) {
      return std::unique_ptr<FileLock>(new FileLock(path, generation, std::move(lease)));
    }
  }
  return nullptr;
}

FileLock::Sighting FileLock::inspect(const fs::path& path) {
  for (;;) {
    std::vector<LockRecord> dead;
    const Sighting sighting = find_holder(path, dead);
    if (sighting.state != State::free || are_unchanged(path, dead)) return sighting;
  }
}

}  // namespace throng
