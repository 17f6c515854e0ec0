#pragma once

#include <functional>
#include <memory>
#include <vector>

#include "engine/chooser.h"
#include "engine/entrances.h"
#include "engine/head_on.h"
#include "engine/recovery.h"

namespace throng {

class Simulation;

/// Watches runs without changing them.
class Observer {
 public:
  Observer() = default;
  Observer(const Observer&) = delete;
  Observer& operator=(const Observer&) = delete;
  virtual ~Observer() = default;

  /// Whether it reads `RunState::people`.
  [[nodiscard]] virtual bool needs_people() const { return false; }

  /// Before a run. The first `after_step` follows, for step 0.
  virtual void reset(const Simulation& /*simulation*/) {}
  /// The tick's moves and departures are in the run's state.
  virtual void after_tick(const Simulation& /*simulation*/) {}
  /// The step's entries are in the run's state.
  virtual void after_step(const Simulation& /*simulation*/) {}
};

/// Runs of one model, one after another, in the same buffers.
class Simulation {
 public:
  /// The model and the observers must outlive it.
  Simulation(const Model& model, InstructionSet instruction_set, int threads,
             std::vector<Observer*> observers);

  /// Returns false if `keep_going`, which may be empty, cut the run short.
  bool run(std::uint64_t seed, const std::function<bool()>& keep_going);

  [[nodiscard]] const RunState& state() const { return run_; }
  [[nodiscard]] const Trace& trace() const { return trace_; }
  [[nodiscard]] std::size_t onlookers() const { return onlookers_.count(); }
  /// Whether the run has ended before its last step, because everyone has left.
  [[nodiscard]] bool emptied() const;

 private:
  /// What is done band by band in a tick.
  enum Phase { relax, choose, grant };

  void start(std::uint64_t seed);
  void step();
  void tick(Phase first, bool last_of_step);
  void sweep(Phase first, Phase last);
  /// Adds the onlookers' claims, and carries claims across the seam of a periodic plan.
  void complete_claims();
  void grant_claims(Band& band);
  void make_late_moves();
  void end_tick();

  const std::vector<Observer*> observers_;
  const kernels::Kernels& kernels_;
  RunState run_;
  Trace trace_;
  Clock clock_;
  Recovery recovery_;
  Goals goals_;
  Entrances entrances_;
  ExitChoice exit_choice_;
  Onlookers onlookers_;
  Bonds bonds_;
  Expectations expectations_;
  Sight sight_;
  HeadOn head_on_;
  const bool relaxes_in_sweep_;
  const bool pauses_after_claims_;
  const std::uint32_t friction_;
  std::vector<std::unique_ptr<Chooser>> choosers_;  ///< one for each thread
  std::size_t next_epoch_ = 0;
};

}  // namespace throng
