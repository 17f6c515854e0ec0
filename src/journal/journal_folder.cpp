#include "journal/journal_folder.h"

#include <fcntl.h>
#include <fmt/core.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <cstdio>
#include <cstdlib>
#include <optional>

#include "base/input_error.h"
#include "files/bytes.h"
#include "files/file_lock.h"
#include "files/files.h"
#include "journal/format.h"

namespace throng {
namespace {

namespace fs = std::filesystem;

constexpr std::string_view overwrite_mark = "overwrite";

/// A checksum, the format's version, then the content.
template <class Content>
std::string sealed(const Content& content) {
  const std::string body = encode(format_version, content);
  return fmt::format("{:08x}", checksum(body)) + body;
}

/// Nothing if the file is damaged, or has gone because its study has just finished.
template <class Content>
std::optional<Content> read_sealed(const fs::path& path) {
  std::string bytes;
  try {
    bytes = read_whole_file(path);
  } catch (const std::runtime_error&) {
    if (fs::exists(path)) throw;
  }
  if (bytes.size() <= 8) return {};
  const std::string_view body = std::string_view(bytes).substr(8);
  if (!bytes.starts_with(fmt::format("{:08x}", checksum(body)))) return {};
  Decoder decoder(body);
  require_known_format(static_cast<std::int64_t>(decoder.varint()), path.string());
  Content content;
  decoder(content);
  return content;
}

template <class Content>
std::vector<Content> read_all_sealed(const std::vector<fs::path>& paths) {
  std::vector<Content> contents;
  for (const fs::path& path : paths) {
    if (auto content = read_sealed<Content>(path)) contents.push_back(std::move(*content));
  }
  return contents;
}

/// One more than the number in the last of these names.
std::uint64_t number_after(const std::vector<fs::path>& paths) {
  if (paths.empty()) return 1;
  const std::string name = paths.back().filename();
  return std::strtoull(name.c_str() + name.find('-') + 1, nullptr, 10) + 1;
}

std::string numbered(std::string_view kind, std::uint64_t number) {
  return fmt::format("{}-{:08}", kind, number);
}

}  // namespace

JournalFolder::JournalFolder(fs::path result) : result_(std::move(result)) {
  // Renaming onto a link would replace the link, and two names for one file need one lock.
  std::error_code absent;
  for (int hops = 0; hops < 40 && fs::is_symlink(result_, absent); ++hops) {
    result_ = result_.parent_path() / fs::read_symlink(result_);
  }
  path_ = result_.string() + ".journal";
}

bool JournalFolder::exists() const {
  std::error_code absent;
  return fs::is_directory(path_, absent);
}

fs::path JournalFolder::lock_path(const std::string& name) const {
  return path_ / ("lock-" + name);
}

std::vector<StoredStudy> JournalFolder::studies() const {
  return read_all_sealed<StoredStudy>(files("study-"));
}

void JournalFolder::add_study(const StoredStudy& study) const {
  const std::string bytes = sealed(study);
  const std::vector<fs::path> earlier = files("study-");
  if (!earlier.empty() && read_whole_file(earlier.back()) == bytes) return;
  PendingFile pending(path_ / numbered("study", number_after(earlier)), path_ / "draft-study");
  OpenFile(pending.path(), O_WRONLY | O_CREAT | O_TRUNC).write(bytes);
  pending.commit();
  if (earlier.empty()) sync_folder_of(path_);
}

std::vector<Launch> JournalFolder::launches() const {
  return read_all_sealed<Launch>(files("launch-"));
}

std::uint64_t JournalFolder::next_launch_number() const {
  return std::max(number_after(files("launch-")), number_after(files("runs-")));
}

void JournalFolder::save(const Launch& launch) const {
  // Not synced: it is rewritten every few seconds, and no run depends on it.
  const fs::path next = path_ / numbered("next", launch.number);
  const fs::path target = path_ / numbered("launch", launch.number);
  OpenFile(next, O_WRONLY | O_CREAT | O_TRUNC).write(sealed(launch));
  if (std::rename(next.c_str(), target.c_str()) != 0) throw_file_error("write", target);
}

fs::path JournalFolder::launch_lock_path(std::uint64_t number) const {
  return lock_path(numbered("launch", number));
}

bool JournalFolder::is_running(const Launch& launch) const {
  return FileLock::is_held(launch_lock_path(launch.number));
}

fs::path JournalFolder::journal_path(std::uint64_t launch, int rank) const {
  return path_ / fmt::format("{}-{}", numbered("runs", launch), rank);
}

std::vector<fs::path> JournalFolder::journals() const { return files("runs-"); }

bool JournalFolder::continues_result() const {
  return fs::exists(result_) && !fs::exists(path_ / overwrite_mark);
}

void JournalFolder::disown_result() const {
  if (fs::exists(result_)) OpenFile(path_ / overwrite_mark, O_WRONLY | O_CREAT).sync();
}

void JournalFolder::discard_journals() const {
  for (const char* prefix : {"runs-", "launch-", "study-"}) remove_files(prefix);
}

fs::path JournalFolder::prepare_draft() const {
  remove_files("draft-");
  return path_ / fmt::format("draft-result-{}-{}", host_name(), ::getpid());
}

void JournalFolder::note_result_written() const {
  if (!fs::exists(path_ / overwrite_mark)) return;
  remove_files(overwrite_mark);
  sync_folder_of(path_ / overwrite_mark);
}

void JournalFolder::remove() const {
  // In this order, a crash at any moment leaves a folder that still makes sense.
  for (const char* prefix : {"runs-", "next-", "launch-", "draft-", "study-", "lock-"}) {
    remove_files(prefix);
  }
  remove_files(overwrite_mark);
  ::rmdir(path_.c_str());
}

std::vector<fs::path> JournalFolder::files(std::string_view prefix) const {
  std::vector<fs::path> paths;
  std::error_code error;
  for (const auto& entry : fs::directory_iterator(path_, error)) {
    if (entry.path().filename().string().starts_with(prefix)) paths.push_back(entry.path());
  }
  if (error && error != std::errc::no_such_file_or_directory) {
    errno = error.value();
    throw_file_error("read", path_);
  }
  std::sort(paths.begin(), paths.end());
  return paths;
}

void JournalFolder::remove_files(std::string_view prefix) const {
  for (const fs::path& path : files(prefix)) {
    if (::unlink(path.c_str()) != 0 && errno != ENOENT) throw_file_error("remove", path);
  }
}

}  // namespace throng
