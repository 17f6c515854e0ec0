#pragma once

#include <cstdint>
#include <vector>

#include "engine/incident_layout.h"
#include "engine/lattice.h"
#include "engine/terrain.h"

namespace throng {

struct CrowdLayout {
  /// The route to each waypoint, then the one to the exits.
  std::vector<std::uint32_t> routes;
  std::vector<std::vector<Site>> waypoints;  ///< each ascending
  std::vector<bool> leaves_by;               ///< for each exit of the plan
  bool chooses_exit = false;
};

/// An exit as those who choose between exits see it.
struct ExitOption {
  std::uint32_t route = 0;
  double width_cost = 0;  ///< in cells
  std::vector<Site> effect_area;
};

struct Epoch {
  Step after_steps;
  std::size_t terrain;
};

/// All that the runs of a scenario share, in the form in which a step reads it.
struct Layout {
  Layout(const Scenario& scenario, FieldCache& cache);

  static constexpr std::uint8_t waypoint_mark = 255;

  Lattice lattice;
  ByteGrid marks;  ///< 1 + the exit at a site, else `waypoint_mark` on a waypoint, else 0
  ByteGrid zones;  ///< 1 + the slowest zone at a site, else 0; empty if there are none
  std::vector<CrowdLayout> crowds;
  std::vector<ExitOption> exit_options;  ///< for each exit, if any crowd chooses
  std::vector<IncidentLayout> incidents;
  std::vector<Terrain> terrains;
  std::vector<Epoch> epochs;  ///< in order of time; the first starts the run

  bool one_route = false;  ///< everyone follows route 0 throughout
  bool clocked = false;    ///< people are not all due at every tick
};

/// Whether the rules tell one person from another. If not, a run keeps no list of people.
bool needs_people(const Scenario& scenario);

}  // namespace throng
