#pragma once

#include <cstdint>
#include <vector>

#include "engine/lattice.h"
#include "engine/model.h"
#include "engine/trace_layout.h"

namespace throng {

/// Where one static field leads: to some cells or, with none, along a periodic plan.
struct Route {
  Cells goal;
  int heading = 0;
  bool operator==(const Route&) const = default;
};

/// The directions in which each site's neighbours can be reached.
ByteGrid passable_grid(const FloorPlan& plan, const Lattice& lattice, int neighbours, bool cutting);

/// The plan as the rules see it while one set of cells is shut.
struct Terrain {
  Terrain(const Scenario& scenario, const Lattice& lattice, const std::vector<Route>& routes,
          const Cells& shut_cells, FieldCache& cache);

  ByteGrid passable;              ///< the directions in which people may walk
  ByteGrid shut;                  ///< empty if nothing is
  Grid<std::uint32_t> distances;  ///< a layer for each route

  TraceLayout trace;

  Grid<std::uint32_t> edge_sight;  ///< as in `SightJob`
  Grid<std::uint32_t> diagonal_sight;
  ByteGrid steepest;  ///< a layer for each route
};

// Which parts the rules use. The others cost nothing.
inline bool uses_sight(const Rules& rules) { return rules.k_p != 0 || rules.k_w != 0; }
inline TraceKind trace_in_use(const Rules& rules) {
  return rules.k_d != 0 ? rules.trace : TraceKind::none;
}

}  // namespace throng
