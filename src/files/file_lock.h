#pragma once

#include <filesystem>
#include <memory>
#include <string>

namespace throng {

/// A lock between processes that ends with its holder, however that dies.
///
/// It is flock(2) where the file system has it. Elsewhere the holder leaves a claim, a file that it
/// touches every few seconds. A claim is void once its process is gone or, seen from another
/// machine, once it has lain untouched for two minutes.
class FileLock {
 public:
  enum class Mode { shared, exclusive };

  /// Null if another holder is in the way. Creates the lock's folder if need be.
  static std::unique_ptr<FileLock> try_acquire(const std::filesystem::path& path, Mode mode);
  /// Whether anyone holds it exclusively. Writes nothing.
  static bool is_held(const std::filesystem::path& path);

  FileLock() = default;
  FileLock(const FileLock&) = delete;
  FileLock& operator=(const FileLock&) = delete;
  virtual ~FileLock() = default;
};

std::string host_name();

}  // namespace throng
