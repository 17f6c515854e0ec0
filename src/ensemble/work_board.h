#pragma once

#include <atomic>
#include <condition_variable>
#include <cstdint>
#include <functional>
#include <mutex>
#include <optional>
#include <string>
#include <vector>

#include "ensemble/messages.h"
#include "ensemble/run_queue.h"
#include "ensemble/stopwatch.h"

namespace throng {

/// Where the threads of a rank that compute meet the one that talks to rank 0. Workers come here
/// once a batch, never once a run.
///
/// Nobody knows what a run will cost, so work is only lent. A worker takes a batch's worth at the
/// pace that it last saw, the rank asks for a few batches' worth, and each gives back what it has
/// not begun when that takes twice as long as planned.
class WorkBoard {
 public:
  WorkBoard(int workers, int ranks);

  // For workers.

  /// Waits for about a batch of runs. Nothing once the board is closed.
  /// It calls `while_idle` now and then as it waits.
  std::optional<RunRange> take(double seconds_per_run, double batch_seconds,
                               const std::function<void()>& while_idle = {});
  /// Returns runs that were taken but not begun, since runs turn out to take this long.
  void give_back(RunRange runs, double seconds_per_run);
  void note_finished(std::uint64_t runs, double busy_seconds, const std::vector<Reading>& readings);
  /// Closes the board. The first failure is the one that is reported.
  void fail(const Failure& failure);
  [[nodiscard]] bool closed() const { return closed_.load(std::memory_order_relaxed); }
  /// Short at first, so that short studies end evenly; longer later, for fewer writes and messages.
  [[nodiscard]] double batch_seconds() const;

  // For the thread that talks.

  void add(const std::vector<RunRange>& slice);
  void close();
  /// Nothing, unless rank 0 should hear from us or `force` is set.
  std::optional<Report> report(bool force);
  /// Returns early if there is something to report.
  void wait(double seconds);
  [[nodiscard]] bool awaits_slice() const { return asked_; }

 private:
  [[nodiscard]] double slice_seconds() const;
  [[nodiscard]] std::uint64_t slice_runs() const;
  [[nodiscard]] bool wants_more() const;
  [[nodiscard]] bool has_news() const;

  const int workers_;
  const int ranks_;
  const Stopwatch age_;
  std::atomic<bool> closed_{false};

  std::mutex mutex_;
  std::condition_variable work_arrived_;
  std::condition_variable news_arrived_;
  RunQueue queue_;
  Stopwatch lease_;
  bool asked_ = false;
  int idle_ = 0;
  double seconds_per_run_ = 0;  ///< 0 until a run has been timed
  double planned_batch_ = 0;    ///< seconds that a worker last planned for one
  Report news_;
  bool failed_ = false;
};

}  // namespace throng
