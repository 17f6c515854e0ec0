#include "replay/trajectory.h"

#include <fmt/core.h>

#include <cmath>
#include <set>
#include <span>

#include "base/names.h"
#include "base/random.h"
#include "engine/profile_numbers.h"
#include "files/files.h"
#include "plans/outline.h"
#include "results/trajectory_file.h"
#include "space/building.h"
#include "space/routes.h"
#include "values/value.h"

namespace throng {
namespace {

constexpr std::size_t rows_per_batch = 1 << 16;

constexpr double most_offset = 1e-6;  // metres, along each axis

/// Any four centres of a square lie on one circle, which PedPy's Voronoi diagrams do not survive.
/// So each person stands slightly off centre, by an offset that never changes and adds no speed.
TrajectoryRow row_of(const PersonView& person, Step step, const FloorPlan& plan) {
  RandomStream offsets(person.id);
  const auto place = [&](double centre) {
    const double offset = (2 * offsets.uniform() - 1) * most_offset;
    // Rounded to a nanometre, which keeps the text short.
    return std::round((centre + offset) * 1e9) / 1e9;
  };
  const auto [x, y, z] = position_of(plan, person.cell);
  return {person.id, step, place(x), place(y), z};
}

/// The crowd and the profile of each id.
struct Labels {
  explicit Labels(const Scenario& scenario) : numbers(scenario) {}

  ProfileNumbers numbers;
  std::vector<std::int64_t> crowds;
  std::vector<std::int64_t> profiles;
};

/// Passes the rows on in batches, and returns the cells on which people entered.
Cells play_rows(const Replay& replay, Labels& labels,
                const std::function<void(std::span<const TrajectoryRow>)>& write) {
  const FloorPlan& plan = *replay.scenario().plan;
  std::vector<TrajectoryRow> rows;
  std::set<CellIndex> entrances;
  replay.play({[&](const Frame& frame) {
    for (const PersonView& person : frame.people) {
      if (person.id >= labels.crowds.size()) {
        entrances.insert(person.cell);
        labels.crowds.resize(person.id + 1, person.crowd);
        labels.profiles.resize(person.id + 1, labels.numbers.of(person));
      }
      // The frame before had them on the exit.
      if (person.left && !person.moved && !person.removed) continue;
      rows.push_back(row_of(person, frame.step, plan));
    }
    if (rows.size() < rows_per_batch) return;
    write(rows);
    rows.clear();
  }});
  write(rows);
  return {entrances.begin(), entrances.end()};
}

std::string reachable_wkt(FloorPlan plan, const Cells& entrances) {
  plan.barred.clear();
  const std::vector<std::uint8_t> reached = reaches(plan, entrances);
  for (CellIndex cell = 0; cell < plan.size() && !entrances.empty(); ++cell) {
    if (reached[cell] != 0) continue;
    plan.kinds[cell] = CellKind::wall;
    plan.passable[cell] = 0;
  }
  return walkable_wkt(plan.originals.empty() ? plan : footprint_of(plan));
}

std::string name_of_run(const Replay& replay) {
  return fmt::format("point {}, replicate {}, seed {}", replay.address().point,
                     replay.address().replicate, replay.seed());
}

}  // namespace

void write_text_trajectory(const std::filesystem::path& path, const Replay& replay,
                           const std::string& source) {
  FileWriter file(path);
  Labels labels(replay.scenario());
  const std::vector<std::string>& profiles = labels.numbers.names();
  // PedPy searches the header for the rate and the unit, so no text of the user's may stand in it.
  file.write(fmt::format("# {}: {}\n# framerate: {} fps\n# id frame x/m y/m z/m{}\n", source,
                         name_of_run(replay), 1 / replay.scenario().time_step,
                         profiles.empty() ? "" : " profile"));
  play_rows(replay, labels, [&](std::span<const TrajectoryRow> rows) {
    for (const TrajectoryRow& row : rows) {
      // Not format_to, which Clang cannot link against a fmt 9 that GCC built.
      file.write(fmt::format("{} {} {} {} {}", row.id, row.frame, row.x, row.y, row.z));
      file.write(profiles.empty() ? "\n" : fmt::format(" {}\n", labels.profiles[row.id]));
    }
  });
  for (std::size_t number = 0; number < profiles.size(); ++number) {
    file.write(fmt::format("# profile {}: {}\n", number, toml_string(profiles[number])));
  }
  file.close();
}

bool write_hdf5_trajectory(const std::filesystem::path& path, const Replay& replay,
                           const std::string& source) {
  TrajectoryFile file(
      path, {source, replay.study().title(), name_of_run(replay), 1 / replay.scenario().time_step});
  Labels labels(replay.scenario());
  const Cells entrances = play_rows(
      replay, labels, [&file](std::span<const TrajectoryRow> rows) { file.append(rows); });
  file.label_people("crowd", labels.crowds, names_of(replay.scenario().crowds));
  if (!labels.numbers.names().empty())
    file.label_people("profile", labels.profiles, labels.numbers.names());
  const std::string area = reachable_wkt(*replay.scenario().plan, entrances);
  file.close(area);
  return area.starts_with("POLYGON");
}

}  // namespace throng
