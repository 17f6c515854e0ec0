#pragma once

#include "engine/simulation.h"
#include "engine/step/assembly.h"
#include "engine/step/chooser.h"

// Inlining every hook pays only in an optimised build. Under a sanitizer it takes minutes.
#ifdef NDEBUG
#define THRONG_FLATTEN gnu::flatten
#else
#define THRONG_FLATTEN
#endif

namespace throng {

/// Takes one state through the phases of a step, and calls the parts' hooks in each.
class Stepper {
 public:
  Stepper(const Model& model, const Simulation::Options& options);

  void start(std::uint64_t seed, Observers observers);
  void step(Observers observers, const CancellationCheck& check);
  /// Goes on from where another run of the same model stands.
  void adopt(const RunState& state);
  void save(RunState& to) const { copy_state(state_, to); }
  void reseed(std::uint64_t seed);

  [[nodiscard]] const RunView& view() const { return run_; }
  [[nodiscard]] const RunState& state() const { return state_; }

  /// Calls `visit(part, its state)` for each part in use, in the order of the list.
  template <class Visit>
  [[gnu::always_inline]] void each(Visit visit) {
    for_each_part([&, used = used_](auto index) {
      if ((used >> index & 1U) != 0)
        visit(*std::get<index>(assembly_.parts), std::get<index>(state_.parts));
    });
  }

 private:
  /// What is done band by band in a tick.
  enum Phase { prepare, choose, grant };

  void copy_state(const RunState& from, RunState& to) const;
  void change_terrain(const CancellationCheck& check);
  void tick(Phase first, Observers observers);
  void sweep(Phase first, Phase last);
  void complete_claims();
  void grant_claims(Band& band);
  void end_step(Observers observers);

  const Model::Assembly& assembly_;
  std::uint64_t used_ = 0;  ///< a bit for each part, so that a hook reads nothing of the others
  static_assert(std::tuple_size_v<Parts> <= 64);
  RunState state_;
  Workspace work_;
  Run run_;
  const std::uint32_t friction_;
  const bool may_be_thin_;
  std::vector<std::unique_ptr<Chooser>> choosers_;  ///< one for each thread
};

}  // namespace throng
