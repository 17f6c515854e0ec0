#pragma once

#include <optional>

#include "metrics/crossings.h"
#include "metrics/metric.h"

namespace throng {

/// A count that a run has at every step: of people, or else of those who have crossed a line.
struct SeriesEntry {
  OutputSpec spec;
  std::function<std::int64_t(const RunView&)> count;
  const MeasuringLine* line = nullptr;
};

/// All that there are. They refer to `recording`.
std::vector<SeriesEntry> series_entries(const Recording& recording);
/// Stores it at the start and then every so many steps.
MetricEntry series_metric(const SeriesEntry& entry, Step every);

/// Follows one such count through a run.
class Counter {
 public:
  Counter(const SeriesEntry& entry, const Model& model) : count_(entry.count) {
    if (entry.line != nullptr) crossings_.emplace(*entry.line, model);
  }

  void reset() { passed_ = 0; }
  void after_tick(const RunView& run) {
    if (crossings_) passed_ += crossings_->count(run).net();
  }
  [[nodiscard]] std::int64_t read(const RunView& run) const {
    return crossings_ ? passed_ : count_(run);
  }

 private:
  std::function<std::int64_t(const RunView&)> count_;
  std::optional<Crossings> crossings_;
  std::int64_t passed_ = 0;
};

}  // namespace throng
