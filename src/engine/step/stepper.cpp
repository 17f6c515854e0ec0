#include "engine/step/stepper.h"

#include "engine/step/movement.h"
#include "engine/step/thin_scan.h"

namespace throng {

Stepper::Stepper(const Model& model, const Simulation::Options& options)
    : assembly_(model.assembly()),
      work_(model.scenario(), model.layout().lattice, options.threads),
      run_({model.scenario(), model.scenario().rules, model.layout(), model.layout().lattice,
            options.instruction_set,
            kernels::kernels_for(options.instruction_set, model.scenario().rules.neighbours),
            state_, work_},
           state_, work_, *this),
      friction_(run_.layout.needs.own_friction ? 0 : chance_threshold(run_.rules.friction)),
      may_be_thin_(may_scan_thinly(run_.layout.needs)) {
  for_each_part([&](auto index) {
    used_ |= std::uint64_t{std::get<index>(assembly_.parts).has_value()} << index;
  });
  const Needs& needs = run_.layout.needs;
  run_.lists_entries = needs.entries || options.observed;
  state_.awake = ByteGrid::of_spans(run_.lattice);
  if (needs.people || options.keep_people) state_.slots = Grid<Slot>::of_sites(run_.lattice);
  for (int thread = 0; thread < options.threads; ++thread) {
    choosers_.push_back(std::make_unique<Chooser>(*this, run_, thread));
  }
}

void Stepper::start(std::uint64_t seed, Observers observers) {
  work_.clear();
  state_.step = 0;
  state_.tick = -1;
  reseed(seed);
  state_.cells.reset(run_.lattice);
  state_.awake.fill(0);
  if (run_.layout.needs.trace) state_.trace.reset(run_.lattice);
  state_.people.clear();
  state_.free_slots.clear();
  state_.waiting_until = 0;
  state_.stalled = false;
  state_.tally = {};
  state_.exit_counts.assign(run_.scenario.plan->exits.size(), 0);
  state_.crowds.assign(run_.scenario.crowds.size(), {});
  state_.entry_times = 0;
  state_.exit_times = 0;
  // Without doors, the terrain of the run before still holds.
  if (!state_.terrain || !run_.scenario.doors.empty()) change_terrain({});

  each([&](const auto& part, auto& own) { part.start(run_, own); });
  for (Observer* observer : observers) observer->reset(run_);
  end_step(observers);
}

void Stepper::adopt(const RunState& state) {
  THRONG_EXPECT(state.terrain && run_.keeps_people() != state.slots.empty());
  copy_state(state, state_);
  work_.clear();
}

// Most parts are unused, and copying their empty states would take as long as several steps.
void Stepper::copy_state(const RunState& from, RunState& to) const {
  static_cast<State&>(to) = static_cast<const State&>(from);
  for_each_part([&](auto index) {
    if (std::get<index>(assembly_.parts)) std::get<index>(to.parts) = std::get<index>(from.parts);
  });
}

void Stepper::reseed(std::uint64_t seed) {
  state_.draws = Draws(seed);
  state_.move_key = state_.draws.site_key(Purpose::moves, 0);
  state_.move_key.salt += static_cast<std::uint32_t>(state_.tick + 1);
}

[[gnu::noinline]] void Stepper::change_terrain(const CancellationCheck& check) {
  const auto terrain = assembly_.terrain_after(state_.step, check);
  for_each_part([&](auto index) {
    auto& own = std::get<index>(state_.parts);
    if constexpr (requires { own.ground; }) own.ground = &std::get<index>(terrain->grounds);
  });
  state_.terrain = terrain;
  state_.next_terrain = assembly_.next_change(state_.step);
}

// In a small room, calls between the parts would take a tenth of the time.
[[THRONG_FLATTEN]] void Stepper::step(Observers observers, const CancellationCheck& check) {
  THRONG_EXPECT(state_.terrain && !run_.ended());
  if (state_.step == state_.next_terrain) [[unlikely]]
    change_terrain(check);
  ++state_.step;
  state_.tally.agent_steps += run_.inside();
  run_.prepares_bands = false;
  each([&](const auto& part, auto& own) { part.begin_step(run_, own); });
  for (int index = 0; index < run_.rules.ticks_per_step; ++index) {
    tick(index == 0 && run_.prepares_bands ? prepare : choose, observers);
  }
  end_step(observers);
}

void Stepper::end_step(Observers observers) {
  work_.entries.clear();
  each([&](const auto& part, auto& own) { part.end_step(run_, own); });
  for (Observer* observer : observers) observer->after_step(run_);
}

void Stepper::tick(Phase first, Observers observers) {
  ++state_.tick;
  ++state_.move_key.salt;
  work_.late_moves.clear();
  work_.departures.clear();
  if (may_be_thin_) open_ready_list(run_);
  each([&](const auto& part, auto& own) { part.begin_tick(run_, own); });
  if (may_be_thin_) close_ready_list(run_);
  run_.lattice.fill_ghosts(
      state_.cells.data(),
      [](std::uint8_t cell) { return static_cast<std::uint8_t>(cell & ~state_ready); }, true);

  if (run_.layout.needs.all_claims) {
    sweep(first, choose);
    complete_claims();
    first = grant;
  }
  sweep(first, grant);
  for (const Band& band : work_.bands) {
    state_.tally.moves += static_cast<std::int64_t>(band.moves.count);
    state_.tally.conflicts += band.conflicts;
  }

  each([&](const auto& part, auto& own) { part.after_moves(run_, own); });
  each([&](const auto& part, auto& own) { part.end_tick(run_, own); });
  for (Observer* observer : observers) observer->after_tick(run_);
}

void Stepper::sweep(Phase first, Phase last) {
  work_.sweep.run(first, last, [this](int phase, int index, int thread) {
    Band& band = work_.bands[index];
    try {
      if (phase == prepare) {
        each([&](const auto& part, auto& own) { part.prepare_band(run_, own, band); });
      } else if (phase == choose) {
        choosers_[thread]->choose(band);
      } else {
        grant_claims(band);
      }
    } catch (...) {
      band.failure = std::current_exception();  // none may leave a parallel region
    }
  });
  for (Band& band : work_.bands) {
    if (band.failure) [[unlikely]]
      std::rethrow_exception(std::exchange(band.failure, nullptr));
  }
}

/// Lets parts add claims, and carries claims across seams.
void Stepper::complete_claims() {
  each([&](const auto& part, auto& own) { part.after_claims(run_, own); });
  const Lattice& lattice = run_.lattice;
  if (!lattice.has_seams()) return;
  run_.carry_intents_over_seams();
  for (const Band& band : work_.bands) {
    for (std::uint32_t& target : std::span(band.moves.target, band.moves.count)) {
      target = static_cast<std::uint32_t>(lattice.wrap(static_cast<Site>(target)));
    }
  }
}

void Stepper::grant_claims(Band& band) {
  const kernels::ConflictJob job{
      .intent = work_.intent.data(), .stride = run_.lattice.stride, .friction = friction_};
  if (band.moves.count == 0) {
    band.conflicts = 0;
    band.arrival_count = 0;
  } else {
    band.conflicts = static_cast<std::int64_t>(run_.kernels.resolve(job, band.moves));
    make_moves(run_, band);
  }
}

}  // namespace throng
