#include "files/files.h"

#include <fcntl.h>
#include <fmt/core.h>
#include <linux/magic.h>
#include <sys/stat.h>
#include <sys/vfs.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <cstdio>
#include <stdexcept>
#include <system_error>
#include <utility>

namespace throng {

void throw_file_error(std::string_view action, const std::filesystem::path& path) {
  const int cause = errno;
  std::string message = fmt::format("cannot {} {}: {}", action, path.string(),
                                    std::generic_category().message(cause));
  if (cause == ENOSPC || cause == EDQUOT) message += "\n  Free some space, then try again.";
  if (cause == EFBIG) message += "\n  Raise the file-size limit (ulimit -f), then try again.";
  throw std::runtime_error(message);
}

OpenFile::OpenFile(std::filesystem::path path, int flags)
    : path_(std::move(path)), descriptor_(::open(path_.c_str(), flags | O_CLOEXEC, 0666)) {
  if (descriptor_ < 0) throw_file_error((flags & O_CREAT) != 0 ? "create" : "open", path_);
}

std::unique_ptr<OpenFile> OpenFile::unless(std::initializer_list<int> causes,
                                           std::filesystem::path path, int flags) {
  std::unique_ptr<OpenFile> file(new OpenFile);
  file->path_ = std::move(path);
  file->descriptor_ = ::open(file->path_.c_str(), flags | O_CLOEXEC, 0666);
  if (file->descriptor_ >= 0) return file;
  if (std::find(causes.begin(), causes.end(), errno) != causes.end()) return nullptr;
  throw_file_error((flags & O_CREAT) != 0 ? "create" : "open", file->path_);
}

OpenFile::~OpenFile() {
  if (descriptor_ >= 0) ::close(descriptor_);
}

std::uint64_t OpenFile::size() const {
  struct stat status {};
  if (::fstat(descriptor_, &status) != 0) throw_file_error("read", path_);
  return static_cast<std::uint64_t>(status.st_size);
}

bool OpenFile::is_on_local_disk() const {
  constexpr std::uint32_t xfs = 0x58465342;  // older kernel headers lack these three
  constexpr std::uint32_t zfs = 0x2FC12FC1;
  constexpr std::uint32_t overlay = 0x794C7630;
  constexpr std::array<std::uint32_t, 6> local{
      EXT4_SUPER_MAGIC, BTRFS_SUPER_MAGIC, TMPFS_MAGIC, xfs, zfs, overlay};
  struct statfs system {};
  if (::fstatfs(descriptor_, &system) != 0) return false;
  return std::find(local.begin(), local.end(), static_cast<std::uint32_t>(system.f_type)) !=
         local.end();
}

void OpenFile::write(std::string_view bytes) const {
  while (!bytes.empty()) {
    const ssize_t written = ::write(descriptor_, bytes.data(), bytes.size());
    if (written < 0 && errno != EINTR) throw_file_error("write", path_);
    if (written > 0) bytes.remove_prefix(static_cast<std::size_t>(written));
  }
}

std::size_t OpenFile::read_at(std::uint64_t offset, std::span<char> bytes) const {
  std::size_t filled = 0;
  while (filled < bytes.size()) {
    const ssize_t got = ::pread(descriptor_, bytes.data() + filled, bytes.size() - filled,
                                static_cast<off_t>(offset + filled));
    if (got == 0) break;
    if (got < 0 && errno != EINTR) throw_file_error("read", path_);
    if (got > 0) filled += static_cast<std::size_t>(got);
  }
  return filled;
}

void OpenFile::sync() const {
  // Some file systems cannot sync a folder, and say so with EINVAL.
  if (::fsync(descriptor_) != 0 && errno != EINVAL) throw_file_error("write", path_);
}

void OpenFile::close() {
  if (::close(std::exchange(descriptor_, -1)) != 0 && errno != EINTR)
    throw_file_error("write", path_);
}

FileWriter::FileWriter(std::filesystem::path path)
    : file_(std::move(path), O_WRONLY | O_CREAT | O_TRUNC) {}

void FileWriter::write(std::string_view bytes) {
  constexpr std::size_t buffer_bytes = std::size_t{1} << 18;
  if (buffer_.size() + bytes.size() < buffer_bytes) {
    buffer_ += bytes;
    return;
  }
  file_.write(buffer_);
  buffer_.clear();
  file_.write(bytes);
}

void FileWriter::close() {
  file_.write(buffer_);
  file_.close();
}

PendingFile::PendingFile(std::filesystem::path target, std::filesystem::path temporary)
    : target_(std::move(target)), temporary_(std::move(temporary)) {
  if (temporary_.empty()) temporary_ = fmt::format("{}.{}.part", target_.string(), process_name());
}

PendingFile::~PendingFile() {
  if (!temporary_.empty()) ::unlink(temporary_.c_str());
}

void PendingFile::commit() {
  OpenFile(temporary_, O_RDONLY).sync();
  rename_file(temporary_, target_);
  temporary_.clear();
  sync_folder_of(target_);
}

std::string read_whole_file(const std::filesystem::path& path) {
  const OpenFile file(path, O_RDONLY);
  std::string bytes(file.size(), '\0');
  bytes.resize(file.read_at(0, bytes));
  return bytes;
}

void write_whole_file(const std::filesystem::path& path, std::string_view bytes) {
  FileWriter file(path);
  file.write(bytes);
  file.close();
}

void rename_file(const std::filesystem::path& from, const std::filesystem::path& to) {
  struct stat before {};
  if (::stat(from.c_str(), &before) != 0) throw_file_error("write", to);
  if (std::rename(from.c_str(), to.c_str()) == 0) return;
  // NFS repeats a request whose answer was lost, and the repeat fails: see BUGS in rename(2).
  const int cause = errno;
  struct stat after {};
  if (cause == ENOENT && ::stat(to.c_str(), &after) == 0 && after.st_ino == before.st_ino) return;
  errno = cause;
  throw_file_error("write", to);
}

void sync_folder_of(const std::filesystem::path& path) {
  OpenFile(path.has_parent_path() ? path.parent_path() : ".", O_RDONLY | O_DIRECTORY).sync();
}

std::string host_name() {
  std::array<char, 256> name{};
  ::gethostname(name.data(), name.size() - 1);
  return name.data();
}

std::string process_name() { return fmt::format("{}-{}", host_name(), ::getpid()); }

}  // namespace throng
