#pragma once

#include <cstdint>
#include <filesystem>
#include <memory>
#include <string>
#include <string_view>
#include <vector>

#include "base/input_error.h"
#include "journal/launch.h"
#include "journal/run_range.h"
#include "journal/schema.h"
#include "points/experiment.h"
#include "points/survey.h"

namespace throng {

/// The fault lies in what the file holds, and not in its absence, its permissions or its version.
struct DamagedResult : InputError {
  using InputError::InputError;
};

/// Reads a result file. For one thread at a time, as HDF5 is.
///
/// The file holds only runs that ran to their end, as rows ordered by point, then replicate; a
/// run's number is its row. Every point of the study is there, but points need not have equally
/// many rows. In a complete file a point has the replicates 0 .. n - 1, where n is the study's
/// `seeds_at` unless it asks for a precision. In an incomplete one a point may have any, or none.
class ResultFile {
 public:
  /// Throws InputError if the file is missing (saying so if its study is under way), may not be
  /// read, is no result of Throng's, or has a newer format. It does not mind another
  /// `rules_version`.
  explicit ResultFile(const std::filesystem::path& path);
  ~ResultFile();
  ResultFile(ResultFile&&) noexcept;
  ResultFile& operator=(ResultFile&&) noexcept;

  [[nodiscard]] const std::filesystem::path& path() const;
  [[nodiscard]] int rules_version() const;
  [[nodiscard]] std::string throng_version() const;
  [[nodiscard]] bool complete() const;
  /// Throws InputError, naming both versions, unless this program has the file's rules.
  void require_same_rules() const;

  /// Rebuilt from /inputs on first use. It gives the varied keys and their values at each point.
  [[nodiscard]] const Experiment& experiment() const;
  /// The value of each varied key as it ran, after rounding; as requested, if the point has no
  /// runs.
  [[nodiscard]] std::vector<Scalar> effective(std::uint64_t point) const;
  [[nodiscard]] const StudyInputs& inputs() const;
  /// Those that contributed to it. Empty if /provenance was removed.
  [[nodiscard]] std::vector<Launch> launches() const;

  /// The study's `warnings`, `grids`, `grid_of_point` and `skipped`. Null for a file of release 1.
  [[nodiscard]] const StudySurvey* audit() const;
  /// Null unless the point cannot run, and so has no runs.
  [[nodiscard]] const std::string* why_skipped(std::uint64_t point) const;

  [[nodiscard]] std::uint64_t run_count() const;
  /// The runs that a complete file has; with a precision request, those known to be needed so far.
  [[nodiscard]] std::uint64_t planned_run_count() const;
  [[nodiscard]] std::uint64_t point_count() const;
  [[nodiscard]] RunRange all_runs() const { return {0, run_count()}; }
  [[nodiscard]] RunRange runs_of(std::uint64_t point) const;
  [[nodiscard]] std::uint64_t point_of(std::uint64_t run) const;
  [[nodiscard]] std::vector<std::uint64_t> replicates(RunRange runs) const;
  [[nodiscard]] std::vector<std::uint64_t> seeds(RunRange runs) const;

  [[nodiscard]] const Schema& schema() const;
  [[nodiscard]] const Extents& extents() const;
  /// Those of the release that began the file, so look them up by name.
  [[nodiscard]] const std::vector<OutputSpec>& outputs() const;
  /// The metrics that users computed and added afterwards. They are no part of the schema.
  [[nodiscard]] const std::vector<OutputSpec>& added() const;
  /// Null if the file has no such output, recorded or added.
  [[nodiscard]] const OutputSpec* find_output(std::string_view name) const;
  /// Values in a row of an output with this axis; 1 for Axis::none.
  [[nodiscard]] std::size_t length(Axis axis) const;
  /// Of Axis::exit, Axis::crowd or Axis::storey: the names of all points together.
  [[nodiscard]] const std::vector<std::string>& names(Axis axis) const;
  /// /time, in seconds. Empty without series.
  [[nodiscard]] std::vector<double> times() const;
  /// Of a dimension that the file has, such as "x" where there are maps.
  [[nodiscard]] std::vector<double> coordinates(std::string_view dimension) const;

  /// `runs.count` rows of `length(axis)` values. NaN pads a series or a list of people after its
  /// end, and stands for an exit or a crowd that the run's point lacks. Reading consecutive ranges
  /// costs little more than reading them at once.
  [[nodiscard]] std::vector<double> read(std::string_view output, RunRange runs) const;
  [[nodiscard]] std::vector<double> read(std::string_view output) const {
    return read(output, all_runs());
  }
  /// The names of the file's outputs in which `run` differs from `record` by a bit or more.
  /// `record` follows the schema `recorded`, which may have more outputs than the file.
  [[nodiscard]] std::vector<std::string> differences(std::uint64_t run, const RunRecord& record,
                                                     const Schema& recorded) const;

  /// Their scales are already applied.
  [[nodiscard]] const std::vector<MapSpec>& maps() const;
  /// For each cell of the plan, row by row from the south. NaN at a point that has no runs.
  [[nodiscard]] std::vector<double> read_map(std::string_view name, std::uint64_t point) const;
  [[nodiscard]] MapSum read_map_sum(std::string_view name, std::uint64_t point) const;

  struct Parts;

 private:
  std::unique_ptr<Parts> parts_;
};

}  // namespace throng
