#pragma once

#include <cmath>
#include <numbers>

#include "engine/step/workspace.h"
#include "space/building.h"

namespace throng {

/// The time that moves take on stairs, ramps and escalators. It follows the height that a move
/// gains or loses, so an ascent takes the same time however the cells fall on it.
class StairPace {
 public:
  StairPace(const Scenario& scenario, const Lattice& lattice)
      : ascents_(scenario.building.ascents), spots_(Grid<Spot>::of_sites(lattice)) {
    const FloorPlan& plan = *scenario.plan;
    for (const Building::Ascent& ascent : plan.building->ascents) {
      slopes_.push_back(
          {1 / (ascent.slope * plan.cell_size), std::sqrt(1 + ascent.slope * ascent.slope)});
    }
    lattice.for_each_cell([&](CellIndex cell, Site site) {
      spots_[site] = {plan.building->spots[cell].height, plan.building->spots[cell].flight};
    });
  }

  /// `level` is the time of the move on the level, and `one_step` that of a step. If a crowd may
  /// have lengthened it, `period` is the time of one cell alone.
  [[nodiscard, gnu::noinline]] double time_of(Move move, double level, StairShares own,
                                              double one_step, double period = 0) const {
    const Spot from = spots_[move.from];
    const Spot to = spots_[move.to];
    const int index = std::max(from.flight, to.flight);
    if (index == Building::none) return level;
    const AscentSpeeds& speeds = ascents_[index];
    const auto [cells_per_rise, secant] = slopes_[index];
    const double run = std::abs(to.height - from.height) * cells_per_rise;
    const double length = move.direction < 4 ? 1 : std::numbers::sqrt2;
    const double on_flight = from.flight == to.flight ? 1 : std::min(1.0, run / length);
    const double beside = (1 - on_flight) * level;
    if (speeds.carried)
      return run > 1e-3 ? beside + run * secant / *speeds.carried * one_step : level;
    const bool climbs = to.height > from.height;
    const double personal = !speeds.has_steps ? 0 : climbs ? own.up : own.down;
    const double share = speeds.factor * (personal > 0 ? personal
                                          : climbs     ? speeds.up
                                                       : speeds.down);
    if (period == 0) return beside + on_flight * level * secant / share;
    // In a dense crowd, the slow and the fast on stairs are alike.
    const double cells = from.flight == to.flight ? std::max(run, 0.7) : length;
    const double alone = std::min(level, period * cells);
    return beside +
           on_flight * secant *
               std::max(alone / share, level / std::max(share, speeds.factor * speeds.crowded));
  }

 private:
  struct Spot {
    float height;
    std::int32_t flight;
  };
  struct Slope {
    double cells_per_rise;
    double secant;
  };

  const std::vector<AscentSpeeds>& ascents_;
  std::vector<Slope> slopes_;
  Grid<Spot> spots_;
};

}  // namespace throng
