#pragma once

#include <cstdint>
#include <vector>

#include "engine/lattice.h"
#include "engine/model.h"

namespace throng {

/// Where one static field leads: to some cells or, with none, along a periodic plan.
struct Route {
  Cells goal;
  int heading = 0;
  bool operator==(const Route&) const = default;
};

/// A site whose trace the vector loop gets wrong, because a thin wall or a corner hides a
/// neighbour that holds trace.
struct ScreenedSite {
  Site site;
  std::uint8_t linked;  ///< the directions that count
};

/// The plan as the rules see it while one set of cells is shut.
struct Terrain {
  Terrain(const Scenario& scenario, const Lattice& lattice, const std::vector<Route>& routes,
          const Cells& shut_cells, FieldCache& cache);

  ByteGrid passable;              ///< the directions in which people may walk
  ByteGrid shut;                  ///< empty if nothing is
  Grid<std::uint32_t> distances;  ///< a layer for each route

  ByteGrid trace_links;  ///< continuous: as in `RelaxJob`; particles: the directions of hops
  std::vector<ScreenedSite> screened;  ///< ascending

  Grid<std::uint32_t> edge_sight;  ///< as in `SightJob`
  Grid<std::uint32_t> diagonal_sight;
};

// Which parts the rules use. The others cost nothing.
inline bool uses_sight(const Rules& rules) { return rules.k_p != 0 || rules.k_w != 0; }
inline TraceKind trace_in_use(const Rules& rules) {
  return rules.k_d != 0 ? rules.trace : TraceKind::none;
}

}  // namespace throng
