#pragma once

#include <bit>
#include <cstring>
#include <vector>

#include "engine/layout/grid.h"
#include "engine/scenario.h"

namespace throng {

/// The surroundings of an incident.
struct IncidentLayout {
  IncidentLayout(const Incident& incident, const Scenario& scenario, const Lattice& lattice);

  struct Spot {
    Site site;
    int squared_distance;
    bool in_ring;
    float attraction;
  };

  /// The spot at `site`, or null.
  [[nodiscard]] const Spot* find(Site site) const;

  /// Calls `visit` with each spot whose site has the one `bit` in `grid`.
  template <class Visit>
  void for_each_flagged(const ByteGrid& grid, std::uint8_t bit, Visit visit) const {
    static_assert(std::endian::native == std::endian::little);
    for (const Stretch& stretch : stretches) {
      std::uint64_t found = 0;
      std::memcpy(&found, &grid[stretch.site], sizeof(found));
      for (found &= stretch.ones * bit; found != 0; found &= found - 1) {
        visit(spots[stretch.first_spot + std::countr_zero(found) / 8]);
      }
    }
  }

  Site centre;
  /// The sites within the outer radius from which no wall hides the incident, ascending.
  std::vector<Spot> spots;

  /// Up to eight spots side by side, which one load can test.
  struct Stretch {
    Site site;
    std::uint32_t first_spot;
    std::uint64_t ones;  ///< 1 in the byte of each
  };
  std::vector<Stretch> stretches;
};

}  // namespace throng
