#include "metrics/runner.h"

#include "metrics/frames.h"
#include "metrics/metric.h"

namespace throng {
namespace {

/// A simulation and its observers, kept for as long as the runs are of one point.
struct Rig {
  Rig(std::shared_ptr<const Model> shared_model, Recording wanted, bool is_watched,
      const Execution& execution)
      : model(std::move(shared_model)),
        recording(std::move(wanted)),
        watched(is_watched),
        simulation(*model, execution.instruction_set, execution.threads, make_observers()) {}

  std::vector<Observer*> make_observers() {
    std::vector<Observer*> observers;
    for (const MetricEntry& entry : requested_metrics(recording)) {
      observers.push_back(metrics.emplace_back(entry.make(*model)).get());
    }
    for (const MapEntry& entry : requested_maps(recording)) {
      observers.push_back(maps.emplace_back(entry.make(*model, recording)).get());
    }
    if (watched) observers.push_back(&frames);
    return observers;
  }

  const std::shared_ptr<const Model> model;
  const Recording recording;
  const bool watched;
  std::vector<std::unique_ptr<Metric>> metrics;
  std::vector<std::unique_ptr<MapMetric>> maps;
  FrameMaker frames;
  Simulation simulation;
};

}  // namespace

struct Runner::Parts {
  Execution execution;
  std::unique_ptr<Rig> rig;
};

Runner::Runner(Execution execution)
    : parts_(std::make_unique<Parts>(Parts{std::move(execution)})) {}

Runner::~Runner() = default;

bool Runner::run(const std::shared_ptr<const Model>& model, const Recording& recording,
                 std::uint64_t seed, RunRecord& record, std::vector<MapSum>& maps,
                 const FrameWatcher* watcher) {
  std::unique_ptr<Rig>& rig = parts_->rig;
  const bool watched = watcher != nullptr;
  if (!rig || rig->model != model || rig->watched != watched || rig->recording != recording) {
    rig.reset();  // so that two sets of buffers are never held at once
    rig = std::make_unique<Rig>(model, recording, watched, parts_->execution);
  }
  if (watched) rig->frames.watch(*watcher);
  if (!rig->simulation.run(seed, parts_->execution.keep_going)) return false;

  record.values.clear();
  record.ends.clear();
  write_totals(rig->simulation, record);
  for (const auto& metric : rig->metrics) metric->write(rig->simulation, record);
  maps.resize(rig->maps.size());
  for (std::size_t i = 0; i < maps.size(); ++i) {
    maps[i].sums.resize(model->scenario().plan->size());
    rig->maps[i]->add_to(rig->simulation, maps[i]);
  }
  return true;
}

}  // namespace throng
