#include "engine/step/sweep.h"

#include <gtest/gtest.h>

namespace throng {
namespace {

TEST(Sweep, EachBandEntersEachPhaseOnceAndAfterItsNeighbours) {
  for (const int bands : {1, 2, 3, 50}) {
    for (const int threads : {1, 2, 5}) {
      Sweep sweep(bands, threads);
      std::vector<std::atomic<int>> phases_done(bands);
      std::atomic<int> faults = 0;
      for (int round = 0; round < 20; ++round) {
        const int first = round % Sweep::most_phases;
        for (auto& done : phases_done) done = first;
        sweep.run(first, Sweep::most_phases - 1, [&](int phase, int band, int thread) {
          for (int near = std::max(0, band - 1); near <= std::min(band + 1, bands - 1); ++near) {
            if (phases_done[near] < phase) ++faults;
          }
          if (phases_done[band]++ != phase || thread >= threads) ++faults;
        });
        for (const auto& done : phases_done) ASSERT_EQ(done, Sweep::most_phases);
      }
      EXPECT_EQ(faults, 0) << bands << " bands on " << threads << " threads";
    }
  }
}

}  // namespace
}  // namespace throng
