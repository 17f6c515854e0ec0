#include <fmt/core.h>

#include "analysis/metric.h"
#include "analysis/summary.h"
#include "base/input_error.h"
#include "ensemble/run_study.h"
#include "results/result_file.h"
#include "study/study.h"
#include "throng/throng.h"

namespace throng::api {
namespace {

/// Our own error type may change, so users get the public one.
template <class Action>
auto with_public_errors(Action action) {
  try {
    return action();
  } catch (const throng::InputError& error) {
    throw InputError(error.what());
  }
}

Estimate public_estimate(const stats::Estimate& estimate) {
  return {estimate.value, estimate.low, estimate.high, estimate.lower_bound};
}

}  // namespace

struct Results::Parts {
  ResultFile file;

  void require_point(std::uint64_t point) const {
    if (point < file.point_count()) return;
    throw InputError(fmt::format("{}: there is no point {}; the last is {}", file.path().string(),
                                 point, file.point_count() - 1));
  }
};

Results::Results(const std::filesystem::path& file)
    : parts_(with_public_errors([&] { return std::make_shared<Parts>(Parts{ResultFile(file)}); })) {
}

bool Results::complete() const { return parts_->file.complete(); }

std::uint64_t Results::point_count() const { return parts_->file.point_count(); }

std::vector<Setting> Results::settings(std::uint64_t point) const {
  parts_->require_point(point);
  return with_public_errors([&] {
    const Experiment& study = parts_->file.experiment();
    std::vector<Setting> settings;
    for (const Scalar& value : study.requested(point)) {
      settings.push_back({study.varied()[settings.size()].key, value});
    }
    return settings;
  });
}

std::vector<std::string> Results::metrics() const {
  std::vector<std::string> names;
  for (const analysis::Metric& metric : analysis::all_metrics(parts_->file)) {
    names.push_back(metric.name);
  }
  return names;
}

std::vector<double> Results::values(std::uint64_t point, const std::string& metric) const {
  parts_->require_point(point);
  const ResultFile& file = parts_->file;
  return with_public_errors([&] {
    return analysis::stored_values(file, analysis::find_metric(file, metric), file.runs_of(point));
  });
}

Summary Results::summary(std::uint64_t point, const std::string& metric) const {
  parts_->require_point(point);
  const ResultFile& file = parts_->file;
  const analysis::Summary found = with_public_errors(
      [&] { return analysis::summarise_point(file, point, analysis::find_metric(file, metric)); });
  return {found.count,
          found.unfinished,
          public_estimate(found.mean),
          found.deviation,
          public_estimate(found.median),
          public_estimate(found.p95)};
}

struct Study::Parts {
  throng::Study study;
};

Study::Study(const std::filesystem::path& file, const std::vector<std::string>& overrides)
    : parts_(with_public_errors([&] {
        return std::make_shared<Parts>(
            Parts{throng::Study::load(file, {.assignments = overrides})});
      })) {}

std::uint64_t Study::point_count() const { return parts_->study.point_count(); }

std::vector<std::string> Study::warnings() const { return parts_->study.survey().warnings; }

Results Study::run(const std::filesystem::path& output, const RunOptions& options) const {
  if (options.threads < 0 || options.threads > most_threads) {
    throw InputError(fmt::format("threads must be from 0 to {}", most_threads));
  }
  with_public_errors([&] {
    return run_study(
        parts_->study,
        {.output = output, .threads = options.threads, .overwrite = options.overwrite});
  });
  return Results(output);
}

}  // namespace throng::api
