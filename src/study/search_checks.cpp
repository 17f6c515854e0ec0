#include "study/search_checks.h"

#include <fmt/core.h>

#include <memory>

#include "engine/model.h"
#include "search/gauge.h"
#include "search/rare_event.h"
#include "setup/ground_checks.h"
#include "study/study_parts.h"

namespace throng {
namespace {

/// Throws InputError unless runs can tell whether they take longer than `above` seconds, and a
/// population of them fits in memory.
void check_rare_event(const Scenario& scenario, double above) {
  const auto seconds = [&](Step step) { return static_cast<double>(step) * scenario.time_step; };
  if (scenario.planned_end) {
    throw InputError("run.duration", "a search for a rare evacuation time needs runs that end",
                     "Give run.max_time in its place.");
  }
  if (above * (1 + 1e-9) >= seconds(scenario.last_step)) {
    throw InputError(
        "search.above",
        fmt::format("is {:g} s, but runs stop at {:g} s", above, seconds(scenario.last_step)),
        "Raise run.max_time beyond it.");
  }
  for (const Crowd& crowd : scenario.crowds) {
    if (!crowd.exits.empty() && seconds(crowd.last_arrival()) < above) continue;
    throw InputError("search.above",
                     fmt::format("crowds.{} {}, so a later end is not rare", crowd.name,
                                 crowd.exits.empty() ? "has no exit" : "still arrives then"),
                     "Ask about a time by which everyone has usually left. It is in seconds.");
  }
  constexpr double most_bytes = 8e9;
  const double bytes = 2.0 * search::population_size * estimate_memory(scenario).run_bytes;
  if (bytes <= most_bytes) return;
  throw InputError("search.method",
                   fmt::format("a population of copied runs would take {:.0f} GB, and the limit is "
                               "{:.0f} GB",
                               bytes / 1e9, most_bytes / 1e9),
                   "Study a part of the plan, or use plain runs and throng analyze --probability.");
}

}  // namespace

void check_search(const Study& study, const PointSetup& first, const StudySurvey& survey) {
  const SearchRequest* request = study.search();
  if (request == nullptr) return;
  Recording recording = first.recording;
  recording.storeys = survey.storey_names;
  static_cast<void>(search::Gauge(*request, declared_outputs(recording), survey.exit_names,
                                  survey.crowd_names, survey.sample_interval));
  if (request->method == SearchMethod::rare_event) check_rare_event(first.scenario, request->above);
  const double last = static_cast<double>(survey.most_samples - 1) * survey.sample_interval;
  for (const Datum& datum : request->observed) {
    if (!datum.time || *datum.time <= last * (1 + 1e-9)) continue;
    throw InputError("search.observed",
                     fmt::format("{} was measured at {:g} s, but its last sample is at {:g} s",
                                 datum.name, *datum.time, last),
                     "Let the runs last longer, or shorten the curve. Its times are seconds.");
  }
}

search::Feasibility feasibility_in(const Study& study) {
  const auto ground = std::make_shared<GroundChecks>(CancellationCheck{});
  return [study, ground](const std::vector<double>& levels) {
    try {
      const ResolvedPoint point(study, study.space().layer_of(0), levels);
      ground->check(*point.place, point.settings, point.setup.scenario);
      return true;
    } catch (const InputError&) {
      return false;
    }
  };
}

}  // namespace throng
