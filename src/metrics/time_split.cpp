#include <algorithm>
#include <cmath>
#include <numbers>

#include "base/open_list.h"
#include "engine/stair_pace.h"
#include "metrics/metric.h"

namespace throng {
namespace {

/// Splits each person's travel time. Walking is the time that their way takes at their own free
/// speed, and queueing is what is left. The way is measured in straight stretches of a few cells,
/// so that shuffling in a queue adds next to nothing.
class TimeSplit : public Copyable<TimeSplit, Metric> {
 public:
  explicit TimeSplit(const Model& model) {
    const Scenario& scenario = model.scenario();
    const Lattice& lattice = model.layout().lattice;
    const Rules& rules = scenario.rules;
    diagonal_cost_ = rules.neighbours == 4 ? 2 : std::min(2.0, rules.diagonal_cost);
    as_the_crow_flies_ = model.layout().needs.strides;
    if (as_the_crow_flies_) diagonal_cost_ = std::numbers::sqrt2;
    if (!scenario.building.ascents.empty())
      stairs_ = std::make_shared<const StairPace>(scenario, lattice);
    if (!scenario.zones.empty()) slowdowns_ = Grid<float>::of_sites(lattice);
    for (const Zone& zone : scenario.zones) {
      for (const CellIndex cell : zone.cells) {
        float& slowdown = slowdowns_[lattice.site_of(cell)];
        slowdown = std::max(slowdown, static_cast<float>(1 / zone.speed_factor - 1));
      }
    }
  }

  [[nodiscard]] bool needs_people() const override { return true; }

  void reset(const RunView& /*run*/) override { left_ = {}; }

  void after_tick(const RunView& run) override {
    // Who has come to the end of a stretch is hard to predict, so they are listed first.
    Slot* const first = at_stretch_end_.room_for(run.move_count());
    Slot* last = first;
    run.for_each_move([&](Move move) {
      const Slot slot = run.state.slots[move.to];
      Journey& journey = journeys_[slot];
      const int x = journey.x += direction_x[move.direction];
      const int y = journey.y += direction_y[move.direction];
      const double level = pace(run, run.state.people[slot]) *
                           (slowdowns_.empty() ? 1.0 : 1.0 + slowdowns_[move.to]);
      journey.paces += stairs_ ? pace_on_stairs(run, move, level) : level;
      ++journey.moves;
      *last = slot;
      last += static_cast<int>(std::max(std::abs(x), std::abs(y)) >= stretch_cells);
    });
    for (const Slot slot : std::span(first, last)) {
      Journey& journey = journeys_[slot];
      journey = {journey.entered, journey.delay, walked(journey)};
    }
    for (const Departure& departure : run.work.departures) {
      Journey& journey = journeys_[departure.slot];
      if (!run.rules.leave_on_arrival && departure.exit != Departure::removed)
        journey.walked += pace(run, run.state.people[departure.slot]);
      add(journey, run.move_time(), left_);
    }
  }

  void after_step(const RunView& run) override {
    for (const Site site : run.work.entries) {
      const Slot slot = run.slot_at(site);
      const double steps = run.layout.needs.clocks ? run.state.premovement[slot] : 0;
      journeys_.give(slot, {run.step_end_time(), steps * run.rules.ticks_per_step});
    }
  }

  void write(const RunView& run, RunRecord& record) const override {
    const Tally& tally = run.state.tally;
    Sums sums = left_;
    for (Slot slot = 0; slot < run.state.people.size(); ++slot) {
      if (run.state.people[slot].inside) add(journeys_[slot], run.step_end_time(), sums);
    }
    const auto people = static_cast<double>(tally.entered + tally.waiting_outside);
    const auto outside = static_cast<double>(tally.outside_steps * run.rules.ticks_per_step);
    const auto mean = [&](std::int64_t units, double more_ticks) {
      const double ticks = static_cast<double>(units) / units_per_tick + more_ticks;
      return people > 0 ? run.seconds(ticks / people) : not_measured;
    };
    record.add_output(mean(sums.premovement, 0));
    record.add_output(mean(sums.walking, 0));
    record.add_output(mean(sums.queueing, outside));
  }

 private:
  static constexpr int stretch_cells = 4;
  static constexpr double units_per_tick = 65536;  // as in `Person::period`

  /// In ticks.
  struct Journey {
    Tick entered = 0;
    double delay = 0;
    double walked = 0;
    // Of the stretch that is under way.
    double paces = 0;
    int moves = 0;
    int x = 0;
    int y = 0;
  };
  /// Integers, so that the order in which people leave cannot change them.
  struct Sums {
    std::int64_t premovement = 0;
    std::int64_t walking = 0;
    std::int64_t queueing = 0;
  };

  /// The ticks of a free move along an edge.
  static double pace(const RunView& run, const Person& person) {
    return run.layout.needs.clocks ? static_cast<double>(person.period) / units_per_tick : 1;
  }

  [[nodiscard]] double pace_on_stairs(const RunView& run, Move move, double level) const {
    const double length = move.direction < 4 ? 1 : diagonal_cost_;
    return stairs_->time_of(move, level * length, run.state.on_stairs[run.slot_at(move.to)],
                            run.rules.ticks_per_step) /
           length;
  }

  [[nodiscard]] double walked(const Journey& journey) const {
    if (journey.moves == 0) return journey.walked;
    const int along = std::max(std::abs(journey.x), std::abs(journey.y));
    const int across = std::min(std::abs(journey.x), std::abs(journey.y));
    const double cells = as_the_crow_flies_ ? std::sqrt(along * along + across * across)
                                            : along + (diagonal_cost_ - 1) * across;
    return journey.walked + cells * journey.paces / journey.moves;
  }

  void add(const Journey& journey, Tick now, Sums& sums) const {
    double rest = static_cast<double>(now - journey.entered) * units_per_tick;
    const auto take = [&](double ticks) {
      const double units = std::min(rest, std::round(ticks * units_per_tick));
      rest -= units;
      return static_cast<std::int64_t>(units);
    };
    sums.premovement += take(journey.delay);
    sums.walking += take(walked(journey));
    sums.queueing += static_cast<std::int64_t>(rest);
  }

  double diagonal_cost_;
  bool as_the_crow_flies_;  ///< the model times a walk by its progress, and not by its moves
  Grid<float> slowdowns_;   ///< the extra time of a move in a zone, in paces; empty without zones
  std::shared_ptr<const StairPace> stairs_;
  PerPerson<Journey> journeys_;
  Scratch<OpenList<Slot>> at_stretch_end_;
  Sums left_;
};

}  // namespace

MetricEntry time_split_metric() {
  return {declare_time_split(),
          [](const Model& model) { return std::make_unique<TimeSplit>(model); }};
}

}  // namespace throng
