#pragma once

#include <array>
#include <cstdint>
#include <span>
#include <string>
#include <vector>

#include "engine/scenario.h"

// What runs record. Storage, statistics and reports follow these declarations.
namespace throng {

/// Counts people across the segment from `from` to `to`, in metres. Crossing from its left to its
/// right counts 1, and the other way -1.
struct MeasuringLine {
  std::string name;
  std::array<double, 2> from{};
  std::array<double, 2> to{};
  Step start = 0;  ///< measured in the steps start < t <= end
  Step end = never;
  bool operator==(const MeasuringLine&) const = default;
};

struct MeasuringArea {
  std::string name;
  Cells cells;
  Step start = 0;
  Step end = never;
  bool operator==(const MeasuringArea&) const = default;
};

/// The [record] table and the measurements of one point.
struct Recording {
  std::vector<std::string> series;  ///< names from `available_series`
  Step every = 1;                   ///< a series holds the start, then every so many steps
  std::vector<std::string> maps;    ///< names from `available_maps`
  bool exit_times = false;
  double congestion_density = 4;  ///< per square metre
  double congestion_share = 0.1;  ///< a cell is congested in a run if it is that dense this often
  std::vector<MeasuringLine> lines;
  std::vector<MeasuringArea> areas;
  bool operator==(const Recording&) const = default;
};

/// The second dimension of an output. Its length may differ from run to run; a file pads it.
enum class Axis { none, exit, crowd, time, person };

struct OutputSpec {
  std::string name;
  std::string units;
  std::string long_name;
  Axis axis = Axis::none;
  bool whole = false;  ///< always a whole number, so stored as an integer where it needs no padding
};

/// A map's value in a cell is scale * sum / weight, over all runs of a point.
struct MapSpec {
  std::string name;
  std::string units;
  std::string long_name;
  double scale = 1;
};

std::vector<OutputSpec> available_series(const Recording& recording);
std::vector<MapSpec> available_maps();

/// Every output of a run, in the order of a RunRecord: those that all runs have (status, steps,
/// evacuation_time, exit_count and so on), then those that `recording` asks for.
std::vector<OutputSpec> declared_outputs(const Recording& recording);
/// In the order of `recording.maps`.
std::vector<MapSpec> declared_maps(const Recording& recording, const Scenario& scenario);

/// The values of one run's outputs, in metres and seconds.
struct RunRecord {
  std::vector<double> values;
  std::vector<std::uint32_t> ends;  ///< where each output's values end

  [[nodiscard]] std::span<const double> output(std::size_t index) const {
    const std::uint32_t begin = index == 0 ? 0 : ends[index - 1];
    return {values.data() + begin, ends[index] - begin};
  }

  void end_output() { ends.push_back(static_cast<std::uint32_t>(values.size())); }
  void add_output(double value) {
    values.push_back(value);
    end_output();
  }
};

/// Integers, so that the order in which runs are added cannot change them.
struct MapSum {
  std::vector<std::uint64_t> sums;  ///< for each cell of the plan
  std::uint64_t weight = 0;
};

}  // namespace throng
