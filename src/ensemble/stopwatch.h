#pragma once

#include <chrono>
#include <ctime>

namespace throng {

class Stopwatch {
 public:
  [[nodiscard]] double seconds() const {
    return std::chrono::duration<double>(Clock::now() - start_).count();
  }
  void restart() { start_ = Clock::now(); }
  /// Whether `interval` seconds have passed. If so, it restarts.
  bool lap(double interval) {
    if (seconds() < interval) return false;
    restart();
    return true;
  }

 private:
  using Clock = std::chrono::steady_clock;

  Clock::time_point start_ = Clock::now();
};

/// The CPU time of the calling thread, in which other work on its core has no part.
inline double thread_seconds() {
  timespec now{};
  clock_gettime(CLOCK_THREAD_CPUTIME_ID, &now);
  return static_cast<double>(now.tv_sec) + 1e-9 * static_cast<double>(now.tv_nsec);
}

}  // namespace throng
