#include <algorithm>

#include "metrics/metric.h"

namespace throng {

namespace {

/// Infinite unless all who belong to the crowd have entered and none is inside.
double evacuation_time(const RunView& run, const Recording& recording, std::size_t index) {
  const CrowdTally& crowd = run.state.crowds[index];
  const bool more_due =
      run.scenario.awaits_arrivals && run.scenario.crowds[index].arrives_after(run.state.step);
  if (crowd.inside + crowd.waiting_outside > 0 || more_due)
    return std::numeric_limits<double>::infinity();
  if (crowd.entered == 0 && !recording.zero_for_nobody) return not_measured;
  return run.seconds(static_cast<double>(crowd.last_left));
}

bool is_unfinished(const RunView& run) {
  if (run.state.stalled) return true;
  if (run.scenario.planned_end) return false;
  return run.inside() + run.state.tally.waiting_outside > 0 ||
         (run.scenario.awaits_arrivals && !run.emptied());
}

}  // namespace

void write_totals(const RunView& run, const Recording& recording, RunRecord& record) {
  const State& state = run.state;
  const Tally& tally = state.tally;
  const auto per_person = [&](std::int64_t sum) {
    const std::int64_t people = tally.entered + tally.waiting_outside;
    return people > 0 ? static_cast<double>(sum) / static_cast<double>(people) : not_measured;
  };
  Tick last_left = 0;
  double last_of_all = not_measured;
  for (std::size_t crowd = 0; crowd < state.crowds.size(); ++crowd) {
    last_left = std::max(last_left, state.crowds[crowd].last_left);
    last_of_all = std::fmax(last_of_all, evacuation_time(run, recording, crowd));
  }
  const Tick steps_before_last = run.step_end_time() - run.rules.ticks_per_step;
  const bool ended_by_leaving =
      run.emptied() && last_left >= steps_before_last && tally.evacuated > 0 && tally.removed == 0;
  const Tick end = ended_by_leaving ? last_left : run.step_end_time();
  const Tick outside_ticks = tally.outside_steps * run.rules.ticks_per_step;

  for (const std::int64_t count : {std::int64_t{is_unfinished(run)}, state.step, tally.agent_steps,
                                   tally.entered, tally.evacuated, tally.blocked_arrivals}) {
    record.add_output(static_cast<double>(count));
  }
  record.add_output(run.seconds(static_cast<double>(end)));
  record.add_output(last_of_all);
  record.add_output(run.seconds(
      per_person(state.exit_times + run.inside() * end - state.entry_times + outside_ticks)));
  record.add_output(per_person(tally.moves));
  for (const std::int64_t count : state.exit_counts)
    record.values.push_back(static_cast<double>(count));
  record.end_output();
  for (std::size_t crowd = 0; crowd < state.crowds.size(); ++crowd) {
    record.values.push_back(evacuation_time(run, recording, crowd));
  }
  record.end_output();
  record.add_output(state.stalled ? 1 : 0);
  record.add_output(static_cast<double>(tally.waiting_outside));
  record.add_output(run.seconds(per_person(outside_ticks)));
}

}  // namespace throng
