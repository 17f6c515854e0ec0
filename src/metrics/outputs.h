#pragma once

#include <array>
#include <cstdint>
#include <string>
#include <vector>

#include "engine/scenario.h"
#include "outputs/record.h"

// What a study asks its runs to record.
namespace throng {

/// Counts people across the segment from `from` to `to`, in metres. Crossing from its left to its
/// right counts 1, and the other way -1.
struct MeasuringLine {
  std::string name;
  std::array<double, 2> from{};
  std::array<double, 2> to{};
  Step start = 0;  ///< measured in the steps start < t <= end
  Step end = never;
  Cells cells;  ///< in a building, only moves from or to these count
  bool operator==(const MeasuringLine&) const = default;
};

struct MeasuringArea {
  std::string name;
  Cells cells;
  Step start = 0;
  Step end = never;
  double density_limit = 4;   ///< per square metre
  Step density_interval = 1;  ///< that and the peak are of the means over intervals this long
  bool operator==(const MeasuringArea&) const = default;
};

/// The [record] table and the measurements of one point.
struct Recording {
  std::vector<std::string> series;  ///< names from `available_series`
  Step every = 1;                   ///< a series holds the start, then every so many steps
  std::vector<std::string> maps;    ///< names from `available_maps`
  bool exit_times = false;
  bool exit_flows = false;
  bool time_split = false;
  bool zero_for_nobody = false;   ///< the evacuation time of nobody is 0, and not without a value
  double congestion_density = 4;  ///< per square metre
  double congestion_share = 0.1;  ///< a cell is congested in a run if it is that dense this often
  Step density_interval = 10;     ///< of the maps peak_density and time_above
  std::vector<MeasuringLine> lines;
  std::vector<MeasuringArea> areas;
  std::vector<std::string> storeys;
  std::vector<std::string> stairs;       ///< those of all points of the study
  bool has_storeys = false;              ///< at some point of the study
  std::vector<std::string> own_metrics;  ///< the names of those in `Scenario::own`, in its order
  bool removed = false;                  ///< a rule takes people out
  bool splitting = false;  ///< the study searches for a rare event, so a row may be a population
  bool operator==(const Recording&) const = default;
};

std::vector<OutputSpec> available_series(const Recording& recording);
std::vector<MapSpec> available_maps();

/// Every output of a run, in the order of a RunRecord: those that all runs have (status, steps,
/// evacuation_time, exit_count and so on), then those that `recording` asks for.
std::vector<OutputSpec> declared_outputs(const Recording& recording);
/// In the order of `recording.maps`.
std::vector<MapSpec> declared_maps(const Recording& recording, const Scenario& scenario);

}  // namespace throng
