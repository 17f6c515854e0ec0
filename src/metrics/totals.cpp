#include <algorithm>

#include "metrics/metric.h"

namespace throng {

void write_totals(const Simulation& simulation, RunRecord& record) {
  constexpr double still_inside = std::numeric_limits<double>::infinity();
  const RunState& run = simulation.state();
  const Tally& tally = run.tally;
  const auto seconds = [&](Tick ticks) { return run.seconds(static_cast<double>(ticks)); };
  const auto per_person = [&](std::int64_t sum) {
    return tally.entered > 0 ? static_cast<double>(sum) / static_cast<double>(tally.entered)
                             : not_measured;
  };
  Tick last_left = 0;
  for (const Tick time : run.crowd_last_left) last_left = std::max(last_left, time);
  const Tick steps_before_last = run.step_end_time() - run.rules.ticks_per_step;
  const Tick end = simulation.emptied() && last_left >= steps_before_last && tally.evacuated > 0
                       ? last_left
                       : run.step_end_time();
  const bool unfinished = !run.scenario.planned_end &&
                          (run.scenario.awaits_arrivals ? !simulation.emptied() : run.inside() > 0);

  for (const std::int64_t count : {std::int64_t{unfinished}, run.step, tally.agent_steps,
                                   tally.entered, tally.evacuated, tally.blocked_arrivals}) {
    record.add_output(static_cast<double>(count));
  }
  record.add_output(seconds(end));
  record.add_output(run.inside() > 0 || unfinished ? still_inside : seconds(last_left));
  record.add_output(run.seconds(per_person(run.exit_times + run.inside() * end - run.entry_times +
                                           tally.outside_steps * run.rules.ticks_per_step)));
  record.add_output(per_person(tally.moves));
  for (const std::int64_t count : run.exit_counts)
    record.values.push_back(static_cast<double>(count));
  record.end_output();
  for (std::size_t crowd = 0; crowd < run.crowd_inside.size(); ++crowd) {
    record.values.push_back(run.crowd_inside[crowd] > 0 ? still_inside
                                                        : seconds(run.crowd_last_left[crowd]));
  }
  record.end_output();
  record.add_output(0);
  record.add_output(static_cast<double>(tally.waiting_outside));
  record.add_output(run.seconds(per_person(tally.outside_steps * run.rules.ticks_per_step)));
}

}  // namespace throng
