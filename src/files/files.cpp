#include "files/files.h"

#include <fcntl.h>
#include <fmt/core.h>
#include <sys/stat.h>
#include <unistd.h>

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

OpenFile::~OpenFile() { ::close(descriptor_); }

std::uint64_t OpenFile::size() const {
  struct stat status {};
  if (::fstat(descriptor_, &status) != 0) throw_file_error("read", path_);
  return static_cast<std::uint64_t>(status.st_size);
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

PendingFile::PendingFile(std::filesystem::path target, std::filesystem::path temporary)
    : target_(std::move(target)), temporary_(std::move(temporary)) {
  if (temporary_.empty()) temporary_ = fmt::format("{}.{}.part", target_.string(), ::getpid());
}

PendingFile::~PendingFile() {
  if (!temporary_.empty()) ::unlink(temporary_.c_str());
}

void PendingFile::commit() {
  OpenFile(temporary_, O_RDONLY).sync();
  if (std::rename(temporary_.c_str(), target_.c_str()) != 0) throw_file_error("write", target_);
  temporary_.clear();
  sync_folder_of(target_);
}

std::string read_whole_file(const std::filesystem::path& path) {
  const OpenFile file(path, O_RDONLY);
  std::string bytes(file.size(), '\0');
  bytes.resize(file.read_at(0, bytes));
  return bytes;
}

void sync_folder_of(const std::filesystem::path& path) {
  OpenFile(path.has_parent_path() ? path.parent_path() : ".", O_RDONLY | O_DIRECTORY).sync();
}

}  // namespace throng
