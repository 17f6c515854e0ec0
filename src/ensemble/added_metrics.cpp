#include "ensemble/added_metrics.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "base/input_error.h"
#include "base/names.h"
#include "ensemble/folder_locks.h"
#include "files/files.h"

namespace throng {
namespace {

bool is_plain_name(std::string_view name) {
  constexpr std::string_view letters =
      "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_";
  return !name.empty() && name.size() <= 64 &&
         name.find_first_not_of(letters) == std::string_view::npos;
}

void require_addable(const JournalFolder& folder, const AddedColumn& column, bool overwrite) {
  const ResultFile file(folder.result());
  const std::string& name = column.spec.name;
  const auto refuse = [&](const std::string& problem, const std::string& remedy) {
    throw InputError(name, problem, remedy, {folder.result().string()});
  };
  if (!is_plain_name(std::string_view(name).substr(name.find('.') + 1))) {
    refuse("this is no name for a metric", "Use 1 to 64 letters, digits and underscores.");
  }
  if (!file.complete() || !folder.studies().empty()) {
    refuse("the study of this result is not finished", "Run it to its end, then add the metric.");
  }
  if (column.values.size() != file.run_count()) {
    refuse(fmt::format("it has {} values for {} runs", column.values.size(), file.run_count()),
           "Give one value for each run, and NaN where a run has none.");
  }
  if (std::any_of(column.values.begin(), column.values.end(),
                  [](double value) { return std::isinf(value); })) {
    refuse("a value is infinite, as the evacuation time of an unfinished run is",
           "Give such runs a finite value, which then counts as a bound, or NaN.");
  }
  std::vector<std::string> taken = names_of(file.outputs());
  for (const VariedKey& varied : file.experiment().varied()) taken.push_back(varied.key);
  if (std::find(taken.begin(), taken.end(), name) != taken.end()) {
    refuse("the study itself has a metric of this name", "Give another name.");
  }
  if (file.find_output(name) != nullptr && !overwrite) {
    refuse("it was added before", "Give another name, or replace it with `overwrite`.");
  }
}

/// For each run of `later`, its row in `earlier`; past the end if it has none.
std::vector<std::uint64_t> earlier_rows(const ResultFile& earlier, const ResultFile& later,
                                        const CancellationCheck& check_cancelled) {
  const StudyComparison comparison =
      compare(earlier.experiment(), later.experiment(), check_cancelled);
  const std::vector<std::uint64_t> had = earlier.replicates(earlier.all_runs());
  const std::vector<std::uint64_t> has = later.replicates(later.all_runs());
  const std::vector<double> earlier_steps = earlier.read("steps");
  const std::vector<double> later_steps = later.read("steps");
  std::vector<std::uint64_t> rows(later.run_count(), earlier.run_count());
  for (std::uint64_t point = 0; point < earlier.point_count(); ++point) {
    const std::uint64_t now = comparison.points.empty() ? point : comparison.points[point];
    if (now == StudyComparison::no_point) continue;
    const RunRange from = earlier.runs_of(point);
    const RunRange to = later.runs_of(now);
    std::uint64_t row = to.first;
    for (std::uint64_t old = from.first; old < from.end(); ++old) {
      while (row < to.end() && has[row] < had[old]) ++row;
      // A run that a higher max_time let go on is another run.
      if (row < to.end() && has[row] == had[old] && later_steps[row] == earlier_steps[old]) {
        rows[row] = old;
      }
    }
  }
  return rows;
}

}  // namespace

void add_to_result(const std::filesystem::path& result, const AddedColumn& column, bool overwrite,
                   const CancellationCheck& check_cancelled) {
  const JournalFolder folder(result);
  require_addable(folder, column, overwrite);  // before the lock, so a refusal leaves no folder
  auto lock = lock_files(folder, check_cancelled);
  const auto tidy_up = [&] {
    if (folder.studies().empty()) clear_if_unused(folder);
    lock.reset();
    folder.remove_if_empty();
  };
  try {
    require_addable(folder, column, overwrite);
    PendingFile pending(folder.result(), folder.prepare_draft());
    std::filesystem::copy_file(folder.result(), pending.path());
    write_added_column(pending.path(), column);
    check_cancelled();
    pending.commit();
  } catch (...) {
    tidy_up();
    throw;
  }
  tidy_up();
}

void carry_added_metrics(const ResultFile& earlier, const std::filesystem::path& draft,
                         const CancellationCheck& check_cancelled) {
  if (earlier.added().empty()) return;
  const std::vector<std::uint64_t> rows = earlier_rows(earlier, ResultFile(draft), check_cancelled);
  for (const OutputSpec& spec : earlier.added()) {
    std::vector<double> known = earlier.read(spec.name);
    known.push_back(std::nan(""));
    AddedColumn column{spec, {}};
    for (const std::uint64_t row : rows) column.values.push_back(known[row]);
    write_added_column(draft, column);
  }
}

}  // namespace throng
