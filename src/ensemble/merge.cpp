#include "ensemble/merge.h"

#include <fmt/core.h>

#include <algorithm>
#include <set>
#include <tuple>

#include "base/input_error.h"
#include "ensemble/added_metrics.h"
#include "ensemble/placement.h"
#include "ensemble/point_maps.h"
#include "ensemble/run_reader.h"
#include "files/files.h"
#include "results/result_writer.h"
#include "space/building.h"

namespace throng {
namespace {

/// Cuts the rows of the result into blocks, from first to last.
class BlockCursor {
 public:
  BlockCursor(const Inventory& inventory, const Scheduler& scheduler, const RowLayout& layout)
      : inventory_(inventory), scheduler_(scheduler), layout_(layout) {}

  Block next() {
    Block block{.number = number_++};
    const std::uint64_t first_row = block.number * layout_.rows_per_block;
    for (auto wanted = std::min(layout_.rows_per_block, layout_.rows - first_row); wanted > 0;) {
      const std::span<const Inventory::Piece> pieces = inventory_.pieces_in(left_);
      if (left_.count == 0 || pieces.empty()) {
        left_ = scheduler_.runs_of(next_point_++);
        continue;
      }
      RunRange runs = common_runs(pieces.front().runs, left_);
      runs.count = std::min(runs.count, wanted);
      append(block, pieces.front().part(runs));
      wanted -= runs.count;
      left_ = {runs.end(), left_.end() - runs.end()};
    }
    return block;
  }

 private:
  static void append(Block& block, const Inventory::Piece& piece) {
    if (!block.pieces.empty() && block.pieces.back().is_continued_by(piece)) {
      block.pieces.back().runs.count += piece.runs.count;
    } else {
      block.pieces.push_back(piece);
    }
  }

  const Inventory& inventory_;
  const Scheduler& scheduler_;
  const RowLayout& layout_;
  std::uint64_t number_ = 0;
  std::uint64_t next_point_ = 0;
  RunRange left_;  ///< of the point before that
};

std::uint64_t count_stored(const Inventory& inventory, RunRange runs) {
  std::uint64_t count = 0;
  for (const RunRange stored : inventory.stored_in(runs)) count += stored.count;
  return count;
}

class StoredRuns final : public ResultSource {
 public:
  StoredRuns(const Inventory& inventory, const Scheduler& scheduler, const Team& team,
             const CancellationCheck& check_cancelled)
      : inventory_(inventory),
        scheduler_(scheduler),
        team_(team),
        check_cancelled_(check_cancelled),
        own_threads_(place_threads({own_affinity()}, team.threads).threads.front()),
        reader_(inventory) {}

  void encode_rows(const RowLayout& layout, const Write& write) override {
    BlockCursor blocks(inventory_, scheduler_, layout);
    waited_seconds_ = encode_blocks(
        {inventory_.study(), reader_.store(), inventory_.result(), layout},
        [&] { return blocks.next(); }, write, team_, check_cancelled_);
  }

  [[nodiscard]] double serial_seconds() const override {
    return inventory_.age_seconds() - waited_seconds_;
  }

  std::uint64_t count_runs(std::uint64_t point) override {
    return count_stored(inventory_, scheduler_.runs_of(point));
  }

  void read_runs(std::uint64_t point, const Visit& visit) override {
    const RunRange runs = scheduler_.runs_of(point);
    reader_.read(
        runs, [&](std::uint64_t run, const RunRecord& record) { visit(run - runs.first, record); });
  }

  std::vector<Map> maps(std::uint64_t point) override {
    const Study& study = inventory_.study();
    const bool skipped = skip_reason(study.skipped(), point) != nullptr;
    const PointSetup setup = study.setup(skipped ? next_runnable(study.skipped()) : point);
    std::vector<MapSum> sums =
        sum_maps(inventory_, reader_, scheduler_.runs_of(point), own_threads_, check_cancelled_);
    std::vector<Map> maps;
    for (const MapSpec& spec : declared_maps(setup.recording, setup.scenario)) {
      maps.push_back({spec, std::move(sums.at(maps.size()))});
    }
    return maps;
  }

  std::vector<GivenSetting> given_settings(std::uint64_t point) override {
    std::vector<GivenSetting> given;
    for (ResolvedSetting& setting : inventory_.study().settings(point)) {
      if (setting.given)
        given.push_back({std::move(setting.key), std::move(setting.value), setting.whole});
    }
    return given;
  }

 private:
  const Inventory& inventory_;
  const Scheduler& scheduler_;
  const Team& team_;
  const CancellationCheck& check_cancelled_;
  const int own_threads_;  ///< for the maps, which no other rank shares in
  InventoryReader reader_;
  double waited_seconds_ = 0;
};

/// Those of the old result, then the folder's. A launch that both know is as the folder has it.
std::vector<Launch> all_launches(const JournalFolder& folder, const Inventory& inventory) {
  const auto identity = [](const Launch& launch) {
    return std::tuple(launch.started, launch.host, launch.shard);
  };
  const std::vector<Launch> recent = folder.launches();
  std::set<decltype(identity({}))> known;
  for (const Launch& launch : recent) known.insert(identity(launch));
  std::vector<Launch> launches;
  if (inventory.result() != nullptr) launches = inventory.result()->launches();
  std::erase_if(launches, [&](const Launch& old) { return known.contains(identity(old)); });
  launches.insert(launches.end(), recent.begin(), recent.end());
  return launches;
}

MapGrid map_grid(const Study& study) {
  const std::shared_ptr<const FloorPlan> plan =
      study.setup(next_runnable(study.skipped())).scenario.plan;
  MapGrid grid{static_cast<std::uint64_t>(plan->width), static_cast<std::uint64_t>(plan->height),
               plan->origin_x, plan->origin_y, plan->cell_size};
  if (!plan->building) return grid;
  for (const Building::Panel& panel : plan->building->panels) {
    const Building::Storey& storey = plan->building->storeys[panel.storey];
    grid.panels.push_back(
        {storey.name, panel.stair == Building::none ? "" : plan->building->stairs[panel.stair].name,
         panel.column, panel.row, panel.columns, panel.rows, panel.x, panel.y, storey.elevation});
  }
  return grid;
}

std::uint64_t count_runs(const Inventory& inventory, const Scheduler& scheduler) {
  if (scheduler.done() || !inventory.study().precision()) return scheduler.finished();
  // An open point may have runs beyond its next interim analysis, which it may yet need.
  std::uint64_t count = 0;
  for (std::uint64_t point = 0; point < inventory.study().point_count(); ++point) {
    count += count_stored(inventory, scheduler.runs_of(point));
  }
  return count;
}

}  // namespace

void write_result(const JournalFolder& folder, const Inventory& inventory,
                  const Scheduler& scheduler, const std::string& study_text,
                  const CancellationCheck& check_cancelled, const Team& team) {
  const Study& study = inventory.study();
  const std::uint64_t runs = count_runs(inventory, scheduler);
  PendingFile pending(folder.result(), folder.prepare_draft());
  try {
    StoredRuns source(inventory, scheduler, team, check_cancelled);
    write_result_file(pending.path(),
                      {.experiment = study,
                       .schema = inventory.schema(),
                       .survey = study.survey(check_cancelled),
                       .extents = inventory.extents(),
                       .grid = map_grid(study),
                       .run_count = runs,
                       .planned_runs = runs + scheduler.total() - scheduler.finished(),
                       .study_text = study_text,
                       .launches = all_launches(folder, inventory)},
                      source, check_cancelled);
    if (const ResultFile* earlier = inventory.result()) {
      carry_added_metrics(*earlier, pending.path(), check_cancelled);
    }
    pending.commit();
  } catch (const InputError& error) {
    if (error.source().file != folder.result().string()) throw;
    throw InputError(
        "", error.problem(),
        fmt::format("The newer runs are safe in {}. Restore the damaged file from a copy, "
                    "or move it away to have its runs made again. Then repeat `throng run`.",
                    folder.path().string()),
        error.source());
  } catch (const std::runtime_error& error) {
    throw std::runtime_error(fmt::format(
        "{}: {}\n  No run is lost: they stay in {}{}.", folder.result().string(), error.what(),
        inventory.result() != nullptr ? "that file, which is as it was, and in " : "",
        folder.path().string()));
  }
  folder.note_result_written();
}

}  // namespace throng
