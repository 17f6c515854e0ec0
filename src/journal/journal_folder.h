#pragma once

#include <cstdint>
#include <filesystem>
#include <string>
#include <vector>

#include "journal/launch.h"
#include "journal/schema.h"

namespace throng {

/// RESULT.journal, which exists while a study is unfinished:
///   study-N     the study, again whenever it is extended or its text changes
///   launch-N    the progress of a launch
///   runs-N-R    the journal of that launch's rank R
///   overwrite   a mark: the result file beside the folder is to be replaced, not continued
///   lock-*      see FileLock
/// Whoever adds or removes a study, a launch or the result holds the lock "files".
class JournalFolder {
 public:
  explicit JournalFolder(std::filesystem::path result);

  [[nodiscard]] const std::filesystem::path& result() const { return result_; }
  [[nodiscard]] const std::filesystem::path& path() const { return path_; }
  [[nodiscard]] bool exists() const;
  [[nodiscard]] std::filesystem::path lock_path(const std::string& name) const;

  /// Oldest first, so each extends those before it. Damaged ones are left out.
  [[nodiscard]] std::vector<StoredStudy> studies() const;
  /// Does nothing if it is the last already.
  void add_study(const StoredStudy& study) const;

  [[nodiscard]] std::vector<Launch> launches() const;
  [[nodiscard]] std::uint64_t next_launch_number() const;
  void save(const Launch& launch) const;
  /// A launch holds this lock for as long as it lives.
  [[nodiscard]] std::filesystem::path launch_lock_path(std::uint64_t number) const;
  [[nodiscard]] bool is_running(const Launch& launch) const;

  [[nodiscard]] std::filesystem::path journal_path(std::uint64_t launch, int rank) const;
  [[nodiscard]] std::vector<std::filesystem::path> journals() const;

  /// Whether a result file exists whose runs count.
  [[nodiscard]] bool continues_result() const;
  /// From now on its runs do not count. It stays as it is until the new result takes its place.
  void disown_result() const;
  void discard_journals() const;
  /// Where to write the next result. Removes what earlier attempts left.
  [[nodiscard]] std::filesystem::path prepare_draft() const;
  void note_result_written() const;
  /// Removes what Throng put here, and the folder if that was all.
  void remove() const;

 private:
  [[nodiscard]] std::vector<std::filesystem::path> files(std::string_view prefix) const;
  void remove_files(std::string_view prefix) const;

  std::filesystem::path result_;
  std::filesystem::path path_;
};

}  // namespace throng
