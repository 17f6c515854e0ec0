#pragma once

#include <vector>

#include "engine/lattice.h"
#include "engine/rules.h"

namespace throng {

/// Where the trace can go, and the coefficients of its update.
struct TraceLayout {
  /// A site that the vector loop gets wrong, because a thin wall or a corner hides a neighbour that
  /// holds trace.
  struct Screened {
    Site site;
    std::uint8_t linked;  ///< the directions that count
    float keep;
  };

  ByteGrid hops;  ///< the directions in which particles can hop

  // The continuous trace, as in `kernels::RelaxJob`.
  int passes = 1;  ///< in one step
  float spread = 0;
  std::vector<kernels::SpanKeeps> keeps;
  std::vector<std::uint32_t> keeps_of_span;
  std::vector<Screened> screened;  ///< ascending
};

TraceLayout lay_out_trace(const FloorPlan& plan, const Lattice& lattice, const Rules& rules);

}  // namespace throng
