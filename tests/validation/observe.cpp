// Runs one point of a study for tools/validate, and writes what a result file would hold and, on
// request, where everyone stands in every frame. The reader is tools/validation/stream.py.
//
//     throng-observe STUDY [KEY=VALUE...]                            lists the points
//     throng-observe STUDY [KEY=VALUE...] POINT SEEDS none|steps|ticks
//
// The output is a sequence of blocks: a line with a size in bytes and a name, then those bytes.
#include <cstdio>
#include <string>
#include <vector>

#include "metrics/runner.h"
#include "study/study.h"

namespace throng {
namespace {

struct Sighting {
  std::uint32_t frame;
  std::uint32_t id;
  CellIndex cell;
  std::uint8_t crowd;
  Mode mode;
  bool delayed;
  bool left;
};
static_assert(sizeof(Sighting) == 16);

template <class Items>
void write_block(const std::string& name, const Items& items) {
  const std::size_t size = items.size() * sizeof(items[0]);
  std::printf("%zu %s\n", size, name.c_str());
  if (size > 0) std::fwrite(items.data(), 1, size, stdout);
}

void list_points(const Study& study) {
  write_block("seeds", std::to_string(study.seeds()));
  for (std::uint64_t point = 0; point < study.point_count(); ++point) {
    write_block("point", std::to_string(point));
    const std::vector<Scalar> values = study.requested(point);
    for (std::size_t i = 0; i < values.size(); ++i) {
      write_block(study.varied()[i].key, to_text(values[i]));
    }
  }
}

void write_plan(const Scenario& scenario) {
  const FloorPlan& plan = *scenario.plan;
  write_block("grid", std::vector{static_cast<double>(plan.width), plan.cell_size, plan.origin_x,
                                  plan.origin_y, scenario.time_step});
  write_block("kinds", plan.kinds);
}

struct Film {
  void add(const Frame& frame) {
    const Tally& tally = frame.tally;
    moments.push_back(frame.time);
    for (const std::int64_t count : {frame.step, tally.entered, tally.evacuated, tally.moves,
                                     tally.conflicts, tally.follows, tally.swaps}) {
      moments.push_back(static_cast<double>(count));
    }
    for (const PersonView& one : frame.people) {
      sightings.push_back({frames, one.id, one.cell, one.crowd, one.mode, one.delayed, one.left});
    }
    ++frames;
  }

  void write_and_clear() {
    write_block("moments", moments);
    write_block("sightings", sightings);
    moments.clear();
    sightings.clear();
    frames = 0;
  }

  std::uint32_t frames = 0;
  std::vector<double> moments;
  std::vector<Sighting> sightings;
};

void run_point(const Study& study, std::uint64_t point, std::uint64_t seeds,
               const std::string& frames) {
  const PointSetup setup = study.setup(point);
  FieldCache fields;
  const auto model = std::make_shared<const Model>(setup.scenario, fields);
  const std::vector<OutputSpec> outputs = declared_outputs(setup.recording);
  Film film;
  const FrameWatcher watcher{[&](const Frame& frame) { film.add(frame); }, frames == "ticks"};
  Runner runner({.instruction_set = available_instruction_sets().back()});
  RunRecord record;
  std::vector<MapSum> sums;

  write_plan(setup.scenario);
  for (std::uint64_t replicate = 0; replicate < seeds; ++replicate) {
    runner.run(model, setup.recording, study.seed({point, replicate}), record, sums,
               frames == "none" ? nullptr : &watcher);
    for (std::size_t i = 0; i < outputs.size(); ++i) {
      write_block((outputs[i].axis == Axis::none ? "scalar " : "array ") + outputs[i].name,
                  record.output(i));
    }
    film.write_and_clear();
  }
}

int observe(const std::vector<std::string>& words) {
  Overrides overrides;
  std::vector<std::string> request;
  for (std::size_t i = 1; i < words.size(); ++i) {
    (words[i].find('=') != std::string::npos ? overrides.assignments : request).push_back(words[i]);
  }
  if (words.empty() || (!request.empty() && request.size() != 3)) {
    std::fputs("Usage: throng-observe STUDY [KEY=VALUE...] [POINT SEEDS none|steps|ticks]\n",
               stderr);
    return 2;
  }
  const Study study = Study::load(words[0], overrides);
  if (request.empty()) {
    list_points(study);
  } else {
    run_point(study, std::stoull(request[0]), std::stoull(request[1]), request[2]);
  }
  return std::fflush(stdout) == 0 ? 0 : 1;
}

}  // namespace
}  // namespace throng

int main(int count, char** words) {
  try {
    return throng::observe({words + 1, words + count});
  } catch (const std::exception& error) {
    std::fprintf(stderr, "%s\n", error.what());
    return 1;
  }
}
