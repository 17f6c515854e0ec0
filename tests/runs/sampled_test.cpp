#include <fmt/core.h>
#include <gtest/gtest.h>

#include <cstdio>
#include <cstdlib>
#include <map>

#include "trial.h"

// Means and shares over fixed seeds, each within four standard errors of its expectation.
namespace throng {
namespace {

Mean yardstick_steps(const std::string& arguments) {
  const char* program = std::getenv("THRONG_YARDSTICK");
  if (program == nullptr)
    throw std::runtime_error("THRONG_YARDSTICK is not set; run this through ctest");
  FILE* output = popen(fmt::format("'{}' {}", program, arguments).c_str(), "r");
  std::string line(400, '\0');
  line.resize(std::fread(line.data(), 1, line.size(), output));
  EXPECT_EQ(pclose(output), 0);
  const auto number = [&](const std::string& name) {
    return std::stod(line.substr(line.find(':', line.find(name)) + 1));
  };
  return {number("mean_steps"), number("standard_error")};
}

void expect_agreement(Mean ours, Mean theirs) {
  EXPECT_NEAR(ours.value, theirs.value, 4 * std::hypot(ours.error, theirs.error));
}

TEST(SampledRuns, EvacuationTimesAreTheYardsticks) {
  struct Room {
    int side, people, door;
    double friction, k_d;
    int runs;
  };
  for (const Room room : {Room{20, 40, 2, 0, 1, 8000}, Room{20, 120, 1, 0.6, 1, 1000},
                          Room{15, 60, 3, 0.3, 2.5, 2000}, Room{61, 1116, 15, 0, 1, 100},
                          Room{61, 1116, 15, 0.5, 1, 60}}) {
    SCOPED_TRACE(fmt::format("side {}, friction {}", room.side, room.friction));
    Trial trial(
        fmt::format("plan.room = [{0}, {0}]\ncrowds.a.count = {1}\nexits.door = {{ wall = 'north', "
                    "width = {2} }}\n"
                    "model = {{ friction = {3}, k_d = {4} }}",
                    room.side, room.people, room.door, room.friction, room.k_d));
    expect_agreement(trial.mean("steps", room.runs),
                     yardstick_steps(fmt::format(
                         "side={} people={} door={} friction={} k_d={} runs={}", room.side,
                         room.people, room.door, room.friction, room.k_d, room.runs)));
  }
}

TEST(SampledRuns, AOneCellDoorPassesWhatTheFrictionFormulaSays) {
  // Arrivals keep the exit's three neighbours occupied, as the formula presumes.
  for (const double friction : {0.0, 0.3, 0.6, 0.9}) {
    Trial trial(fmt::format(
        "plan.map = '''\n#.#\n.E.\n'''\ncrowds.a = {{ count = 3, rate = 1 }}\nrun.duration = 4000\n"
        "model = {{ k_s = 50, k_d = 0, friction = {} }}",
        friction));
    const Mean left = trial.mean("evacuated", 40);
    // The end of the run can cut off one passage.
    EXPECT_NEAR(left.value, 4000 * (1 - friction) / (2 - friction), 4 * left.error + 1) << friction;
  }
}

TEST(SampledRuns, MirrorImagesOfACornerEmptyEquallyFast) {
  const auto corner = [](const std::string& preset, int block_x, int exit_x, int crowd_x) {
    return Trial(fmt::format(
                     "plan.room = [30, 30]\nobstacles.block.area = [{}, 5, 25, 25]\nexits.end.area "
                     "= [{}, 29, 5, 1]\n"
                     "crowds.a = {{ area = [{}, 0, 24, 5], count = 100 }}\nmodel.preset = '{}'",
                     block_x, exit_x, crowd_x, preset))
        .mean("evacuation_time", 300);
  };
  for (const std::string preset :
       {"classic", "attraction", "exit-choice", "shortest-time", "bonds-running", "calibrated"}) {
    SCOPED_TRACE(preset);
    expect_agreement(corner(preset, 0, 25, 0), corner(preset, 5, 0, 6));
  }
}

/// How often person 0 stands on each cell at the end.
void expect_shares(Trial& trial, const std::map<std::pair<int, int>, double>& shares) {
  constexpr int runs = 30000;
  std::map<CellIndex, int> counts;
  for (int seed = 0; seed < runs; ++seed)
    ++counts[trial.watch(seed).frames.back().people.at(0).cell];
  for (const auto& [place, share] : shares) {
    EXPECT_NEAR(counts[trial.cell(place.first, place.second)] / double{runs}, share,
                4 * std::sqrt(share * (1 - share) / runs))
        << place.first << ", " << place.second;
  }
}

TEST(SampledRuns, AContestFavoursNobodyWhateverTheFriction) {
  // Each of three claimants in turn is person 0. Friction stalls all of them, 3 times in 10.
  const std::array<std::pair<int, int>, 3> places{{{0, 0}, {2, 0}, {1, 1}}};
  for (int first = 0; first < 3; ++first) {
    std::string positions;
    for (int i = 0; i < 3; ++i) {
      const auto [x, y] = places[(first + i) % 3];
      positions += fmt::format("[{}, {}],", x, y);
    }
    Trial trial(
        fmt::format("plan.map = '''\n#.#\n.E.\n'''\ncrowds.a.positions = [{}]\nrun.duration = 1\n"
                    "model = {{ k_s = 50, k_d = 0, friction = 0.3 }}",
                    positions));
    expect_shares(trial, {{{1, 0}, 0.7 / 3}, {places[first], 1 - 0.7 / 3}});
  }
}

TEST(SampledRuns, ABondsDecisionHasThePublishedChances) {
  // The exit is at (-1, 4). Person 0 decides in the second step. By then one neighbour is
  // occupied, and someone who has come from (1, 7) is expected on (1, 5).
  Trial trial(R"(plan.room = [8, 9]
      exits.door = { wall = 'west', width = 1 }
      crowds.decider = { positions = [[2, 4]], delay = 1 }
      crowds.blocker = { positions = [[1, 4]], delay = 9 }
      crowds.expected = { positions = [[1, 7]], waypoints = [[1, 6, 1, 1]], haste = 50, speed = 0.1 }
      model = { preset = 'bonds', static_field = 'straight' }
      run.duration = 2)");
  expect_shares(trial, {{{2, 4}, 0.5486},
                        {{1, 3}, 0.3378},
                        {{1, 5}, 0.0676},
                        {{2, 5}, 0.0210},
                        {{2, 3}, 0.0210},
                        {{3, 4}, 0.0017},
                        {{3, 5}, 0.0012}});
}

TEST(SampledRuns, PatienceTurnsTheChanceOfATakenCellIntoItsSquare) {
  Trial trial(R"(plan.room = [9, 1]
      exits.end = { wall = 'east', width = 1 }
      crowds.a.positions = [[4, 0], [5, 0], [6, 0]]
      model = { k_s = 0.5, k_d = 0, occupied = 'redraw', may_stay = false }
      run.duration = 1)");
  const double taken = 1 / (1 + std::exp(-1.0));
  expect_shares(trial, {{{4, 0}, taken * taken}, {{3, 0}, 1 - taken * taken}});
}

}  // namespace
}  // namespace throng
