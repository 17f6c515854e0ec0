#pragma once

#include <vector>

#include "engine/run_state.h"

namespace throng {

/// Who stands where, kept once for each axis along which people look, so that one load reads a
/// line of sight.
class Sight {
 public:
  explicit Sight(const RunState& run);
  void reset();

  /// Null if nobody minds the density ahead.
  [[nodiscard]] const kernels::SightLines* lines() const {
    return axes_.empty() ? nullptr : axes_.data();
  }

  void add_entries();
  void end_tick();

 private:
  void flip(Site site) const;

  const RunState& run_;
  std::vector<Grid<std::uint64_t>> storage_;
  std::vector<kernels::SightLines> axes_;
};

}  // namespace throng
