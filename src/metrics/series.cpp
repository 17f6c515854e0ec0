#include "metrics/crossings.h"
#include "metrics/metric.h"

namespace throng {
namespace {

/// Samples a count at the start and then every so many steps.
class Series : public Metric {
 public:
  using Count = std::function<std::int64_t(const Simulation&)>;

  Series(Step every, Count count) : every_(every), count_(std::move(count)) {}

  void reset(const Simulation& /*simulation*/) override { samples_.clear(); }

  void after_step(const Simulation& simulation) override {
    if (simulation.state().step % every_ == 0)
      samples_.push_back(static_cast<double>(count_(simulation)));
  }

  void write(const Simulation& /*simulation*/, RunRecord& record) const override {
    record.values.insert(record.values.end(), samples_.begin(), samples_.end());
    record.end_output();
  }

 private:
  const Step every_;
  const Count count_;
  std::vector<double> samples_;
};

class PassedSeries : public Series {
 public:
  PassedSeries(Step every, const MeasuringLine& line, const Model& model)
      : Series(every, [this](const Simulation&) { return net_; }), crossings_(line, model) {}

  void reset(const Simulation& simulation) override {
    Series::reset(simulation);
    net_ = 0;
  }
  void after_tick(const Simulation& simulation) override {
    net_ += crossings_.count(simulation.state()).net();
  }

 private:
  const Crossings crossings_;
  std::int64_t net_ = 0;
};

std::int64_t people_on(const Cells& cells, const RunState& run) {
  return std::count_if(cells.begin(), cells.end(), [&](CellIndex cell) {
    return (run.state[run.lattice.site_of(cell)] & state_occupied) != 0;
  });
}

}  // namespace

std::vector<MetricEntry> series_metrics(const Recording& recording) {
  const Step every = recording.every;
  const auto spec = [](std::string name, std::string long_name) {
    return OutputSpec{std::move(name), "1", std::move(long_name), Axis::time, true};
  };
  const auto counting = [every](const OutputSpec& output, const Series::Count& count) {
    return MetricEntry{{output},
                       [=](const Model&) { return std::make_unique<Series>(every, count); }};
  };
  std::vector<MetricEntry> entries{
      counting(spec("inside", "people inside"),
               [](const Simulation& simulation) { return simulation.state().inside(); }),
      counting(spec("onlookers", "onlookers"),
               [](const Simulation& simulation) {
                 return static_cast<std::int64_t>(simulation.onlookers());
               }),
      counting(spec("left", "people who have left"),
               [](const Simulation& simulation) { return simulation.state().tally.evacuated; }),
  };
  for (const MeasuringLine& line : recording.lines) {
    entries.push_back(
        {{spec("lines." + line.name + ".passed", "net crossings of " + line.name + " so far")},
         [every, &line](const Model& model) {
           return std::make_unique<PassedSeries>(every, line, model);
         }});
  }
  for (const MeasuringArea& area : recording.areas) {
    entries.push_back(counting(spec("areas." + area.name + ".people", "people in " + area.name),
                               [&area](const Simulation& simulation) {
                                 return people_on(area.cells, simulation.state());
                               }));
  }
  return entries;
}

}  // namespace throng
