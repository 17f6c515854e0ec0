#include "metrics/crossings.h"
#include "metrics/metric.h"

namespace throng {
namespace {

class LineFlow : public Copyable<LineFlow, Metric> {
 public:
  LineFlow(const MeasuringLine& line, const Model& model) : line_(line), crossings_(line, model) {}

  void reset(const RunView& /*run*/) override {
    net_ = 0;
    backward_ = 0;
    ticks_ = 0;
    for (auto& times : first_reached_) times.clear();
  }

  void after_tick(const RunView& run) override {
    if (run.state.step <= line_.start || run.state.step > line_.end) return;
    const Crossings::Count crossed = crossings_.count(run);
    net_ += crossed.net();
    backward_ += crossed.backward;
    ++ticks_;
    std::vector<Tick>& times = first_reached_[net_ < 0 ? 1 : 0];
    while (std::ssize(times) < std::abs(net_)) times.push_back(run.move_time());
  }

  void write(const RunView& run, RunRecord& record) const override {
    const std::vector<Tick>& times = first_reached_[net_ < 0 ? 1 : 0];
    const std::int64_t people = std::abs(net_);
    const Tick span = people > 1 ? times[people - 1] - times[0] : 0;
    record.add_output(static_cast<double>(net_));
    record.add_output(span > 0
                          ? static_cast<double>(people - 1) / run.seconds(static_cast<double>(span))
                          : not_measured);
    // A run that empties before the window ends would have carried nobody in the rest of it.
    const Tick window = line_.end != never && run.emptied()
                            ? (line_.end - line_.start) * run.rules.ticks_per_step
                            : ticks_;
    record.add_output(window > 0
                          ? static_cast<double>(net_) / run.seconds(static_cast<double>(window))
                          : not_measured);
    record.add_output(static_cast<double>(net_ + backward_));
    record.add_output(static_cast<double>(backward_));
  }

 private:
  const MeasuringLine& line_;
  const Crossings crossings_;
  std::int64_t net_ = 0;
  std::int64_t backward_ = 0;
  Tick ticks_ = 0;  ///< of the window so far
  /// When the net count first reached 1, 2, ..., and -1, -2, ...
  std::array<std::vector<Tick>, 2> first_reached_;
};

}  // namespace

MetricEntry line_metric(const MeasuringLine& line) {
  return {declare_line(line.name),
          [&line](const Model& model) { return std::make_unique<LineFlow>(line, model); }};
}

}  // namespace throng
