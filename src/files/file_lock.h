#pragma once

#include <filesystem>
#include <memory>

namespace throng {

/// An exclusive lock between processes, on any machines, that ends with its holder.
///
/// Kernel locks alone will not do: some storage has none, and some grants the same one on every
/// machine (Lustre with `localflock`, NFS with `nolock`). So the lock is a file that is created
/// with O_EXCL, names its holder and is touched every few seconds. It is void once that process is
/// gone or, where only its machine could tell, once it has lain untouched for a minute. An fcntl
/// lock on it, where that works, vouches for a holder that is merely suspended.
class FileLock {
 public:
  enum class State {
    free,
    held,
    leased,  ///< by a process on another machine, which was alive within the last minute
  };

  /// Null unless it is free. Creates the lock's folder if need be.
  static std::unique_ptr<FileLock> try_acquire(const std::filesystem::path& path);

  struct Sighting {
    State state = State::free;
    std::filesystem::file_time_type touched;
  };
  /// Writes nothing.
  static Sighting inspect(const std::filesystem::path& path);
  static bool is_held(const std::filesystem::path& path) {
    return inspect(path).state != State::free;
  }

  FileLock(const FileLock&) = delete;
  FileLock& operator=(const FileLock&) = delete;
  ~FileLock();

 private:
  class Lease;
  FileLock(std::filesystem::path path, int generation, std::unique_ptr<Lease> lease);

  std::filesystem::path path_;
  int generation_;
  std::unique_ptr<Lease> lease_;
};

}  // namespace throng
