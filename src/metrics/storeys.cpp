#include <algorithm>
#include <utility>

#include "metrics/metric.h"
#include "space/building.h"

namespace throng {
namespace {

/// For each site, 1 + its storey, or 0 on a stair.
struct Floors {
  /// Who is jostled off a landing and steps straight back has not been on the storey.
  static constexpr int threshold_cells = 3;

  ByteGrid storeys;
  ByteGrid beyond_thresholds;

  explicit Floors(const Model& model) : storeys(ByteGrid::of_sites(model.layout().lattice)) {
    const FloorPlan& plan = *model.scenario().plan;
    const Lattice& lattice = model.layout().lattice;
    Cells front;
    lattice.for_each_cell([&](CellIndex cell, Site site) {
      if (!plan.building) return;
      const Building::Spot& spot = plan.building->spots[cell];
      if (spot.stair != Building::none) return front.push_back(cell);
      storeys[site] = static_cast<std::uint8_t>(1 + spot.storey);
    });
    beyond_thresholds = storeys;
    for (int depth = 0; depth < threshold_cells; ++depth) {
      for (const CellIndex cell : std::exchange(front, {})) {
        for_each_direction(plan.passable[cell], [&](int direction) {
          const CellIndex next = plan.neighbour(cell, direction);
          if (std::exchange(beyond_thresholds[lattice.site_of(next)], 0) != 0)
            front.push_back(next);
        });
      }
    }
  }
};

/// When the last person left the floor of each storey, for a stair or by an exit.
class StoreyClearance : public Copyable<StoreyClearance, Metric> {
 public:
  explicit StoreyClearance(const Model& model) : floors_(std::make_shared<const Floors>(model)) {
    const std::shared_ptr<const Building>& building = model.scenario().plan->building;
    storeys_.resize(1 + (building ? building->storeys.size() : 0));
  }

  void reset(const RunView& /*run*/) override { std::ranges::fill(storeys_, Storey{}); }

  void after_tick(const RunView& run) override {
    const std::uint8_t* floors = floors_->storeys.data();
    const std::uint8_t* beyond = floors_->beyond_thresholds.data();
    // With stairs there are clocks, so people are kept.
    const bool has_stairs = !run.scenario.building.ascents.empty();
    const auto recount = [&](Slot slot, std::uint8_t storey) {
      const std::uint8_t before = std::exchange(counted_on_[slot], storey);
      if (before == storey) return;
      --storeys_[before].people;
      ++storeys_[storey].people;
      storeys_[before].last_left = run.move_time();
    };
    if (has_stairs) {
      run.for_each_move([&](Move move) {
        if (floors[move.from] != 0 && floors[move.to] == 0) recount(run.slot_at(move.to), 0);
        if (beyond[move.from] == 0 && beyond[move.to] != 0)
          recount(run.slot_at(move.to), beyond[move.to]);
      });
    }
    for (const Departure& departure : run.work.departures) {
      --storeys_[has_stairs ? counted_on_[departure.slot] : floors[departure.site]].people;
      storeys_[floors[departure.site]].last_left = run.move_time();
    }
  }

  void after_step(const RunView& run) override {
    for (const Site site : run.work.entries) {
      ++storeys_[floors_->storeys[site]].people;
      if (run.keeps_people()) counted_on_.give(run.slot_at(site), floors_->storeys[site]);
    }
  }

  void write(const RunView& run, RunRecord& record) const override {
    std::vector<Storey> storeys = storeys_;
    for (std::size_t index = 0; index < run.scenario.crowds.size(); ++index) {
      const Crowd& crowd = run.scenario.crowds[index];
      if (!crowd.arrives_after(run.state.step) && run.state.crowds[index].waiting_outside == 0)
        continue;
      for (const CellIndex cell : *crowd.area)
        ++storeys[floors_->storeys[run.lattice.site_of(cell)]].people;
    }
    for (const Storey& storey : std::span(storeys).subspan(1)) {
      record.values.push_back(storey.people > 0 ? std::numeric_limits<double>::infinity()
                              : storey.last_left < 0
                                  ? not_measured
                                  : run.seconds(static_cast<double>(storey.last_left)));
    }
    record.end_output();
  }

 private:
  struct Storey {
    std::int64_t people = 0;
    Tick last_left = -1;
  };

  std::shared_ptr<const Floors> floors_;
  PerPerson<std::uint8_t> counted_on_;
  std::vector<Storey> storeys_;  ///< by the numbers of `Floors`
};

}  // namespace

MetricEntry storey_metric(const Recording& recording) {
  return {declare_storeys(recording.storeys),
          [](const Model& model) { return std::make_unique<StoreyClearance>(model); }};
}

}  // namespace throng
