#pragma once

#include <cstdint>

#include "engine/bonds.h"
#include "engine/exit_choice.h"
#include "engine/expectations.h"
#include "engine/onlookers.h"
#include "engine/prefetcher.h"
#include "engine/run_state.h"
#include "engine/sight.h"
#include "engine/trace.h"

namespace throng {

/// The parts that have a say in a choice.
struct Influences {
  const Trace& trace;
  const Onlookers& onlookers;
  const ExitChoice& exit_choice;
  const Expectations& expectations;
  const Sight& sight;
  Bonds& bonds;
};

/// Adds up the terms of the utility and lets people choose, one band at a time. Each thread has
/// its own, and writes only to what belongs to the people of its band.
class Chooser {
 public:
  Chooser(RunState& run, const kernels::Kernels& kernels, Influences influences);

  /// Fills the band's list with claims.
  void choose(Band& band);

 private:
  template <class T>
  using Column = kernels::Batch::Column<T>;

  [[nodiscard]] Site site(std::size_t i) const { return static_cast<Site>(batch_.sites[i]); }

  void choose_batch(Band& band, bool fetching);
  kernels::FieldView find_routes();
  void find_taken();
  void bar_dead_ends(kernels::FieldView field);
  void set_floor_terms(kernels::FieldView field);
  void discount_own_trace();
  void add_incident_term();
  void add_sight_terms(kernels::FieldView field);
  void add_aversion(const std::uint32_t* directions, double aversion, float term);
  void add_prediction_term();
  void remember_choices();

  RunState& run_;
  const kernels::Kernels& kernels_;
  const Influences influences_;
  kernels::PickJob pick_;
  Prefetcher prefetcher_;

  const bool personal_haste_;
  const float static_weight_;
  const float trace_weight_;
  const float occupied_term_;
  const float predicted_term_;

  Buffer<std::uint32_t> sites_;
  Buffer<std::uint32_t> open_;
  kernels::Batch batch_;
  Column<std::uint32_t> places_;
  Column<std::uint32_t> directions_;
  Column<float> weights_;
};

}  // namespace throng
