#include "engine/simulation.h"

#include <span>

#include "engine/movement.h"

namespace throng {

Simulation::Simulation(const Model& model, InstructionSet instruction_set, int threads,
                       std::vector<Observer*> observers)
    : observers_(std::move(observers)),
      kernels_(kernels::kernels_for(instruction_set, model.scenario().rules.neighbours)),
      run_(model, threads,
           std::any_of(observers_.begin(), observers_.end(),
                       [](const Observer* observer) { return observer->needs_people(); })),
      trace_(run_, instruction_set),
      clock_(run_),
      recovery_(run_),
      goals_(run_),
      entrances_(run_, clock_, goals_, !observers_.empty() || run_.rules.k_p != 0),
      exit_choice_(run_),
      onlookers_(run_),
      bonds_(run_, clock_),
      expectations_(run_),
      sight_(run_),
      head_on_(run_),
      relaxes_in_sweep_(trace_.relaxes_band_by_band() && !run_.rules.deposit_after_relaxing),
      pauses_after_claims_(run_.rules.deposit_after_relaxing || !run_.layout.incidents.empty() ||
                           run_.lattice.ghosts > 0),
      friction_(chance_threshold(run_.rules.friction)) {
  for (int thread = 0; thread < threads; ++thread) {
    choosers_.push_back(std::make_unique<Chooser>(
        run_, kernels_,
        Influences{trace_, onlookers_, exit_choice_, expectations_, sight_, bonds_}));
  }
}

bool Simulation::emptied() const {
  return !run_.scenario.planned_end && run_.inside() == 0 && !entrances_.expects_more();
}

bool Simulation::run(std::uint64_t seed, const std::function<bool()>& keep_going) {
  // Roughly a millisecond, counted in people and spans so that no clock has to be read.
  constexpr std::int64_t work_between_checks = 100'000;
  start(seed);
  std::int64_t work = 0;
  while (run_.step < run_.scenario.last_step && !emptied()) {
    step();
    work += (run_.inside() + run_.lattice.spans + 16) * run_.rules.ticks_per_step;
    if (work >= work_between_checks) {
      work = 0;
      if (keep_going && !keep_going()) return false;
    }
  }
  return true;
}

void Simulation::start(std::uint64_t seed) {
  run_.reset(seed);
  next_epoch_ = 0;
  trace_.reset();
  if (run_.layout.clocked) clock_.reset();
  recovery_.reset();
  goals_.reset();
  onlookers_.reset();
  bonds_.reset();
  expectations_.reset();
  sight_.reset();
  for (Observer* observer : observers_) observer->reset(*this);
  entrances_.place_at_start();
  sight_.add_entries();
  for (Observer* observer : observers_) observer->after_step(*this);
}

// In a small room, calls between the parts would take a tenth of the time.
[[gnu::flatten]] void Simulation::step() {
  const Layout& layout = run_.layout;
  if (next_epoch_ < layout.epochs.size() && layout.epochs[next_epoch_].after_steps == run_.step) {
    run_.terrain = &layout.terrains[layout.epochs[next_epoch_++].terrain];
  }
  ++run_.step;
  run_.tally.agent_steps += run_.inside();
  if (!layout.incidents.empty()) onlookers_.begin_step();
  if (!layout.exit_options.empty()) exit_choice_.count_crowding();
  if (relaxes_in_sweep_) {
    trace_.begin_relaxing();
  } else if (!run_.rules.deposit_after_relaxing) {
    trace_.relax();
  }
  const int ticks = run_.rules.ticks_per_step;
  for (int index = 0; index < ticks; ++index) {
    tick(index == 0 && relaxes_in_sweep_ ? relax : choose, index == ticks - 1);
  }
  entrances_.admit_arrivals();
  sight_.add_entries();
  for (Observer* observer : observers_) observer->after_step(*this);
}

void Simulation::tick(Phase first, bool last_of_step) {
  ++run_.tick;
  run_.late_moves.clear();
  run_.departures.clear();
  ++run_.move_key.salt;
  if (run_.layout.clocked) clock_.begin_tick();
  run_.lattice.fill_ghosts(run_.state.data(), [](std::uint8_t state) {
    return static_cast<std::uint8_t>(state & ~state_ready);
  });
  if (pauses_after_claims_) {
    sweep(first, choose);
    complete_claims();
    if (run_.rules.deposit_after_relaxing && last_of_step) trace_.relax();
    first = grant;
  }
  sweep(first, grant);
  for (const Band& band : run_.bands) {
    run_.tally.moves += static_cast<std::int64_t>(band.moves.count);
    run_.tally.contests += band.contests;
  }
  make_late_moves();
  end_tick();
  for (Observer* observer : observers_) observer->after_tick(*this);
}

void Simulation::sweep(Phase first, Phase last) {
  run_.sweep.run(first, last, [this](int phase, int index, int thread) {
    Band& band = run_.bands[index];
    if (phase == relax) {
      trace_.relax_band(band);
    } else if (phase == choose) {
      choosers_[thread]->choose(band);
    } else {
      grant_claims(band);
    }
  });
}

void Simulation::complete_claims() {
  const Lattice& lattice = run_.lattice;
  if (!run_.layout.incidents.empty()) onlookers_.claim();
  if (lattice.ghosts == 0) return;
  lattice.fill_ghosts(run_.intent.data());
  for (const Band& band : run_.bands) {
    for (std::uint32_t& target : std::span(band.moves.target, band.moves.count)) {
      target = static_cast<std::uint32_t>(lattice.wrap(static_cast<Site>(target)));
    }
  }
}

void Simulation::grant_claims(Band& band) {
  const kernels::SettleJob job{
      .intent = run_.intent.data(), .stride = run_.lattice.stride, .friction = friction_};
  band.contests = static_cast<std::int64_t>(kernels_.settle(job, band.moves));
  make_moves(run_, band, trace_.values());
}

void Simulation::make_late_moves() {
  if (run_.rules.occupied == Occupied::bond) bonds_.follow();
  trace_.after_moves();  // a swap vacates nothing, so it leaves no trace
  if (!run_.layout.incidents.empty()) onlookers_.let_leavers_out();
  if (run_.rules.swap_probability > 0) head_on_.swap();
}

void Simulation::end_tick() {
  if (run_.layout.clocked) clock_.end_tick();
  goals_.end_tick();
  if (onlookers_.count() > 0) onlookers_.forget_departed();
  if (run_.rules.recovery_ticks > 0) recovery_.end_tick();
  if (run_.rules.occupied == Occupied::bond) bonds_.end_tick();
  if (expectations_.counts() != nullptr) expectations_.end_tick();
  if (sight_.lines() != nullptr) sight_.end_tick();
}

}  // namespace throng
