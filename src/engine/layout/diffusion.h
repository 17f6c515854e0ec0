#pragma once

#include <vector>

#include "engine/layout/grid.h"
#include "engine/rules.h"

namespace throng {

/// For each site, the directions in which a field can pass to a cell that holds it.
ByteGrid field_links(const FloorPlan& plan, const Lattice& lattice, int neighbours, bool cutting,
                     bool on_exits);

/// The diffusion and decay of a continuous field on one plan.
class Diffusion {
 public:
  struct Parameters {
    double diffusion = 0;
    double decay = 0;
    int neighbours = 4;
    bool corner_cutting = false;
    TraceUpdate update = TraceUpdate::product;
    bool walls_absorb = true;

    /// In one step.
    [[nodiscard]] int passes() const { return update == TraceUpdate::substep ? 8 : 1; }
  };

  /// A field's values, and for each span a flag that is 0 only if they all are.
  struct Layer {
    float* values;
    std::uint8_t* live;
  };

  Diffusion() = default;
  Diffusion(const FloorPlan& plan, const Lattice& lattice, const Parameters& parameters);

  /// One pass over some spans.
  void relax(const kernels::Kernels& kernels, Layer from, Layer to, kernels::SpanRange spans) const;

 private:
  /// A site that the vector loop gets wrong, because a thin wall or a corner hides a neighbour that
  /// holds some of the field.
  struct Screened {
    Site site;
    std::uint8_t linked;  ///< the directions that count
    float keep;
  };

  void relax_screened(const kernels::RelaxJob& job, kernels::SpanRange spans) const;

  std::array<int, direction_count> offsets_{};
  // As in `kernels::RelaxJob`.
  bool diagonals_ = false;
  float spread_ = 0;
  std::vector<kernels::SpanKeeps> keeps_;
  std::vector<std::uint32_t> keeps_of_span_;
  std::vector<Screened> screened_;  ///< ascending
};

}  // namespace throng
