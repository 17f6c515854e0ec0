#pragma once

#include <cmath>
#include <string>
#include <vector>

#include "metrics/runner.h"
#include "study/study.h"

namespace throng {

struct Outcome {
  RunRecord record;
  std::vector<MapSum> maps;
  std::vector<Frame> frames;  ///< after every tick, if watched

  /// Of the record's and the maps' bits.
  [[nodiscard]] std::uint64_t hash() const;
};

struct Mean {
  double value = 0;
  double error = 0;
};
Mean mean_of(const std::vector<double>& sample);

/// One point of a study in grid units, ready to run.
class Trial {
 public:
  explicit Trial(const std::string& text);
  explicit Trial(PointSetup setup);

  Outcome run(std::uint64_t seed) { return run(runner_, seed, false); }
  Outcome watch(std::uint64_t seed) { return run(runner_, seed, true); }
  Outcome run(Runner& runner, std::uint64_t seed, bool watched) const;

  /// Copies the run at every step, and goes on with the copy.
  [[nodiscard]] Outcome run_by_copies(std::uint64_t seed, bool keep_people) const;

  /// Without the built-in results that came later, so that a stored hash outlasts new ones.
  [[nodiscard]] Outcome with_results_of_release_1(const Outcome& outcome) const;
  [[nodiscard]] std::vector<double> values(const Outcome& outcome, const std::string& name) const;
  [[nodiscard]] double value(const Outcome& outcome, const std::string& name) const {
    return values(outcome, name).at(0);
  }
  Mean mean(const std::string& name, int runs);

  [[nodiscard]] const Scenario& scenario() const { return model_->scenario(); }
  [[nodiscard]] const std::shared_ptr<const Model>& model() const { return model_; }
  [[nodiscard]] const FloorPlan& plan() const { return *scenario().plan; }
  /// The cell that the study calls (x, y).
  [[nodiscard]] CellIndex cell(int x, int y) const;

 private:
  std::shared_ptr<const Model> model_;
  Recording recording_;
  Runner runner_;
};

PointSetup setup_of(const std::string& text);

/// Nobody is lost or duplicated, shares a cell, jumps, or passes a wall or a shut door.
void expect_sound(const Trial& trial, const Outcome& watched);
/// The same bits on every instruction set, on several threads, watched or not, copied, and after
/// other runs.
void expect_sound_and_repeatable(Trial& trial, std::uint64_t seed);

}  // namespace throng
