#include <cmath>

#include "engine/formulas/evaluator.h"
#include "metrics/series.h"

namespace throng {

namespace {

using language::Over;
using language::OverTime;

class Removals : public Copyable<Removals, Metric> {
 public:
  void write(const RunView& run, RunRecord& record) const override {
    record.add_output(static_cast<double>(run.state.tally.removed));
  }
};

/// A study's own metric: a sum at the end of each step, reduced over time.
class OwnMetric : public Copyable<OwnMetric, Metric> {
 public:
  OwnMetric(const Recording& recording, const Model& model, std::size_t index)
      : metric_(model.scenario().own->definitions.metrics.at(index)),
        program_(model.scenario().own->metrics[index]) {
    const Lattice& lattice = model.layout().lattice;
    for (const SeriesEntry& series : series_entries(recording)) {
      if (metric_.over == Over::series && series.spec.name == metric_.value.text)
        counter_.emplace(series, model);
    }
    THRONG_EXPECT(counter_ || metric_.over != Over::series);
    if (metric_.over == Over::cells)
      sites_ = SiteList::of_cells(*model.scenario().plan, lattice, true);
    if (metric_.over != Over::rows) return;
    int last_row = -1;
    lattice.for_each_cell([&](CellIndex cell, Site site) {
      if (model.scenario().plan->kinds[cell] == CellKind::wall) return;
      if (std::exchange(last_row, lattice.y_of(site)) != lattice.y_of(site)) sites_.add(site);
    });
  }

  [[nodiscard]] bool needs_people() const override {
    return metric_.over == Over::people || metric_.over == Over::rows;
  }

  void reset(const RunView& /*run*/) override {
    if (counter_) counter_->reset();
    steps_ = 0;
    so_far_ = 0;
  }

  void after_tick(const RunView& run) override {
    if (counter_) counter_->after_tick(run);
  }

  void after_step(const RunView& run) override {
    if (run.state.step <= metric_.start || run.state.step > metric_.end) return;
    const double now = counter_ ? static_cast<double>(counter_->read(run)) : sum_now(run);
    const bool replaces = steps_++ == 0 || metric_.time == OverTime::last;
    so_far_ = replaces                        ? now
              : metric_.time == OverTime::max ? std::max(so_far_, now)
                                              : so_far_ + now;
  }

  void write(const RunView& run, RunRecord& record) const override {
    // A sum over time is an integral, so it does not depend on the length of a step.
    if (metric_.time == OverTime::sum)
      return record.add_output(so_far_ * run.scenario.own->definitions.surroundings.step_time);
    record.add_output(steps_ == 0                      ? not_measured
                      : metric_.time == OverTime::mean ? so_far_ / static_cast<double>(steps_)
                                                       : so_far_);
  }

 private:
  /// In fixed point, so that the order of the people does not matter.
  double sum_now(const RunView& run) {
    constexpr float largest = 0x1p30F;
    if (metric_.over == Over::people) sites_.list_people(run);
    Subjects subjects = metric_.over == Over::people ? people_at(sites_) : cells_at(sites_);
    if (metric_.over == Over::rows) subjects.row_counts = count_rows(run);
    __extension__ __int128 sum = 0;
    evaluator_.for_each(run, program_, subjects, Evaluator::Range::finite,
                        [&](Site site, std::size_t, float value) {
                          if (std::abs(value) > largest)
                            refuse_value(run, metric_.value.key, site, value);
                          sum += static_cast<std::int64_t>(value * 0x1p32F);
                        });
    return static_cast<double>(sum) * 0x1p-32;
  }

  const std::uint32_t* count_rows(const RunView& run) {
    const std::size_t crowds = run.scenario.crowds.size();
    row_counts_.assign(run.lattice.height * crowds, 0);
    for (const Person& person : run.state.people) {
      if (person.inside) ++row_counts_[run.lattice.y_of(person.site) * crowds + person.crowd];
    }
    return row_counts_.data();
  }

  const language::Metric& metric_;
  const language::Program& program_;
  std::optional<Counter> counter_;
  SiteList sites_;
  Evaluator evaluator_;
  std::vector<std::uint32_t> row_counts_;
  std::int64_t steps_ = 0;
  double so_far_ = 0;
};

}  // namespace

MetricEntry removal_metric() {
  return {declare_removal(), [](const Model&) { return std::make_unique<Removals>(); }};
}

MetricEntry own_metric(const Recording& recording, std::size_t index) {
  const std::string& name = recording.own_metrics[index];
  return {{{"metrics." + name, "1", name}}, [&recording, index](const Model& model) {
            return std::make_unique<OwnMetric>(recording, model, index);
          }};
}

}  // namespace throng
