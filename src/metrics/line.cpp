#include "metrics/crossings.h"
#include "metrics/metric.h"

namespace throng {
namespace {

class LineFlow : public Metric {
 public:
  LineFlow(const MeasuringLine& line, const Model& model) : line_(line), crossings_(line, model) {}

  void reset(const Simulation& /*simulation*/) override {
    net_ = 0;
    for (auto& times : first_reached_) times.clear();
  }

  void after_tick(const Simulation& simulation) override {
    const RunState& run = simulation.state();
    if (run.step <= line_.start || run.step > line_.end) return;
    net_ += crossings_.net(run);
    std::vector<Tick>& times = first_reached_[net_ < 0 ? 1 : 0];
    while (std::ssize(times) < std::abs(net_)) times.push_back(run.move_time());
  }

  void write(const Simulation& simulation, RunRecord& record) const override {
    const std::vector<Tick>& times = first_reached_[net_ < 0 ? 1 : 0];
    const std::int64_t people = std::abs(net_);
    const Tick span = people > 1 ? times[people - 1] - times[0] : 0;
    record.add_output(static_cast<double>(net_));
    record.add_output(span > 0 ? static_cast<double>(people - 1) /
                                     simulation.state().seconds(static_cast<double>(span))
                               : not_measured);
  }

 private:
  const MeasuringLine& line_;
  const Crossings crossings_;
  std::int64_t net_ = 0;
  /// When the net count first reached 1, 2, ..., and -1, -2, ...
  std::array<std::vector<Tick>, 2> first_reached_;
};

}  // namespace

MetricEntry line_metric(const MeasuringLine& line) {
  const std::string key = "lines." + line.name;
  return {{{key + ".count", "1", "net crossings of " + line.name, Axis::none, true},
           {key + ".flow", "1/s", "flow across " + line.name}},
          [&line](const Model& model) { return std::make_unique<LineFlow>(line, model); }};
}

}  // namespace throng
