#pragma once

#include <cstdint>
#include <filesystem>
#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "journal/journal_folder.h"
#include "journal/run_range.h"
#include "journal/schema.h"
#include "results/result_file.h"

namespace throng {

/// Called often during long work. It throws to abandon that work.
using Checkpoint = std::function<void()>;

/// Throws InputError, with the differences, unless `study` is the one whose runs `folder` and its
/// result hold, or an extension of it.
void require_continuable(const JournalFolder& folder, const Study& study);

/// Whether `earlier` gives the same runs as `study`, under the same numbers.
bool is_same_study(const StudyInputs& earlier, const Study& study);

/// Where the finished runs of a study lie: in its result file and its journals, made for it or for
/// a study that it extends. Runs go by the study's own numbers, and each is listed once. The size
/// of the list follows the number of batches, not of runs.
class Inventory {
 public:
  /// Consecutive runs in one batch, or in consecutive rows of the result. With maps, of one point.
  struct Piece {
    RunRange runs;
    std::uint64_t stored_as = 0;  ///< the first one's number in the batch, or its row
    std::uint64_t offset = 0;     ///< of the batch in its journal
    std::uint32_t journal = 0;    ///< index into `journals`
    std::uint32_t source = 0;     ///< index into `sources`; `result_source` for the result file
  };
  static constexpr std::uint32_t result_source = 0;

  /// `schema` is that of `study`. Throws as `require_continuable` does.
  Inventory(const JournalFolder& folder, Study study, Schema schema, const Checkpoint& checkpoint);

  [[nodiscard]] const Study& study() const { return study_; }
  [[nodiscard]] const Schema& schema() const { return schema_; }
  [[nodiscard]] const Extents& extents() const { return extents_; }
  /// Notes on damaged journals.
  [[nodiscard]] const std::vector<std::string>& warnings() const { return warnings_; }

  [[nodiscard]] std::uint64_t run_count() const { return run_count_; }
  /// Ascending, without overlaps.
  [[nodiscard]] const std::vector<Piece>& pieces() const { return pieces_; }
  /// The pieces that hold any of `runs`.
  [[nodiscard]] std::span<const Piece> pieces_in(RunRange runs) const;
  /// Appends the parts of `runs` that are not here.
  void find_missing(RunRange runs, std::vector<RunRange>& missing) const;

  /// Null if there is none, or it is to be overwritten.
  [[nodiscard]] const ResultFile* result() const { return result_ ? &*result_ : nullptr; }
  [[nodiscard]] const std::vector<std::filesystem::path>& journals() const { return journals_; }
  /// The schemas in which the pieces were stored.
  [[nodiscard]] const std::vector<Schema>& sources() const { return sources_; }

 private:
  class Renumbering;

  void add_result(const Checkpoint& checkpoint);
  void add_journals(const JournalFolder& folder, const Checkpoint& checkpoint);
  void add_source(Schema schema, const std::string& file);
  void add_piece(const Renumbering& renumbering, Piece piece);
  void remove_overlaps();

  Study study_;
  Schema schema_;
  Extents extents_;
  std::optional<ResultFile> result_;
  std::vector<std::filesystem::path> journals_;
  std::vector<Schema> sources_;
  std::vector<Piece> pieces_;
  std::uint64_t run_count_ = 0;
  std::vector<std::string> warnings_;
};

}  // namespace throng
