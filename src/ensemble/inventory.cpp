#include "ensemble/inventory.h"

#include <fcntl.h>
#include <fmt/core.h>

#include <algorithm>
#include <limits>
#include <map>
#include <tuple>
#include <utility>

#include "base/input_error.h"
#include "journal/journal.h"
#include "results/result_parts.h"

namespace throng {
namespace {

using Piece = Inventory::Piece;
using Relation = StudyComparison::Relation;

constexpr std::uint64_t no_point = std::numeric_limits<std::uint64_t>::max();
constexpr const char* other_study_remedy =
    "Give another output with -o, or replace those runs with --overwrite. More seeds, sweep values "
    "or samples need neither.";

Relation require_relation(const StudyInputs& earlier, const Study& study, const std::string& file) {
  if (earlier == study.inputs()) return Relation::same;
  const StudyComparison comparison = compare(Study::from_inputs(earlier), study);
  if (comparison.relation != Relation::different) return comparison.relation;
  std::string problem = "it holds the runs of a different study, and was left as it is";
  for (const std::string& difference : comparison.differences) problem += "\n    " + difference;
  throw InputError("", problem, other_study_remedy, {file});
}

ResultFile open_to_continue(const std::filesystem::path& path) {
  try {
    return ResultFile(path);
  } catch (const InputError& error) {
    throw InputError("", error.problem(),
                     "Give another output with -o, or replace this file with --overwrite.",
                     error.source());
  }
}

/// Ascending by identity, and among equals by point.
std::vector<std::pair<std::uint64_t, std::uint64_t>> points_by_identity(
    const Study& study, const Checkpoint& checkpoint) {
  std::vector<std::pair<std::uint64_t, std::uint64_t>> points(study.point_count());
  for (std::uint64_t point = 0; point < points.size(); ++point) {
    checkpoint();
    points[point] = {study.identity(point), point};
  }
  std::sort(points.begin(), points.end());
  return points;
}

std::span<const Piece> overlapping(std::span<const Piece> ascending, RunRange runs) {
  const auto first = std::partition_point(ascending.begin(), ascending.end(), [&](const Piece& p) {
    return p.runs.end() <= runs.first;
  });
  const auto last = std::partition_point(first, ascending.end(),
                                         [&](const Piece& p) { return p.runs.first < runs.end(); });
  return {first, last};
}

/// Of two that start together the longer comes first, and the order is total.
bool starts_before(const Piece& a, const Piece& b) {
  return std::tie(a.runs.first, b.runs.count, a.source, a.journal, a.offset) <
         std::tie(b.runs.first, a.runs.count, b.source, b.journal, b.offset);
}

void note_damage(const std::string& journal, JournalDamage damage,
                 std::vector<std::string>& warnings) {
  if (damage.skipped_bytes > 0) {
    warnings.push_back(
        fmt::format("{}: {} bytes of this journal are damaged. Its other runs are kept, and those "
                    "that were lost count as not yet run.",
                    journal, damage.skipped_bytes));
  }
  if (damage.torn_bytes > 0) {
    warnings.push_back(
        fmt::format("{}: this journal ends in a write that was cut short. Every run before it is "
                    "kept.",
                    journal));
  }
}

}  // namespace

/// From the run numbers of an earlier study to those of one that is the same or extends it.
class Inventory::Renumbering {
 public:
  Renumbering(const StudyInputs& inputs, const Study& study, const std::string& file,
              const Checkpoint& checkpoint)
      : seeds_(study.seeds()), run_count_(study.run_count()) {
    if (require_relation(inputs, study, file) == Relation::same) return;
    const Study earlier = Study::from_inputs(inputs);
    seeds_ = earlier.seeds();
    run_count_ = earlier.run_count();
    // Where points share an identity, the nth of the earlier study becomes the nth of this one.
    const auto later = points_by_identity(study, checkpoint);
    auto match = later.begin();
    points_.assign(earlier.point_count(), no_point);
    for (const auto& [identity, point] : points_by_identity(earlier, checkpoint)) {
      while (match != later.end() && match->first < identity) ++match;
      if (match != later.end() && match->first == identity) points_[point] = (match++)->second;
    }
  }

  [[nodiscard]] std::uint64_t seeds() const { return seeds_; }
  [[nodiscard]] bool has(RunRange runs) const {
    return runs.first <= run_count_ && runs.count <= run_count_ - runs.first;
  }
  [[nodiscard]] bool changes_nothing() const { return points_.empty(); }
  [[nodiscard]] std::uint64_t point(std::uint64_t earlier) const { return points_[earlier]; }

 private:
  std::uint64_t seeds_;
  std::uint64_t run_count_;
  std::vector<std::uint64_t> points_;
};

bool is_same_study(const StudyInputs& earlier, const Study& study) {
  return earlier == study.inputs() ||
         compare(Study::from_inputs(earlier), study).relation == Relation::same;
}

void require_continuable(const JournalFolder& folder, const Study& study) {
  const std::vector<StoredStudy> studies = folder.studies();
  if (!studies.empty()) {
    require_current_rules(studies.back().rules_version, folder.path().string());
    require_relation(studies.back().inputs, study, folder.path().string());
  }
  if (folder.continues_result()) {
    const ResultFile result = open_to_continue(folder.result());
    result.require_same_rules();
    require_relation(result.inputs(), study, folder.result().string());
  }
}

Inventory::Inventory(const JournalFolder& folder, Study study, Schema schema,
                     const Checkpoint& checkpoint)
    : study_(std::move(study)), schema_(std::move(schema)) {
  if (folder.continues_result()) {
    result_ = open_to_continue(folder.result());
    add_result(checkpoint);
  } else {
    sources_.push_back(schema_);
  }
  add_journals(folder, checkpoint);
  remove_overlaps();
  for (const Piece& piece : pieces_) run_count_ += piece.runs.count;
}

void Inventory::add_source(Schema schema, const std::string& file) {
  const auto alike = [](const OutputSpec& a, const OutputSpec& b) {
    return a.name == b.name && a.axis == b.axis;
  };
  if (schema.maps != schema_.maps ||
      !std::equal(schema.outputs.begin(), schema.outputs.end(), schema_.outputs.begin(),
                  schema_.outputs.end(), alike)) {
    throw InputError("", "its runs have other results than this release of Throng records",
                     "Continue with the release that began them, or give another output with -o.",
                     {file});
  }
  for (const OutputSpec& output : schema_.outputs) {
    // An added variant can bring exits or crowds that the earlier points lack.
    const bool widened =
        axis_length(output.axis, schema, {}) < axis_length(output.axis, schema_, {});
    extents_.gaps = extents_.gaps || (output.whole && widened);
  }
  sources_.push_back(std::move(schema));
}

void Inventory::add_result(const Checkpoint& checkpoint) {
  const ResultFile& file = *result();
  file.require_same_rules();
  const Renumbering renumbering(file.inputs(), study_, file.path().string(), checkpoint);
  add_source(file.parts().schema, file.path().string());
  extents_.include(file.parts().extents);

  const auto add_rows = [&](std::uint64_t point, std::uint64_t replicate, RunRange rows) {
    add_piece(renumbering, {.runs = {point * renumbering.seeds() + replicate, rows.count},
                            .stored_as = rows.first,
                            .source = result_source});
  };
  constexpr std::uint64_t rows_at_once = 1 << 16;
  for (std::uint64_t point = 0; point < file.point_count(); ++point) {
    const RunRange rows = file.runs_of(point);
    if (rows.count > 0 && (file.complete() || rows.count == renumbering.seeds())) {
      add_rows(point, 0, rows);
      continue;
    }
    for (std::uint64_t row = rows.first; row < rows.end();) {
      checkpoint();
      for (const auto replicate :
           file.replicates({row, std::min(rows_at_once, rows.end() - row)})) {
        add_rows(point, replicate, {row++, 1});
      }
    }
  }
}

void Inventory::add_journals(const JournalFolder& folder, const Checkpoint& checkpoint) {
  // Journals are listed first, since a launch that starts meanwhile adds its study before them.
  journals_ = folder.journals();
  std::map<std::uint64_t, std::pair<std::uint32_t, Renumbering>> known;
  for (StoredStudy& stored : folder.studies()) {
    if (known.contains(stored.fingerprint)) continue;
    const std::string file = folder.path().string();
    require_current_rules(stored.rules_version, file);
    known.try_emplace(stored.fingerprint, static_cast<std::uint32_t>(sources_.size()),
                      Renumbering(stored.inputs, study_, file, checkpoint));
    add_source(std::move(stored.schema), file);
  }

  for (std::uint32_t index = 0; index < journals_.size(); ++index) {
    const std::string name = journals_[index].string();
    const auto add_batch = [&](const BatchHeader& batch, std::uint64_t offset) {
      checkpoint();
      const auto found = known.find(batch.fingerprint);
      if (found == known.end()) {
        throw InputError("", "the record of the study that this journal belongs to is damaged",
                         "Run that study's command again, or delete this journal to have its runs "
                         "computed again.",
                         {name});
      }
      const auto& [source, renumbering] = found->second;
      extents_.include(batch.extents());
      add_piece(renumbering, {batch.runs, batch.runs.first, offset, index, source});
    };
    note_damage(name, scan_journal(OpenFile(name, O_RDONLY), add_batch), warnings_);
  }
}

/// `piece.runs` are numbers of the earlier study.
void Inventory::add_piece(const Renumbering& renumbering, Piece piece) {
  const auto append = [&](const Piece& next) {
    Piece* last = pieces_.empty() ? nullptr : &pieces_.back();
    const bool joins = last != nullptr && last->source == next.source &&
                       last->journal == next.journal && last->offset == next.offset &&
                       last->runs.end() == next.runs.first &&
                       last->stored_as + last->runs.count == next.stored_as &&
                       (schema_.maps.empty() || study_.address(next.runs.first).replicate != 0);
    if (joins) {
      last->runs.count += next.runs.count;
    } else {
      pieces_.push_back(next);
    }
  };
  if (!renumbering.has(piece.runs)) throw std::runtime_error("a stored run is not of its study");
  if (renumbering.changes_nothing()) return append(piece);

  const RunRange earlier = piece.runs;
  for (std::uint64_t run = earlier.first; run < earlier.end();) {
    const std::uint64_t replicate = run % renumbering.seeds();
    const std::uint64_t count = std::min(renumbering.seeds() - replicate, earlier.end() - run);
    const std::uint64_t point = renumbering.point(run / renumbering.seeds());
    if (point != no_point) {
      piece.runs = {study_.run_number({point, replicate}), count};
      append(piece);
    }
    piece.stored_as += count;
    run += count;
  }
}

// A run can be stored twice: in the result and still in a journal, or by shards of different sizes.
// Both copies are equal. A sum of maps cannot be split, though, so with maps a piece counts whole
// or not at all, and the result, which has one sum for all its pieces of a point, always counts.
void Inventory::remove_overlaps() {
  const bool whole_only = !schema_.maps.empty();
  std::sort(pieces_.begin(), pieces_.end(), starts_before);
  const auto in_result = [](const Piece& piece) { return piece.source == result_source; };
  std::vector<Piece> fixed;
  if (whole_only)
    std::copy_if(pieces_.begin(), pieces_.end(), std::back_inserter(fixed), in_result);

  std::size_t kept = 0;
  std::uint64_t covered = 0;
  for (Piece piece : pieces_) {
    if (piece.runs.end() <= covered) continue;
    if (!in_result(piece) && !overlapping(fixed, piece.runs).empty()) continue;
    if (piece.runs.first < covered) {
      if (whole_only) continue;
      piece.stored_as += covered - piece.runs.first;
      piece.runs = {covered, piece.runs.end() - covered};
    }
    covered = piece.runs.end();
    pieces_[kept++] = piece;
  }
  pieces_.resize(kept);
}

std::span<const Piece> Inventory::pieces_in(RunRange runs) const {
  return overlapping(pieces_, runs);
}

void Inventory::find_missing(RunRange runs, std::vector<RunRange>& missing) const {
  std::uint64_t next = runs.first;
  for (const Piece& piece : pieces_in(runs)) {
    if (piece.runs.first > next) missing.push_back({next, piece.runs.first - next});
    next = piece.runs.end();
  }
  if (next < runs.end()) missing.push_back({next, runs.end() - next});
}

}  // namespace throng
