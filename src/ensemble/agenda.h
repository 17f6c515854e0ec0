#pragma once

#include <cstdint>
#include <vector>

#include "ensemble/inventory.h"
#include "ensemble/options.h"
#include "ensemble/run_queue.h"
#include "stats/estimate.h"

namespace throng {

class RunReader;

/// What a run gave for the metric of a precision request.
struct Reading {
  std::uint64_t run = 0;
  stats::Observation observation;
};

/// Picks that metric out of a run's record.
class PrecisionGauge {
 public:
  PrecisionGauge(const std::string& metric, const Schema& schema);

  [[nodiscard]] stats::Observation read(const RunRecord& record) const;

 private:
  std::size_t output_ = 0;
  std::size_t column_ = 0;
  std::size_t status_;
  std::size_t end_time_;
};

/// The runs that a study, or a shard of it, still needs.
///
/// With a precision request, a point is given runs only up to its next look, and more only once
/// all of those are in. No run is ever made in vain, so no map has to give one back, and where a
/// point stops depends on nothing but its own results.
class Agenda {
 public:
  Agenda(const Inventory& inventory, Shard shard, const Checkpoint& checkpoint);

  /// Those that nobody is working on.
  [[nodiscard]] RunQueue& waiting() { return waiting_; }
  [[nodiscard]] std::uint64_t finished() const { return finished_; }
  [[nodiscard]] std::uint64_t total() const { return total_; }
  [[nodiscard]] bool done() const { return finished_ == total_; }

  /// `readings` has an entry for each of the `runs` if the study asks for a precision.
  void note_finished(std::uint64_t runs, const std::vector<Reading>& readings);

 private:
  struct OpenPoint {
    std::vector<stats::Observation> observations;  ///< empty until its first run is in
    std::uint64_t target = 0;
    std::uint64_t missing = 0;
  };

  void add_fixed(const Inventory& inventory, Shard shard);
  void add_until_precise(const Inventory& inventory, std::uint64_t point, RunReader& reader,
                         const PrecisionGauge& gauge);
  std::uint64_t add_missing(const Inventory& inventory, RunRange runs);
  void note(const Reading& reading);
  [[nodiscard]] bool stops(const OpenPoint& point) const;

  Study study_;
  RunQueue waiting_;
  std::uint64_t finished_ = 0;
  std::uint64_t total_ = 0;
  std::vector<OpenPoint> points_;
};

}  // namespace throng
