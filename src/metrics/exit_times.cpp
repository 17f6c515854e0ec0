#include "metrics/metric.h"

namespace throng {
namespace {

class ExitTimes : public Copyable<ExitTimes, Metric> {
 public:
  [[nodiscard]] bool needs_people() const override { return true; }

  void reset(const RunView& /*run*/) override { times_.clear(); }

  void after_tick(const RunView& run) override {
    for (const Departure& departure : run.work.departures) {
      if (departure.exit == Departure::removed) continue;
      times_[run.state.people[departure.slot].id] =
          run.seconds(static_cast<double>(run.move_time()));
    }
  }

  void after_step(const RunView& run) override {
    times_.resize(run.state.tally.entered, std::numeric_limits<double>::infinity());
  }

  void write(const RunView& /*run*/, RunRecord& record) const override {
    record.values.insert(record.values.end(), times_.begin(), times_.end());
    record.end_output();
  }

 private:
  std::vector<double> times_;
};

}  // namespace

MetricEntry exit_times_metric() {
  return {{{"exit_time", "s", "time at which the person left", Axis::person}},
          [](const Model&) { return std::make_unique<ExitTimes>(); }};
}

}  // namespace throng
