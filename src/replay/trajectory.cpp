#include "replay/trajectory.h"

#include <fcntl.h>
#include <fmt/core.h>

#include <cmath>
#include <set>
#include <span>

#include "files/files.h"
#include "plans/outline.h"
#include "results/trajectory_file.h"
#include "space/routes.h"

namespace throng {
namespace {

constexpr std::size_t rows_per_batch = 1 << 16;

/// Rounded to a nanometre, so that 0.6 is not written as 0.6000000000000001.
double centre_of(int index, double origin, double cell_size) {
  return std::round((origin + (index + 0.5) * cell_size) * 1e9) / 1e9;
}

/// Passes the rows on in batches, and returns the cells on which people entered.
Cells play_rows(const Replay& replay,
                const std::function<void(std::span<const TrajectoryRow>)>& write) {
  const FloorPlan& plan = *replay.scenario().plan;
  std::vector<TrajectoryRow> rows;
  std::set<CellIndex> entrances;
  std::uint32_t next_id = 0;
  replay.play({[&](const Frame& frame) {
    for (const PersonView& person : frame.people) {
      if (person.id >= next_id) {
        entrances.insert(person.cell);
        next_id = person.id + 1;
      }
      if (person.left && !person.moved) continue;  // the frame before had them on the exit
      rows.push_back({person.id, frame.step,
                      centre_of(plan.x_of(person.cell), plan.origin_x, plan.cell_size),
                      centre_of(plan.y_of(person.cell), plan.origin_y, plan.cell_size)});
    }
    if (rows.size() < rows_per_batch) return;
    write(rows);
    rows.clear();
  }});
  write(rows);
  return {entrances.begin(), entrances.end()};
}

std::string reachable_wkt(FloorPlan plan, const Cells& entrances) {
  const std::vector<std::uint8_t> reached = reaches(plan, entrances);
  for (CellIndex cell = 0; cell < plan.size() && !entrances.empty(); ++cell) {
    if (reached[cell] != 0) continue;
    plan.kinds[cell] = CellKind::wall;
    plan.passable[cell] = 0;
  }
  return walkable_wkt(plan);
}

std::string name_of_run(const Replay& replay) {
  return fmt::format("point {}, replicate {}, seed {}", replay.address().point,
                     replay.address().replicate, replay.seed());
}

}  // namespace

void write_text_trajectory(const std::filesystem::path& path, const Replay& replay,
                           const std::string& source) {
  const OpenFile file(path, O_WRONLY | O_CREAT | O_TRUNC);
  // PedPy searches the header for the rate and the unit, so no text of the user's may stand in it.
  file.write(fmt::format("# {}: {}\n# framerate: {} fps\n# id frame x/m y/m z/m\n", source,
                         name_of_run(replay), 1 / replay.scenario().time_step));
  play_rows(replay, [&file](std::span<const TrajectoryRow> rows) {
    std::string text;
    for (const TrajectoryRow& row : rows) {
      // Not format_to, which Clang cannot link against a fmt 9 that GCC built.
      text += fmt::format("{} {} {} {} 0\n", row.id, row.frame, row.x, row.y);
    }
    file.write(text);
  });
}

bool write_hdf5_trajectory(const std::filesystem::path& path, const Replay& replay,
                           const std::string& source) {
  TrajectoryFile file(
      path, {source, replay.study().title(), name_of_run(replay), 1 / replay.scenario().time_step});
  const Cells entrances =
      play_rows(replay, [&file](std::span<const TrajectoryRow> rows) { file.append(rows); });
  const std::string area = reachable_wkt(*replay.scenario().plan, entrances);
  file.close(area);
  return area.starts_with("POLYGON");
}

}  // namespace throng
