#include <fmt/core.h>

#include <utility>

#include "api/extension.h"
#include "ensemble/run_study.h"
#include "points/study_files.h"
#include "settings/limits.h"

namespace throng::api {
namespace {

Progress public_progress(const throng::Progress& progress) {
  return {progress.finished, progress.total, progress.reused, progress.seconds};
}

}  // namespace

struct Study::Parts {
  throng::Study study;
  std::filesystem::path file;
};

const throng::Study& Extension::inner(const Study& study) { return study.parts_->study; }

Study::Study(std::shared_ptr<const Parts> parts) : parts_(std::move(parts)) {}

Study::Study(const std::filesystem::path& file, const std::vector<std::string>& overrides)
    : Study(from_file(file, {.overrides = overrides})) {}

Study Study::from_file(const std::filesystem::path& file, const LoadOptions& options) {
  return with_public_errors(
      [&] { return from_text(read_input_file(file, limits::study_bytes, ""), options, file); });
}

Study Study::from_text(std::string text, const LoadOptions& options,
                       const std::filesystem::path& name) {
  return with_public_errors([&] {
    const Overrides overrides{.assignments = options.overrides,
                              .files = {options.files.begin(), options.files.end()}};
    return Study(std::make_shared<Parts>(Parts{
        throng::Study::parse(std::move(text), name, overrides, check_of(options.stop)), name}));
  });
}

std::uint64_t Study::point_count() const { return parts_->study.point_count(); }

std::vector<std::string> Study::warnings() const {
  const StudySurvey& survey = parts_->study.survey();
  std::vector<std::string> warnings = survey.warnings;
  for (std::string& warning : grid_warnings(survey.grids)) warnings.push_back(std::move(warning));
  for (std::string& warning : warnings) warning = without_flags(std::move(warning));
  return warnings;
}

void require_other_file(const std::filesystem::path& study, const std::filesystem::path& output) {
  std::error_code absent;
  if (!std::filesystem::equivalent(study, output, absent)) return;
  throw throng::InputError("", "this would be both the study and its result",
                           "Give a study file in TOML, and another name for the result.",
                           {study.string()});
}

Outcome Extension::run(const Study& study, const throng::RunOptions& options,
                       const Monitor& monitor, const LaunchHooks& launch,
                       Communicator& communicator) {
  RunHooks hooks{
      .merging = launch.merging, .warning = monitor.warning, .stop_requested = monitor.stop};
  hooks.started = [&](const Launch& begun, const throng::Progress& progress) {
    if (launch.started) launch.started(begun, public_progress(progress));
  };
  hooks.progress = [&](const throng::Progress& progress) {
    if (monitor.progress) monitor.progress(public_progress(progress));
  };
  return with_public_errors([&] {
    require_other_file(study.parts_->file, options.output);
    return run_study(inner(study), options, hooks, communicator);
  });
}

Results Study::run(const std::filesystem::path& output, const RunOptions& options) const {
  return run(output, options, {});
}

Results Study::run(const std::filesystem::path& output, const RunOptions& options,
                   const Monitor& monitor) const {
  LoneCommunicator alone;
  const Outcome outcome = Extension::run(
      *this, {.output = output, .threads = options.threads, .overwrite = options.overwrite},
      monitor, {}, alone);
  if (outcome.complete()) return Results(output);
  throw Cancelled(fmt::format("stopped on request, with {} of {} runs finished and kept",
                              outcome.progress.finished, outcome.progress.total));
}

}  // namespace throng::api
