// A seed keeps its trajectory. tests/fixtures/release-1/hashes.txt holds what commit 5b541a6 gives
// for the cases below, so neither they nor it may ever change.

#include <fmt/core.h>
#include <gtest/gtest.h>

#include <bit>
#include <fstream>

#include "base/input_error.h"
#include "base/random.h"
#include "parts.h"
#include "trial.h"

namespace throng {
namespace {

constexpr std::array released_presets{"classic", "attraction",    "exit-choice", "shortest-time",
                                      "bonds",   "bonds-running", "corner",      "calibrated"};

/// The settings that no part of `release_1_parts` turns.
const Parts& options() {
  static const Parts table{
      {"manhattan", {{"model.static_field", "'manhattan'"}}},
      {"chessboard", {{"model.static_field", "'chessboard'"}}},
      {"straight", {{"model.static_field", "'straight'"}}},
      {"path-8", {{"model.static_field", "'path-8'"}}},
      {"printed prediction",
       {{"model.predicted_aversion", "0.4"}, {"model.prediction", "'printed'"}}},
      {"normalised density", {{"model.k_p", "3"}, {"model.normalised_density", "true"}}},
      {"printed trace", {{"model.trace_update", "'printed'"}, {"model.diffusion", "0.1"}}},
      {"deposit", {{"model.deposit", "2.5"}, {"model.k_d", "-0.7"}}},
      {"diagonal cost", {{"model.neighbours", "8"}, {"model.diagonal_cost", "1.7"}}},
      {"first tick at zero", {{"model.first_tick_at_zero", "true"}}},
      {"effect radius", {{"model.crowding_weight", "2"}, {"model.effect_radius", "3"}}},
      {"late exit", {{"exits.north.opens", "11"}}},
      {"train", {{"crowds.c", "{ area = [1, 7, 2, 2], rate = 3.5, start = 4, end = 19 }"}}},
      {"distributions",
       {{"crowds.a.speed", "{ normal = [0.7, 0.2], min = 0.2, max = 1 }"},
        {"crowds.a.delay", "{ lognormal = [4, 3] }"},
        {"crowds.a.haste", "{ triangular = [0.5, 1, 2] }"}}},
      {"windows",
       {{"lines.middle.start", "5"},
        {"lines.middle.end", "20"},
        {"areas.front.start", "3"},
        {"record.every", "4"}}},
      {"exit times", {{"record.exit_times", "true"}}},
  };
  return table;
}

Settings without_room(Settings settings) {
  for (const char* key : {"plan.room", "exits.east.wall", "exits.east.width", "exits.west.wall",
                          "exits.west.width"}) {
    settings.erase(key);
  }
  settings.insert({{"exits.east.area", "[15, 4, 1, 2]"}, {"exits.west.area", "[0, 4, 1, 2]"}});
  return settings;
}

/// The hall's tables on a map with random walls.
Settings maze(RandomStream& random, bool periodic) {
  const std::string open_row(16 + random.below(70), '.');
  std::vector<std::string> rows(11 + random.below(9), open_row);
  for (std::uint32_t walls = random.below(30); walls > 0; --walls) {
    std::string& row = rows[random.below(rows.size())];
    row[random.below(row.size())] = '#';
  }
  std::string map;
  for (const std::string& row : rows) map += row + "\\n";
  Settings settings = without_room(hall());
  settings.insert({{"plan.map", '"' + map + '"'}, {"plan.fill_sealed", "true"}});
  if (periodic) settings["plan.periodic"] = "true";
  if (periodic && random.below(2) == 0) {
    settings["crowds.a.exits"] = "[]";
    settings["crowds.a.heading"] = random.below(2) == 0 ? "'east'" : "'west'";
  }
  return settings;
}

/// The hall with a slanted wall and a thin one.
Settings slanted_hall(RandomStream& random) {
  Settings settings = hall();
  settings["obstacles.slant.area"] =
      fmt::format("'POLYGON ((0 11, 0 {0}, {1} 11, 0 11))'", 7 + random.below(2), 5);
  settings["obstacles.screen.area"] = fmt::format("[4.95, 0, 0.1, {}]", 2 + random.below(4));
  return settings;
}

Settings mixture(std::uint64_t seed) {
  RandomStream random(seed, 1);
  const std::uint32_t kind = random.below(4);
  Settings settings = kind == 0   ? hall()
                      : kind == 1 ? slanted_hall(random)
                                  : maze(random, kind == 3);
  if (random.below(2) == 0) {
    settings["model.preset"] =
        fmt::format("'{}'", released_presets.at(random.below(released_presets.size())));
    settings["model.static_field"] = "'fast-marching'";
  }
  const std::uint32_t rarity = 3 + random.below(6);
  for (const Parts* table : {&release_1_parts(), &options()}) {
    for (const auto& [name, part] : *table) {
      if (random.below(rarity) == 0) add_part(settings, part);
    }
  }
  settings.insert({{"model.k_s", std::to_string(1 + random.below(24) / 4.0)},
                   {"model.decay", std::to_string(random.below(5) / 4.0)}});
  if (random.below(3) == 0) {
    settings.erase("run.duration");
    settings["run.max_time"] = "90";
  }
  return settings;
}

std::map<std::string, std::string> cases() {
  std::map<std::string, std::string> texts;
  for (const Parts* table : {&release_1_parts(), &options()}) {
    for (const auto& [name, part] : *table) {
      Settings settings = hall();
      add_part(settings, part);
      texts["part " + name] = text_of(settings);
    }
  }
  for (const std::string preset : released_presets) {
    const std::string plan =
        preset == "corner"
            ? "obstacles.a.area = [0, 0, 24, 14]\nexits.a.area = [24, 0, 6, 1]\n"
              "crowds.a = { area = [0, 14, 20, 6], count = 70 }\n"
            : "exits.a = { wall = 'east', width = 2, at = 1 }\ncrowds.a.count = 150\n";
    texts["preset " + preset] =
        fmt::format("model.preset = '{}'\nplan.room = [30, 20]\nrun.max_time = 400\n", preset) +
        plan;
  }
  texts["corner options"] = texts["preset corner"] +
                            "model.corner_ranked = true\nmodel.corner_buffer_ratio = 0.5\n"
                            "model.corner_buffer_degrees = 60\n";
  texts["queue stretch"] = texts["preset bonds"] + "model.queue_stretch = 3\n";
  texts["many bands"] =
      "plan.room = [333, 90]\nexits.a = { wall = 'north', width = 30 }\nrun.duration = 6\n"
      "crowds.a = { density = 0.3 }\ncrowds.b.positions = [[3, 3], [200, 89]]\n";
  for (std::uint64_t seed = 0; seed < 480; ++seed) {
    texts[fmt::format("mixture {:03}", seed)] = text_of(mixture(seed));
  }
  // Pinned defaults mark a study as that of a release, whose rules it then keeps.
  for (auto& [name, text] : texts) text += "pinned.defaults.'model.k_s' = 2\n";
  return texts;
}

class Hash {
 public:
  void add(std::uint64_t word) {
    mixed_ = (mixed_ ^ word) * 0x9E3779B97F4A7C15;
    mixed_ ^= mixed_ >> 29;
  }
  [[nodiscard]] std::string text() const { return fmt::format("{:016x}", mixed_); }

 private:
  std::uint64_t mixed_ = 1;
};

/// Of the results that release 1 has.
std::string hash_of_results(const Trial& trial, const Outcome& outcome) {
  Hash hash;
  const Outcome released = trial.with_results_of_release_1(outcome);
  for (const double value : released.record.values)
    hash.add(std::isnan(value) ? 1 : std::bit_cast<std::uint64_t>(value));
  for (const MapSum& map : outcome.maps) {
    for (const std::uint64_t sum : map.sums) hash.add(sum);
  }
  return hash.text();
}

/// Of every person and the whole dynamic floor field, after every tick.
std::string hash_of_frames(const Outcome& outcome) {
  Hash hash;
  for (const Frame& frame : outcome.frames) {
    for (const PersonView& person : frame.people) {
      hash.add(std::uint64_t{person.id} << 32 | person.cell);
      hash.add(person.crowd * 64U + static_cast<unsigned>(person.mode) * 8 +
               (person.moved ? 4 : 0) + (person.delayed ? 2 : 0) + (person.left ? 1 : 0));
    }
    for (const float trace : frame.trace) hash.add(std::bit_cast<std::uint32_t>(trace));
  }
  return hash.text();
}

constexpr std::uint64_t pinned_seed = 2017;
const std::string hashes_path = THRONG_FIXTURES "/release-1/hashes.txt";

TEST(Release1, EveryCaseGivesItsStoredHashesOnEveryInstructionSetAndThreadCount) {
  const std::map<std::string, std::string> texts = cases();
  std::ifstream stored(hashes_path);
  int checked = 0;
  for (std::string results, frames, name;
       stored >> results >> frames >> std::ws && std::getline(stored, name); ++checked) {
    SCOPED_TRACE(name + "\n" + texts.at(name));
    Trial trial(texts.at(name));
    const Outcome watched = trial.watch(pinned_seed);
    EXPECT_EQ(hash_of_frames(watched), frames);
    EXPECT_EQ(hash_of_results(trial, watched), results);
    for (const InstructionSet set : available_instruction_sets()) {
      for (const int threads : {1, 2 + checked % 3}) {
        Runner runner({set, threads});
        EXPECT_EQ(hash_of_results(trial, trial.run(runner, pinned_seed, false)), results)
            << name_of(set) << " on " << threads << " threads";
      }
    }
  }
  EXPECT_EQ(checked, 516);
}

// How the file was made. The cases that the release refuses are left out.
TEST(Release1, DISABLED_PrintHashes) {
  for (const auto& [name, text] : cases()) {
    try {
      Trial trial(text);
      const Outcome watched = trial.watch(pinned_seed);
      fmt::print("{} {} {}\n", hash_of_results(trial, watched), hash_of_frames(watched), name);
    } catch (const InputError& error) {
      fmt::print(stderr, "{}: {}\n", name, error.problem());
    }
  }
}

}  // namespace
}  // namespace throng
