#pragma once

#include <cstdint>
#include <filesystem>
#include <functional>
#include <string>
#include <vector>

#include "journal/launch.h"
#include "journal/schema.h"
#include "points/experiment.h"
#include "results/audit_group.h"
#include "results/panel_group.h"
#include "results/row_blocks.h"
#include "results/run_groups.h"

namespace throng {

/// The cells that maps cover. Lengths are metres.
struct MapGrid {
  std::uint64_t width = 0;
  std::uint64_t height = 0;
  double origin_x = 0;
  double origin_y = 0;
  double cell_size = 0;
  std::vector<MapPanel> panels;  ///< of a building
};

/// All that is known of a result before its runs are read.
struct ResultOutline {
  const Experiment& experiment;
  const Schema& schema;
  const StudySurvey& survey;
  Extents extents;
  MapGrid grid;
  std::uint64_t run_count = 0;
  std::uint64_t planned_runs = 0;  ///< the file is complete if it has this many
  std::string study_text;
  std::vector<Launch> launches;
};

/// Gives the writer what it takes journals or scenarios to know. Points are asked for in order.
class ResultSource {
 public:
  using Visit = std::function<void(std::uint64_t replicate, const RunRecord& record)>;
  using Write = std::function<void(const EncodedChunk&)>;
  struct Map {
    MapSpec spec;
    MapSum sum;  ///< without cells if the point has no runs
  };

  virtual ~ResultSource() = default;

  /// Makes every block of rows, and passes each chunk to `write` on this thread.
  virtual void encode_rows(const RowLayout& layout, const Write& write) = 0;
  /// The time that the merge has taken so far, less the waiting for blocks.
  [[nodiscard]] virtual double serial_seconds() const = 0;

  virtual std::uint64_t count_runs(std::uint64_t point) = 0;
  /// Visits the point's runs in ascending order. Their records follow the outline's schema.
  virtual void read_runs(std::uint64_t point, const Visit& visit) = 0;
  virtual std::vector<Map> maps(std::uint64_t point) = 0;
  /// Those that the study gives, as opposed to defaults.
  virtual std::vector<GivenSetting> given_settings(std::uint64_t point) = 0;
};

/// Writes a new file at `path`, in memory that does not grow with the number of runs.
void write_result_file(const std::filesystem::path& path, const ResultOutline& outline,
                       ResultSource& source, const CancellationCheck& check_cancelled);

}  // namespace throng
