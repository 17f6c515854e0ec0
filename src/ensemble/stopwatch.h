#pragma once

#include <chrono>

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

}  // namespace throng
