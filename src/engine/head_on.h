#pragma once

#include <vector>

#include "engine/run_state.h"

namespace throng {

/// Two neighbours meet head-on if both were due and stayed, and each stands nearer to the other's
/// goal. They trade places with `swap_probability`.
class HeadOn {
 public:
  explicit HeadOn(RunState& run) : run_(run) {}
  void swap();

 private:
  struct Pair {
    std::uint32_t turn;  ///< a random word that orders them
    Site site;
    int direction;
  };

  [[nodiscard]] bool stayed(Site site) const;
  [[nodiscard]] bool gains(const Person& person, int direction) const;

  RunState& run_;
  std::vector<Pair> pairs_;
};

}  // namespace throng
