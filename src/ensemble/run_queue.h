#pragma once

#include <algorithm>
#include <cstdint>
#include <deque>
#include <vector>

#include "journal/run_range.h"

namespace throng {

/// Runs that wait their turn, as ranges, so that a billion take no more room than one.
class RunQueue {
 public:
  [[nodiscard]] std::uint64_t size() const { return size_; }
  [[nodiscard]] bool empty() const { return size_ == 0; }

  void push_back(RunRange runs) {
    if (runs.count == 0) return;
    size_ += runs.count;
    if (!ranges_.empty() && ranges_.back().end() == runs.first) {
      ranges_.back().count += runs.count;
    } else {
      ranges_.push_back(runs);
    }
  }

  void push_front(RunRange runs) {
    if (runs.count == 0) return;
    size_ += runs.count;
    if (!ranges_.empty() && runs.end() == ranges_.front().first) {
      ranges_.front() = {runs.first, runs.count + ranges_.front().count};
    } else {
      ranges_.push_front(runs);
    }
  }

  /// Consecutive runs from the front: at least one, and at most `most`. Not for an empty queue.
  RunRange take(std::uint64_t most) {
    RunRange& front = ranges_.front();
    const RunRange taken{front.first, std::clamp<std::uint64_t>(most, 1, front.count)};
    front = {taken.end(), front.count - taken.count};
    if (front.count == 0) ranges_.pop_front();
    size_ -= taken.count;
    return taken;
  }

  /// Exactly `count` runs, or all if there are fewer.
  std::vector<RunRange> take_slice(std::uint64_t count) {
    std::vector<RunRange> slice;
    for (; count > 0 && !empty(); count -= slice.back().count) slice.push_back(take(count));
    return slice;
  }

 private:
  std::deque<RunRange> ranges_;
  std::uint64_t size_ = 0;
};

}  // namespace throng
