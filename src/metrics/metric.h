#pragma once

#include <functional>
#include <limits>
#include <memory>
#include <vector>

#include "engine/simulation.h"
#include "metrics/outputs.h"
#include "outputs/declarations.h"

namespace throng {

inline constexpr double not_measured = std::numeric_limits<double>::quiet_NaN();

/// Watches a run, and then gives the outputs that its catalog entry declares, in their order.
class Metric : public Observer {
 public:
  [[nodiscard]] virtual std::unique_ptr<Metric> copy() const = 0;
  /// Whether it reads `State::people`.
  [[nodiscard]] virtual bool needs_people() const { return false; }
  virtual void write(const RunView& run, RunRecord& record) const = 0;
};

/// Watches a run, and then adds it to an ensemble map.
class MapMetric : public Observer {
 public:
  [[nodiscard]] virtual std::unique_ptr<MapMetric> copy() const = 0;
  virtual void add_to(const RunView& run, MapSum& map) const = 0;
};

/// A copy of a run takes along what its metrics have seen so far.
template <class Derived, class Base>
class Copyable : public Base {
 public:
  [[nodiscard]] std::unique_ptr<Base> copy() const override {
    return std::make_unique<Derived>(static_cast<const Derived&>(*this));
  }
};

/// A row of the catalog: what a metric gives, and how to make one for a model.
struct MetricEntry {
  std::vector<OutputSpec> outputs;
  std::function<std::unique_ptr<Metric>(const Model&)> make;
};

struct MapEntry {
  MapSpec spec;
  bool counts_ticks = false;  ///< its sums are ticks, and the map shows seconds
  std::unique_ptr<MapMetric> (*make)(const Model&, const Recording&) = nullptr;
};

/// The metrics that a recording asks for, beyond `totals`. They refer to `recording`.
std::vector<MetricEntry> requested_metrics(const Recording& recording);
std::vector<MapEntry> requested_maps(const Recording& recording);

// What every run gives. It needs no watching.
void write_totals(const RunView& run, const Recording& recording, RunRecord& record);

// The catalog's rows.
MetricEntry exit_times_metric();
MetricEntry exit_flows_metric();
MetricEntry time_split_metric();
MetricEntry line_metric(const MeasuringLine& line);
MetricEntry area_metric(const MeasuringArea& area);
MetricEntry storey_metric(const Recording& recording);
MetricEntry removal_metric();
MetricEntry own_metric(const Recording& recording, std::size_t index);
MapEntry occupancy_map();
MapEntry waiting_time_map();
MapEntry congestion_map();
MapEntry peak_density_map();
MapEntry time_above_map();

}  // namespace throng
