#include "ensemble/estimate.h"

#include <fmt/core.h>

#include <algorithm>

#include "base/mix.h"
#include "engine/model.h"
#include "ensemble/run_fault.h"
#include "ensemble/stopwatch.h"
#include "metrics/runner.h"
#include "outputs/metric.h"
#include "search/methods.h"
#include "study/advice.h"

namespace throng {
namespace {

constexpr std::uint64_t most_points_probed = 16;
constexpr std::size_t most_trial_warnings = 4;
/// A trial in which nobody makes progress for this many steps counts as locked.
constexpr Step gridlock_steps = 300;
constexpr double program_bytes = 30e6;
constexpr double empty_file_bytes = 70e3;
constexpr double bytes_per_run_group = 2000;

/// How many steps a run might take: the walk across the plan, and the queue at the exits at one
/// person for each cell in three steps.
double guessed_steps(const Scenario& scenario) {
  const auto last = static_cast<double>(scenario.last_step);
  double people = 0;
  double arrivals_end = 0;
  for (const Crowd& crowd : scenario.crowds) {
    people += static_cast<double>(crowd.count) + static_cast<double>(crowd.positions.size());
    people += static_cast<double>(crowd.timetable.people);
    arrivals_end = std::max(arrivals_end, static_cast<double>(crowd.last_arrival()));
  }
  double width = 0;
  for (const PlanExit& exit : scenario.plan->exits) width += std::max(1.0, exit.width);
  if (scenario.planned_end || width == 0) return last;
  const double walk = scenario.plan->width + scenario.plan->height;
  return std::min(last, arrivals_end + walk + 3 * people / width);
}

/// How the trial runs of one point ended.
struct Trials {
  std::uint64_t unfinished = 0;
  std::uint64_t suspect = 0;  ///< the replicate of an unfinished one
  double dropped = 0;
  double entered = 0;
};

struct PointCost {
  double setup_seconds = 0;
  double run_seconds = 0;
  double values = 0;  ///< in one run's record
  std::uint64_t runs = 0;
  bool extrapolated = false;
};

class Probe {
 public:
  explicit Probe(const Study& study)
      : study_(study), runner_({available_instruction_sets().back(), 1, [this] {
                                  return thread_seconds() < deadline_;
                                }}) {}

  PointCost measure(std::uint64_t point, double seconds) {
    replicate_ = 0;
    try {
      return time_runs(point, seconds);
    } catch (const InputError& error) {
      throw in_run(study_, error, {point, replicate_});
    }
  }

  [[nodiscard]] std::vector<std::string> take_warnings() { return std::move(warnings_); }

 private:
  std::uint64_t seed_of(RunAddress at) {
    replicate_ = at.replicate;
    return study_.seed(at);
  }

  PointCost time_runs(std::uint64_t point, double seconds) {
    PointCost cost;
    const double before = thread_seconds();
    PointSetup setup = study_.setup(point);
    const auto model = std::make_shared<const Model>(setup.scenario, fields_);
    const double start = thread_seconds();
    cost.setup_seconds = start - before;
    // A run may overstay, since a whole one tells more than a part.
    deadline_ = start + 4 * seconds;
    std::vector<MapSum> maps;
    const outputs::EndGauge end_gauge(declared_outputs(setup.recording));
    Trials trials;
    double end = start;
    while (end < start + seconds && cost.runs < std::max<std::uint64_t>(study_.seeds(), 8) &&
           runner_.run(model, setup.recording, seed_of({point, cost.runs}), record_, maps)) {
      const outputs::RunEnd ending = end_gauge.read(record_);
      if (ending.unfinished != 0 && trials.unfinished++ == 0) trials.suspect = cost.runs;
      trials.dropped += ending.dropped;
      trials.entered += ending.entered;
      ++cost.runs;
      cost.values += static_cast<double>(record_.values.size());
      end = thread_seconds();
    }
    // A run that outlasted the trial may be locked as well.
    const bool cut_short =
        end < start + seconds && cost.runs < std::max<std::uint64_t>(study_.seeds(), 8);
    if (trials.unfinished == 0) trials.suspect = cost.runs;
    const bool suspect = !setup.scenario.planned_end && (cut_short || trials.unfinished > 0);
    const bool locked = report(point, setup, trials, cost.runs, suspect);
    if (cost.runs == 0) return extrapolate(setup, seed_of({point, 0}), cost, seconds, locked);
    cost.run_seconds = (end - start) / static_cast<double>(cost.runs);
    cost.values /= static_cast<double>(cost.runs);
    return cost;
  }

  /// Repeats a run with a short stall time. The time at which it then stops, if it does.
  std::optional<double> time_of_gridlock(PointSetup setup, std::uint64_t seed) {
    Scenario& scenario = setup.scenario;
    scenario.stall_steps = std::min(scenario.stall_steps, gridlock_steps);
    const auto model = std::make_shared<const Model>(scenario, fields_);
    const double start = thread_seconds();
    deadline_ = start + gridlock_seconds_;
    std::vector<MapSum> maps;
    const bool ended = runner_.run(model, setup.recording, seed, record_, maps);
    gridlock_seconds_ -= thread_seconds() - start;
    if (!ended) return std::nullopt;
    const outputs::RunEnd end = outputs::EndGauge(declared_outputs(setup.recording)).read(record_);
    if (end.stalled == 0) return std::nullopt;
    return end.time - static_cast<double>(scenario.stall_steps) * scenario.time_step;
  }

  /// Returns whether a run was found to lock.
  bool report(std::uint64_t point, const PointSetup& setup, const Trials& trials,
              std::uint64_t runs, bool suspect) {
    const auto warn = [&](const std::string& text) {
      const std::string where = fmt::format("at point {} ({}), ", point, study_.describe(point));
      if (warnings_.size() < most_trial_warnings)
        warnings_.push_back((study_.point_count() > 1 ? where : "") + text);
    };
    if (trials.dropped > 0) {
      warn(fmt::format(
          "the trial runs dropped {:.3g}% of the people, who found no room to enter; to let "
          "them queue outside, give their crowd when_blocked = \"wait\"",
          100 * trials.dropped / (trials.dropped + trials.entered)));
    }
    if (!suspect) return false;
    const std::optional<double> locked = time_of_gridlock(setup, seed_of({point, trials.suspect}));
    const std::string count =
        fmt::format("{} of {} trial runs did not finish", trials.unfinished, runs);
    if (locked) {
      warn(fmt::format(
          "{}one came to a standstill after about {:.0f} s: {}{}",
          trials.unfinished > 0 ? count + ", and " : "of the trial runs, ", *locked,
          explain_gridlock(setup.scenario),
          setup.scenario.stall_steps == never ? ". With run.stall_time, such runs end early" : ""));
    } else if (trials.unfinished > 0) {
      warn(count + "; raise run.max_time, or end the arrivals sooner. If people are jammed, " +
           explain_gridlock(setup.scenario));
    }
    return locked.has_value();
  }

  /// Times ever longer beginnings of a run, and carries on at the pace between the last two.
  PointCost extrapolate(PointSetup setup, std::uint64_t seed, PointCost cost, double seconds,
                        bool locked) {
    const bool endless = locked && setup.scenario.stall_steps == never;
    const double steps =
        endless ? static_cast<double>(setup.scenario.last_step) : guessed_steps(setup.scenario);
    deadline_ = 1e300;
    setup.scenario.planned_end = true;
    double earlier = 0;
    for (Step length = 1;; length *= 4) {
      setup.scenario.last_step = length;
      const auto model = std::make_shared<const Model>(setup.scenario, fields_);
      std::vector<MapSum> maps;
      const double start = thread_seconds();
      runner_.run(model, setup.recording, seed, record_, maps);
      const double taken = thread_seconds() - start;
      const auto done = static_cast<double>(length);
      if (length > 1 && (taken > seconds / 2 || done >= steps)) {
        const double pace = std::max(taken - earlier, taken / 10) / (0.75 * done);
        cost.run_seconds = std::max(4 * seconds, taken + pace * (steps - done));
        break;
      }
      earlier = taken;
    }
    cost.values = static_cast<double>(record_.values.size()) +
                  static_cast<double>(setup.recording.series.size()) * steps /
                      static_cast<double>(setup.recording.every);
    cost.extrapolated = true;
    return cost;
  }

  const Study& study_;
  std::uint64_t replicate_ = 0;  ///< of the latest trial
  double deadline_ = 0;
  double gridlock_seconds_ = 1.5;  ///< what is left for the search for gridlocks
  std::vector<std::string> warnings_;
  FieldCache fields_;
  Runner runner_;
  RunRecord record_;
};

void add_sizes(const Study& study, double values_per_run, CostEstimate& estimate) {
  const PointSetup largest = study.setup(study.survey().largest_point);
  const MemoryEstimate memory = estimate_memory(largest.scenario);
  const double map_bytes = 8.0 * static_cast<double>(largest.scenario.plan->size()) *
                           static_cast<double>(largest.recording.maps.size());
  double input_bytes = 0;
  for (const auto& file : study.inputs().files)
    input_bytes += static_cast<double>(file.bytes.size());
  estimate.process_bytes = program_bytes + input_bytes + memory.model_bytes;
  estimate.thread_bytes = memory.run_bytes + map_bytes;

  const auto runs = static_cast<double>(estimate.runs);
  const double columns = 4 + values_per_run + static_cast<double>(study.varied().size());
  estimate.file_bytes = empty_file_bytes + input_bytes + 8 * runs * columns +
                        2 * map_bytes * static_cast<double>(study.point_count());
  if (estimate.runs <= study.run_group_limit()) estimate.file_bytes += runs * bytes_per_run_group;
}

}  // namespace

CostEstimate estimate_cost(const Study& study, double probe_seconds) {
  const std::uint64_t points = study.point_count();
  const std::uint64_t wanted = std::min(points, most_points_probed);
  Probe probe(study);
  CostEstimate estimate;
  PointCost sum;
  double least_setup = 1e300;
  double probed = 0;
  const double start = thread_seconds();
  for (std::uint64_t i = 0; i < wanted; ++i) {
    // One point from each of equal shares of the study, in an order that spreads the first few.
    const std::uint64_t share = wanted == most_points_probed ? (i * 7 + 8) % wanted : i;
    const std::uint64_t first = share * points / wanted;
    const std::uint64_t drawn = first + mix(0, i) % ((share + 1) * points / wanted - first);
    std::uint64_t point = next_runnable(study.skipped(), drawn);
    if (point == points) point = next_runnable(study.skipped());
    const PointCost cost = probe.measure(point, probe_seconds / static_cast<double>(wanted));
    sum.run_seconds += cost.run_seconds;
    sum.values = std::max(sum.values, cost.values);
    least_setup = std::min(least_setup, cost.setup_seconds);
    estimate.longest_run_seconds = std::max(estimate.longest_run_seconds, cost.run_seconds);
    estimate.probed_runs += cost.runs;
    estimate.extrapolated = estimate.extrapolated || cost.extrapolated;
    ++probed;
    if (thread_seconds() > start + 6 * probe_seconds) break;
  }
  const SearchRequest* request = study.search();
  estimate.runs = request != nullptr ? search::expected_runs(*request)
                                     : (points - study.skipped().size()) * study.seeds();
  // A threshold tries few values. The other searches set up a point for every few runs.
  const bool many_points =
      request != nullptr && request->budget > 0 && request->method != SearchMethod::threshold;
  const std::uint64_t set_up = many_points ? estimate.runs / study.seeds() : points;
  estimate.core_seconds = sum.run_seconds / probed * static_cast<double>(estimate.runs) +
                          least_setup * static_cast<double>(set_up);
  estimate.warnings = probe.take_warnings();
  add_sizes(study, sum.values, estimate);
  return estimate;
}

}  // namespace throng
