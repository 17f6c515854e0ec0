#include "ensemble/continuation.h"

#include <fmt/core.h>

#include <algorithm>
#include <set>

#include "base/input_error.h"
#include "base/names.h"
#include "ensemble/stored_form.h"

namespace throng {
namespace {

using Relation = StudyComparison::Relation;

bool has_all(const std::vector<std::string>& names, const std::vector<std::string>& wanted) {
  const std::set<std::string_view> known(names.begin(), names.end());
  return std::all_of(wanted.begin(), wanted.end(),
                     [&](const std::string& name) { return known.contains(name); });
}

/// Those that the stopping rule and the analysis need.
std::vector<std::string> metrics_named_by(const Study& study) {
  std::vector<std::string> names = study.analysis().pareto;
  for (const Requirement& wanted : study.analysis().requirements) names.push_back(wanted.metric);
  if (study.precision()) names.push_back(study.precision()->metric);
  return names;
}

/// For a fault found while reading a result whose runs are to be kept.
InputError with_remedy_for_damage(const InputError& error) {
  return {"", error.problem(),
          "Restore it from a copy, give another output with -o, or replace it with --overwrite.",
          error.source()};
}

}  // namespace

ResultFile open_to_continue(const std::filesystem::path& path) {
  std::optional<ResultFile> file;
  try {
    static_cast<void>(file.emplace(path).experiment());
  } catch (const DamagedResult& error) {
    throw with_remedy_for_damage(error);
  }
  file->require_same_rules();
  return std::move(*file);
}

StudyComparison require_related(const Experiment& earlier, const Study& study,
                                const std::string& file, const CancellationCheck& check_cancelled) {
  StudyComparison comparison = compare(earlier, study, check_cancelled);
  if (comparison.relation != Relation::different) return comparison;
  std::string problem = "it holds the runs of a different study, and was left as it is";
  for (const std::string& difference : comparison.differences) problem += "\n    " + difference;
  const char* growth =
      study.search() != nullptr
          ? "A larger search.budget needs neither."
          : "More seeds, sweep values or samples need neither, nor does a higher max_time.";
  throw InputError(
      "", problem,
      std::string("Give another output with -o, or replace those runs with --overwrite. ") + growth,
      {file});
}

void keep_outputs_of(const Schema& stored, const std::string& file, const Study& study,
                     Schema& schema) {
  const std::vector<std::string> names = names_of(stored.outputs);
  const std::set<std::string_view> recorded(names.begin(), names.end());
  const std::vector<std::string> asked = metrics_named_by(study);
  std::erase_if(schema.outputs, [&](const OutputSpec& output) {
    if (recorded.contains(output.name)) return false;
    const auto names_it = [&](const std::string& metric) {
      return output.axis == Axis::none ? metric == output.name
                                       : metric.starts_with(output.name + ".");
    };
    if (std::none_of(asked.begin(), asked.end(), names_it)) return true;
    throw InputError(output.name, "the release that began these runs did not record this result",
                     "Ask about another, or run the study anew: give another output with -o.",
                     {file});
  });
}

Study with_stored_rules(const Study& study, const JournalFolder& folder) {
  try {
    const std::vector<StoredStudy> studies = folder.studies();
    if (!studies.empty()) return study.continuing(Experiment::from_inputs(studies.back().inputs));
    if (!folder.continues_result()) return study;
    return study.continuing(Experiment::from_inputs(ResultFile(folder.result()).inputs()));
  } catch (const InputError&) {
    return study;  // `require_continuable` reports it, with the remedy
  }
}

void require_continuable(const JournalFolder& folder, const Study& study,
                         const CancellationCheck& check_cancelled) {
  const auto require = [&](const Experiment& earlier, const Schema& stored,
                           const std::string& file) {
    require_related(earlier, study, file, check_cancelled);
    Schema schema = schema_of(study);
    if (!has_all(names_of(schema.outputs), names_of(stored.outputs)) ||
        stored.maps != schema.maps) {
      throw InputError("", "its runs have results that this release of Throng does not record",
                       "Continue with the release that began them, or give another output with -o.",
                       {file});
    }
    if (!has_all(schema.exit_names, stored.exit_names) ||
        !has_all(schema.crowd_names, stored.crowd_names)) {
      throw with_remedy_for_damage(
          {"", "damaged: it names exits or crowds that its study lacks", "", {file}});
    }
    keep_outputs_of(stored, file, study, schema);
  };
  if (const std::vector<StoredStudy> studies = folder.studies(); !studies.empty()) {
    const StoredStudy& last = studies.back();
    require_current_rules(last.rules_version, folder.path().string());
    require(Experiment::from_inputs(last.inputs), last.schema, folder.path().string());
  }
  if (folder.continues_result()) {
    const ResultFile result = open_to_continue(folder.result());
    require(result.experiment(), result.schema(), folder.result().string());
  }
}

bool is_result_of(const ResultFile& file, const Study& study,
                  const CancellationCheck& check_cancelled) {
  if (!file.complete()) return false;
  const StudyComparison comparison = compare(file.experiment(), study, check_cancelled);
  return comparison.relation == Relation::same && !comparison.restated &&
         !comparison.other_precision;
}

}  // namespace throng
