#pragma once

#include "engine/frame.h"
#include "engine/simulation.h"

namespace throng {

/// Hands copies of a run's state to a watcher.
class FrameMaker : public Observer {
 public:
  void watch(const FrameWatcher& watcher) { watcher_ = &watcher; }

  [[nodiscard]] bool needs_people() const override { return true; }
  void reset(const Simulation& simulation) override;
  void after_tick(const Simulation& simulation) override;
  void after_step(const Simulation& simulation) override;

 private:
  [[nodiscard]] PersonView view_of(const Person& person, const RunState& run) const;
  void send(const Simulation& simulation);

  const FrameWatcher* watcher_ = nullptr;
  Frame frame_;
  Tick last_sent_ = -1;
};

}  // namespace throng
