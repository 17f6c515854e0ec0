#include "study/output_checks.h"

#include <fmt/core.h>

#include <algorithm>

#include "base/input_error.h"
#include "base/names.h"
#include "outputs/metric.h"
#include "points/point_space.h"
#include "settings/limits.h"
#include "values/value.h"
#include "values/words.h"

namespace throng {
namespace {

std::string remedy_for_unknown(const std::string& name, const std::vector<std::string>& known) {
  for (const auto& [setting, outputs] : {std::pair{"exit_flows", declare_exit_flows()},
                                         std::pair{"time_split", declare_time_split()}}) {
    for (const OutputSpec& output : outputs) {
      const auto is_of_it = [&](const std::string& one) { return one.starts_with(output.name); };
      if (is_of_it(name) && std::none_of(known.begin(), known.end(), is_of_it))
        return fmt::format("Set record.{} = true, which makes it a metric.", setting);
    }
  }
  return suggestion(name, known);
}

void check_known(const std::vector<std::string>& wanted, const std::vector<std::string>& known,
                 const char* key, const Source& source = {}) {
  for (const std::string& name : wanted) {
    if (std::find(known.begin(), known.end(), name) != known.end()) continue;
    throw InputError(key, "there is none named " + shortened(toml_string(name)),
                     remedy_for_unknown(name, known), source);
  }
}

void check_measurement_names(const std::vector<std::string>& names, const std::string& table) {
  for (const std::string& name : names) {
    if (name.find('/') == std::string::npos) continue;
    throw InputError(table + "." + name, "names datasets in the result, so it cannot hold a slash",
                     "Rename it.");
  }
}

/// Outputs, maps and varied keys are all datasets of one group.
void check_no_name_twice(const Study& study, const Recording& recording) {
  std::vector<std::string> names = names_of(declared_outputs(recording));
  names.insert(names.end(), recording.maps.begin(), recording.maps.end());
  for (const VariedKey& varied : study.varied()) names.push_back(varied.key);
  std::sort(names.begin(), names.end());
  const auto twice = std::adjacent_find(names.begin(), names.end());
  if (twice == names.end()) return;
  throw InputError(recording.lines.empty() ? "areas" : "lines",
                   "two results would be named " + *twice, "Rename the line or area.");
}

void check_report(const Study& study, const std::vector<std::string>& metrics) {
  std::vector<std::string> keys;
  for (const VariedKey& varied : study.varied()) {
    keys.push_back(varied.key);
    keys.push_back("max:" + varied.key);
  }
  for (const auto& [key, value] : study.space().document().base) {
    if (key.spec == &Setting<Table::report>("metrics").spec()) {
      // A metric that is added from Python does not exist yet.
      std::vector<std::string> names = study.report().metrics;
      std::erase_if(names, [](const std::string& name) { return name.starts_with("metrics."); });
      check_known(names, metrics, "report.metrics", value.source());
    } else if (key.spec == &Setting<Table::report>("leanest").spec()) {
      check_known(study.report().leanest, keys, "report.leanest", value.source());
    }
  }
}

}  // namespace

void check_result_size(double bytes, const char* key, const char* remedy) {
  if (bytes <= limits::result_bytes) return;
  throw InputError(key, fmt::format("would fill more than {:g} TB", limits::result_bytes / 1e12),
                   remedy);
}

void check_recording(const Study& study, const PointSetup& first) {
  const Recording& recording = first.recording;
  check_known(recording.series, names_of(available_series(recording)), "record.series");
  check_known(recording.maps, names_of(available_maps()), "record.maps");
  check_measurement_names(names_of(recording.lines), "lines");
  check_measurement_names(names_of(recording.areas), "areas");
  check_measurement_names(recording.stairs, "stairs");
  check_measurement_names(recording.own_metrics, "metrics");
  check_no_name_twice(study, recording);
  check_result_size(16.0 * static_cast<double>(study.point_count()) *
                        static_cast<double>(first.scenario.plan->size() * recording.maps.size()),
                    "record.maps", "Each point has maps of its own. Record them for fewer points.");
}

void check_metrics(const Study& study, Recording recording, const StudySurvey& survey) {
  recording.storeys = survey.storey_names;
  const std::vector<std::string> metrics = names_of(
      outputs::metrics_of(declared_outputs(recording), survey.exit_names, survey.crowd_names));
  check_known(study.analysis().pareto, metrics, "analysis.pareto");
  check_report(study, metrics);
  for (const auto& [key, value] : study.space().document().base) {
    if (key.spec != &Setting<Table::require>("metric").spec()) continue;
    check_known({value.text}, metrics, "analysis.require.metric", value.source());
  }
  if (const auto& precision = study.precision()) {
    check_known({precision->metric}, metrics, "run.precision.metric");
  }
}

}  // namespace throng
