#pragma once

#include <cstdint>
#include <filesystem>
#include <initializer_list>
#include <memory>
#include <span>
#include <string>
#include <string_view>

// Plain files, with every failure an exception that names the file and the cause.
namespace throng {

/// Throws "cannot ACTION PATH: CAUSE" from `errno`, with a remedy where the disk is the cause.
[[noreturn]] void throw_file_error(std::string_view action, const std::filesystem::path& path);

class OpenFile {
 public:
  /// `flags` are those of open(2).
  OpenFile(std::filesystem::path path, int flags);
  /// Null if it fails for one of these values of `errno`.
  static std::unique_ptr<OpenFile> unless(std::initializer_list<int> causes,
                                          std::filesystem::path path, int flags);
  OpenFile(const OpenFile&) = delete;
  OpenFile& operator=(const OpenFile&) = delete;
  ~OpenFile();

  [[nodiscard]] int descriptor() const { return descriptor_; }
  [[nodiscard]] const std::filesystem::path& path() const { return path_; }
  [[nodiscard]] std::uint64_t size() const;
  /// False also for a file system that is not known here.
  [[nodiscard]] bool is_on_local_disk() const;

  void write(std::string_view bytes) const;
  /// Fills `bytes`, unless the file ends first. Returns how many it read.
  [[nodiscard]] std::size_t read_at(std::uint64_t offset, std::span<char> bytes) const;
  /// Returns once what was written would survive a loss of power.
  void sync() const;
  /// Network storage may report a failed write only here, and the destructor cannot pass it on.
  void close();

 private:
  OpenFile() = default;

  std::filesystem::path path_;
  int descriptor_ = -1;
};

/// Writes a file from its start, through a buffer. It is whole only once `close` has returned.
class FileWriter {
 public:
  explicit FileWriter(std::filesystem::path path);

  void write(std::string_view bytes);
  void close();

 private:
  OpenFile file_;
  std::string buffer_;
};

/// A file that is written under another name and then takes the place of `target` in one step, so
/// that a crash leaves either the old or the new. Removed unless committed.
class PendingFile {
 public:
  /// By default it waits beside the target. `temporary` must be on the same file system.
  explicit PendingFile(std::filesystem::path target, std::filesystem::path temporary = {});
  PendingFile(const PendingFile&) = delete;
  PendingFile& operator=(const PendingFile&) = delete;
  ~PendingFile();

  [[nodiscard]] const std::filesystem::path& path() const { return temporary_; }
  /// Syncs the file, renames it and syncs the folder.
  void commit();

 private:
  std::filesystem::path target_;
  std::filesystem::path temporary_;
};

std::string read_whole_file(const std::filesystem::path& path);
void write_whole_file(const std::filesystem::path& path, std::string_view bytes);
/// Gives `from` the name `to` in one step, in place of any file of that name.
void rename_file(const std::filesystem::path& from, const std::filesystem::path& to);
/// Makes the names in the folder that holds `path` survive a loss of power.
void sync_folder_of(const std::filesystem::path& path);

std::string host_name();
/// HOST-PID, for the names of files that processes on different machines must not share.
std::string process_name();

}  // namespace throng
