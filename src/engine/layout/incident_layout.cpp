#include "engine/layout/incident_layout.h"

#include <cmath>
#include <optional>
#include <tuple>

namespace throng {
namespace {

int direction_of_step(int x, int y) {
  int direction = 0;
  while (direction_x[direction] != x || direction_y[direction] != y) ++direction;
  return direction;
}

/// The cell at (x, y) from `cell`, unless a wall crosses the straight way there.
std::optional<CellIndex> cell_in_view(const FloorPlan& plan, CellIndex cell, int x, int y) {
  const int steps = std::max(std::abs(x), std::abs(y));
  // Rounding halves away from 0 treats mirror images alike.
  const auto advance = [steps](int whole, int step) {
    return static_cast<int>(std::lround(1.0 * whole * step / steps) -
                            std::lround(1.0 * whole * (step - 1) / steps));
  };
  for (int step = 1; step <= steps; ++step) {
    const int direction = direction_of_step(advance(x, step), advance(y, step));
    if ((plan.passable[cell] >> direction & 1U) == 0) return std::nullopt;
    cell = plan.neighbour(cell, direction);
  }
  return cell;
}

}  // namespace

IncidentLayout::IncidentLayout(const Incident& incident, const Scenario& scenario,
                               const Lattice& lattice)
    : centre(lattice.site_of(incident.at)) {
  // A radius that came from metres may fall a rounding error short of a whole distance.
  constexpr double slack = 1e-9;
  const auto reach = [&](int extent) {
    return static_cast<int>(std::min<double>(incident.outer_radius + slack, extent));
  };
  for (int y = -reach(lattice.height); y <= reach(lattice.height); ++y) {
    for (int x = -reach(lattice.width); x <= reach(lattice.width); ++x) {
      const double distance = std::sqrt(1.0 * x * x + 1.0 * y * y);
      if (distance > incident.outer_radius + slack) continue;
      const auto cell = cell_in_view(*scenario.plan, incident.at, x, y);
      if (!cell) continue;
      const bool in_ring = distance > incident.inner_radius + slack;
      const double attraction =
          in_ring ? scenario.rules.k_ring / distance : -scenario.rules.k_keep_away * distance;
      spots.push_back(
          {lattice.site_of(*cell), x * x + y * y, in_ring, static_cast<float>(attraction)});
    }
  }
  // A periodic plan can show a site twice. The nearer view counts.
  std::sort(spots.begin(), spots.end(), [](const Spot& one, const Spot& other) {
    return std::tie(one.site, one.squared_distance) < std::tie(other.site, other.squared_distance);
  });
  spots.erase(
      std::unique(spots.begin(), spots.end(),
                  [](const Spot& one, const Spot& other) { return one.site == other.site; }),
      spots.end());
  for (std::uint32_t spot = 0; spot < spots.size(); ++spot) {
    if (spot == 0 || spots[spot].site != spots[spot - 1].site + 1 ||
        spot == stretches.back().first_spot + 8) {
      stretches.push_back({spots[spot].site, spot, 0});
    }
    stretches.back().ones = stretches.back().ones << 8 | 1;
  }
}

const IncidentLayout::Spot* IncidentLayout::find(Site site) const {
  const auto found =
      std::lower_bound(spots.begin(), spots.end(), site,
                       [](const Spot& spot, Site value) { return spot.site < value; });
  return found != spots.end() && found->site == site ? &*found : nullptr;
}

}  // namespace throng
