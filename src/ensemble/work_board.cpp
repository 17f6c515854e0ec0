#include "ensemble/work_board.h"

#include <algorithm>
#include <chrono>
#include <utility>

namespace throng {
namespace {

constexpr double batches_per_slice = 4;
/// However many ranks there are, rank 0 then hands out about 2,000 slices a second at most.
constexpr double slice_seconds_per_rank = 0.5e-3;
/// Rank 0 needs about this long to hear a rank and answer it.
constexpr double round_seconds_per_rank = slice_seconds_per_rank / 4;

std::uint64_t runs_in(double seconds, double seconds_per_run) {
  if (seconds_per_run <= 0) return 1;
  return static_cast<std::uint64_t>(std::clamp(seconds / seconds_per_run, 1.0, 1e9));
}

}  // namespace

WorkBoard::WorkBoard(int workers, int ranks) : workers_(workers), ranks_(ranks) {}

double WorkBoard::batch_seconds() const { return std::clamp(age_.seconds() / 200, 0.02, 0.25); }

double WorkBoard::slice_seconds() const {
  return std::max(batches_per_slice * planned_batch_, slice_seconds_per_rank * ranks_);
}

std::uint64_t WorkBoard::slice_runs() const {
  return workers_ * runs_in(slice_seconds(), seconds_per_run_);
}

// It asks while half a slice is left, so the answer is here before the workers need it.
bool WorkBoard::wants_more() const {
  return !asked_ && !closed() && 2 * queue_.size() < slice_runs();
}

bool WorkBoard::has_news() const {
  const bool ran_dry = queue_.empty() && idle_ > 0 && news_.finished > 0;
  return wants_more() || ran_dry || !news_.failure.problem.empty();
}

std::optional<RunRange> WorkBoard::take(double seconds_per_run, double batch_seconds,
                                        const std::function<void()>& while_idle) {
  std::unique_lock lock(mutex_);
  if (seconds_per_run > 0) seconds_per_run_ = seconds_per_run;
  planned_batch_ = batch_seconds;
  ++idle_;
  while (queue_.empty() && !closed()) {
    news_arrived_.notify_one();
    if (work_arrived_.wait_for(lock, std::chrono::milliseconds(250)) ==
            std::cv_status::no_timeout ||
        !while_idle)
      continue;
    lock.unlock();
    while_idle();
    lock.lock();
  }
  --idle_;
  if (closed()) return {};
  const std::uint64_t fair_share = (queue_.size() + workers_ - 1) / workers_;
  const RunRange runs = queue_.take(std::min(runs_in(batch_seconds, seconds_per_run), fair_share));
  if (has_news()) news_arrived_.notify_one();
  return runs;
}

void WorkBoard::give_back(RunRange runs, double seconds_per_run) {
  const std::lock_guard lock(mutex_);
  seconds_per_run_ = seconds_per_run;
  queue_.push_front(runs);
  work_arrived_.notify_all();
}

void WorkBoard::note_finished(std::uint64_t runs, double busy_seconds,
                              const std::vector<Reading>& readings) {
  const std::lock_guard lock(mutex_);
  news_.finished += runs;
  news_.busy_seconds += busy_seconds;
  news_.readings.insert(news_.readings.end(), readings.begin(), readings.end());
  if (has_news()) news_arrived_.notify_one();
}

void WorkBoard::fail(const Failure& failure) {
  {
    const std::lock_guard lock(mutex_);
    if (!std::exchange(failed_, true)) news_.failure = failure;
  }
  close();
  news_arrived_.notify_one();
}

void WorkBoard::add(const std::vector<RunRange>& slice) {
  const std::lock_guard lock(mutex_);
  for (const RunRange runs : slice) queue_.push_back(runs);
  asked_ = false;
  lease_.restart();
  work_arrived_.notify_all();
}

void WorkBoard::close() {
  const std::lock_guard lock(mutex_);
  closed_ = true;
  work_arrived_.notify_all();
}

std::optional<Report> WorkBoard::report(bool force) {
  const std::lock_guard lock(mutex_);
  if (ranks_ > 1 && idle_ == 0 && lease_.lap(2 * std::max(slice_seconds(), batch_seconds()))) {
    news_.returned = queue_.take_slice(queue_.size());
  }
  if (!force && !has_news() && news_.returned.empty()) return {};
  if (wants_more()) {
    news_.wanted = slice_runs() + idle_;
    news_.fewest_wanted = runs_in(round_seconds_per_rank * ranks_, seconds_per_run_ / workers_);
    asked_ = true;
  }
  return std::exchange(news_, {});
}

void WorkBoard::wait(double seconds) {
  std::unique_lock lock(mutex_);
  news_arrived_.wait_for(lock, std::chrono::duration<double>(seconds), [&] { return has_news(); });
}

}  // namespace throng
