#pragma once

#include <vector>

#include "engine/lattice.h"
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

  Site centre;
  /// The sites within the outer radius from which no wall hides the incident, ascending.
  std::vector<Spot> spots;
};

}  // namespace throng
