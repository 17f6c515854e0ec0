#pragma once

#include "engine/step/coupling.h"
#include "engine/step/prefetcher.h"
#include "engine/step/run.h"

namespace throng {

/// Lets people choose, one band at a time. Each thread has its own, and writes only to what belongs
/// to the people of its band.
class Chooser {
 public:
  Chooser(Stepper& stepper, Run& run, int thread);

  /// Fills the band's list with claims.
  void choose(Band& band);

 private:
  void choose_batch(Band& band, bool fetching);
  void set_floor_terms();
  void find_routes();
  void find_taken();

  Stepper& stepper_;
  Run& run_;
  kernels::PickJob pick_;
  Prefetcher prefetcher_;
  const Coupling k_s_;
  Buffer<std::uint32_t> sites_;
  Buffer<std::uint32_t> open_;
  Choosers choosers_;
};

}  // namespace throng
