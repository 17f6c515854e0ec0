#include "replay/replay.h"

#include <fmt/core.h>

#include <algorithm>
#include <stdexcept>
#include <utility>

#include "ensemble/row_runner.h"
#include "ensemble/stored_form.h"
#include "values/words.h"

namespace throng {

Replay::Replay(const ResultFile& file, std::uint64_t run)
    : file_(&file), study_(file.experiment()), run_(run) {
  file.require_same_rules();
  address_ = {file.point_of(run), file.replicates({run, 1}).front()};
  seed_ = file.seeds({run, 1}).front();
  PointSetup setup = study_.setup(address_.point);
  recorded_ = schema_of(setup);
  recording_ = std::move(setup.recording);
  FieldCache fields;
  model_ = std::make_shared<const Model>(std::move(setup.scenario), fields);
}

std::int64_t Replay::stored_count(const char* output) const {
  return static_cast<std::int64_t>(file_->read(output, {run_, 1}).front());
}

std::int64_t Replay::mean_inside() const {
  return stored_count("agent_steps") / std::max<Step>(last_step(), 1);
}

bool Replay::play(const FrameWatcher& watcher, std::function<bool()> keep_going) const {
  std::vector<MapSum> maps;
  return run_again(recording_, watcher, std::move(keep_going), maps);
}

std::vector<std::vector<float>> Replay::play_for_maps(const FrameWatcher& watcher,
                                                      const std::vector<std::string>& maps) const {
  Recording recording = recording_;
  recording.maps = maps;
  std::vector<MapSum> sums;
  run_again(recording, watcher, {}, sums);
  const std::vector<MapSpec> specs = declared_maps(recording, scenario());
  std::vector<std::vector<float>> values(maps.size());
  for (std::size_t map = 0; map < maps.size(); ++map) {
    const double unit = specs[map].scale / static_cast<double>(sums[map].weight);
    for (const std::uint64_t sum : sums[map].sums)
      values[map].push_back(static_cast<float>(unit * static_cast<double>(sum)));
  }
  return values;
}

bool Replay::run_again(const Recording& recording, const FrameWatcher& watcher,
                       std::function<bool()> keep_going, std::vector<MapSum>& maps) const {
  Runner runner({.instruction_set = available_instruction_sets().back(),
                 .keep_going = std::move(keep_going)});
  RunRecord record;
  if (!(recording_.splitting
            ? RowRunner().run(runner, study_, address_, model_, recording, record, maps, &watcher)
            : runner.run(model_, recording, seed_, record, maps, &watcher)))
    return false;

  const std::vector<std::string> names = file_->differences(run_, record, recorded_);
  if (names.empty()) return true;
  throw std::runtime_error(
      fmt::format("the replay of run {} differs from {} in: {}\n"
                  "  The file was changed after it was written, or this build of Throng is faulty.",
                  run_, file_->path().string(), join(names, ", ")));
}

}  // namespace throng
