#pragma once

#include <vector>

#include "engine/run_state.h"

namespace throng {

/// The dynamic field: what movers leave behind, and how it spreads and fades.
class Trace {
 public:
  Trace(RunState& run, InstructionSet instruction_set);
  Trace(const Trace&) = delete;
  Trace& operator=(const Trace&) = delete;
  void reset();

  /// By site, in deposits. Null if the model reads no trace.
  [[nodiscard]] const float* values() const { return current_->values.data(); }
  [[nodiscard]] float* values() { return current_->values.data(); }
  /// What the values are relaxed from. Null unless the trace is continuous.
  [[nodiscard]] const float* previous_values() const { return previous_->values.data(); }
  /// The size of a deposit.
  [[nodiscard]] double unit() const {
    return kind_ == TraceKind::continuous ? run_.rules.deposit : 1;
  }

  /// One step's diffusion and decay.
  void relax();
  /// Whether `begin_relaxing`, and then `relax_band` for each band, can take the place of `relax`.
  [[nodiscard]] bool relaxes_band_by_band() const;
  void begin_relaxing() { std::swap(current_, previous_); }
  void relax_band(const Band& band) const;
  /// Completes the deposits of this tick's moves and follows.
  void after_moves();

 private:
  struct Layer {
    Grid<float> values;
    ByteGrid live;  ///< for each span, 0 only if it holds no trace
  };

  void relax_screened(const kernels::RelaxJob& job, kernels::SpanRange spans) const;
  void relax_particles();

  RunState& run_;
  const TraceKind kind_;
  const kernels::Kernels& kernels_;

  std::array<Layer, 2> layers_;
  Layer* current_ = layers_.data();
  Layer* previous_ = current_ + 1;
  /// Each particle's site. `current_` counts them.
  std::vector<std::uint32_t> particles_;
  std::vector<std::uint32_t> ranks_, decay_words_, hop_words_;
};

}  // namespace throng
