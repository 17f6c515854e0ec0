#pragma once

#include "engine/formulas/evaluator.h"

namespace throng {

/// Sums a field afresh over people: each adds a value, times falloff^distance, to the cells within
/// reach. The sums are whole numbers, so the order of the people does not matter.
class Emitter {
 public:
  struct Buffers {
    std::vector<float> values;
    Grid<std::int32_t> sums;
  };

  Emitter(const language::Field& field, const language::Surroundings& surroundings);

  /// For the shape `ahead`: how many cells one can walk from each site, east and then west.
  [[nodiscard]] ByteGrid open_runs(const Terrain& terrain, const Lattice& lattice) const;

  /// `buffers.values` holds what each person emits, as `SiteList::list_people` orders them.
  void emit(const RunView& run, const ByteGrid& open_runs, Buffers& buffers, float* field) const;

 private:
  /// Cells side by side, from `dx` on.
  struct Row {
    int dx;
    int dy;
    std::uint32_t first_weight;
    int count;
  };

  class Stamper;

  void add_ray(const RunView& run, const Person& person, const ByteGrid& open_runs,
               Stamper& stamper) const;

  std::size_t layers_;
  bool ahead_;
  int reach_;           ///< along an axis
  int diagonal_reach_;  ///< in moves
  /// Of a disc, row by row. Of a ray: along an axis outwards, the same inwards, and on a diagonal.
  std::vector<float> weights_;
  std::vector<Row> disc_;
  double most_weight_ = 0;  ///< that all people together can lay on one cell
};

}  // namespace throng
