#include <algorithm>

#include "analysis/metric.h"
#include "analysis/search_answer.h"
#include "analysis/summary.h"
#include "api/extension.h"
#include "base/names.h"
#include "ensemble/added_metrics.h"
#include "values/words.h"

namespace throng::api {
namespace {

Estimate public_estimate(const stats::Estimate& estimate) {
  return {estimate.value, estimate.low, estimate.high, estimate.lower_bound};
}

void require_recorded(const ResultFile& file, const std::string& name,
                      const std::vector<std::string>& names, const std::string& kind) {
  if (std::find(names.begin(), names.end(), name) != names.end()) return;
  throw Extension::publish(
      {name,
       "the file has no such " + kind,
       names.empty() ? "Ask for it in the study's [record]." : "Choose from " + join(names, ", "),
       {file.path().string()}});
}

}  // namespace

struct Results::Parts {
  ResultFile file;

  template <class Read>
  auto at(std::uint64_t point, Read read) const {
    require_point(point, file.point_count(), file.path().string());
    return with_public_errors([&] { return read(file); });
  }
};

const ResultFile& Extension::file(const Results& results) { return results.parts_->file; }

Results::Results(const std::filesystem::path& file)
    : parts_(with_public_errors([&] { return std::make_shared<Parts>(Parts{ResultFile(file)}); })) {
}

bool Results::complete() const { return parts_->file.complete(); }

std::uint64_t Results::point_count() const { return parts_->file.point_count(); }

std::vector<Setting> Results::settings(std::uint64_t point) const {
  return parts_->at(point, [&](const ResultFile& file) {
    const Experiment& study = file.experiment();
    std::vector<Setting> settings;
    for (const Scalar& value : study.requested(point)) {
      settings.push_back({study.varied()[settings.size()].key, value});
    }
    return settings;
  });
}

std::vector<std::string> Results::metrics() const {
  return names_of(analysis::all_metrics(parts_->file));
}

std::vector<double> Results::values(std::uint64_t point, const std::string& metric) const {
  return parts_->at(point, [&](const ResultFile& file) {
    return analysis::stored_values(file, analysis::find_metric(file, metric), file.runs_of(point));
  });
}

Summary Results::summary(std::uint64_t point, const std::string& metric) const {
  const analysis::Summary found = parts_->at(point, [&](const ResultFile& file) {
    return analysis::summarise_point(file, point, analysis::find_metric(file, metric));
  });
  return {found.count,
          found.unfinished,
          public_estimate(found.mean),
          found.deviation,
          public_estimate(found.median),
          public_estimate(found.p95)};
}

std::vector<std::string> Results::series_names() const {
  std::vector<std::string> names;
  for (const OutputSpec& output : parts_->file.outputs()) {
    if (output.axis == Axis::time) names.push_back(output.name);
  }
  return names;
}

std::vector<double> Results::times() const {
  return with_public_errors([&] { return parts_->file.times(); });
}

std::vector<std::vector<double>> Results::series(std::uint64_t point,
                                                 const std::string& name) const {
  return parts_->at(point, [&](const ResultFile& file) {
    require_recorded(file, name, series_names(), "series");
    const RunRange runs = file.runs_of(point);
    std::vector<std::vector<double>> rows;
    for (std::uint64_t run = runs.first; run < runs.end(); ++run) {
      rows.push_back(file.read(name, {run, 1}));
    }
    return rows;
  });
}

std::vector<std::string> Results::map_names() const { return names_of(parts_->file.maps()); }

Grid Results::map(std::uint64_t point, const std::string& name) const {
  return parts_->at(point, [&](const ResultFile& file) {
    require_recorded(file, name, map_names(), "map");
    return Grid{file.coordinates("x"), file.coordinates("y"), file.read_map(name, point)};
  });
}

Answer Results::answer() const {
  const search::Answer found = with_public_errors([&] {
    const ResultFile& file = parts_->file;
    if (file.experiment().search() != nullptr) return analysis::search_outcome(file).answer;
    throw throng::InputError("", "it is no result of a search", "Its study needs a [search] table.",
                             {file.path().string()});
  });
  Answer answer{found.answered, found.sentence, found.points};
  for (const search::Statistic& row : found.statistics) {
    answer.statistics.push_back(
        {row.metric, row.name, row.factor,
         public_estimate(row.word.empty() ? row.estimate : stats::Estimate{})});
  }
  return answer;
}

void add_metric(const std::filesystem::path& file, const AddedMetric& metric, bool overwrite,
                const StopRequest& stop) {
  const OutputSpec spec{"metrics." + metric.name, metric.units,
                        metric.long_name.empty() ? metric.name : metric.long_name};
  with_public_errors([&] {
    add_to_result(file, {spec, metric.values}, overwrite, check_of(stop));
  });
}

}  // namespace throng::api
