#include "engine/step/chooser.h"

#include <cmath>

#include "engine/step/stepper.h"

namespace throng {

namespace {

kernels::PickJob pick_job(const Rules& rules, kernels::Intent* intent) {
  // Utilities tie if they differ by less than the rounding of floats of the couplings' size.
  constexpr double tie_share = 0x1p-22;
  return {.pick = rules.choice == Choice::best         ? kernels::Pick::best
                  : rules.occupied == Occupied::redraw ? kernels::Pick::sample_patiently
                                                       : kernels::Pick::sample,
          .may_stay = rules.may_stay,
          .with_taken = rules.occupied != Occupied::excluded,
          .tie_tolerance = in_bits(tie_share * (std::abs(rules.k_s) + std::abs(rules.k_d))),
          .intent = intent};
}

std::size_t list_capacity(const Workspace& work) {
  return static_cast<std::size_t>(work.bands.front().spans.count) * kernels::span_sites +
         2 * kernels::max_lanes;
}

}  // namespace

Chooser::Chooser(Stepper& stepper, Run& run, int thread)
    : stepper_(stepper),
      run_(run),
      pick_(pick_job(run.rules, run.work.intent.data())),
      prefetcher_(run.lattice, run.work.bands.front().spans.count),
      k_s_(run.scenario, run.rules.k_s, &Couplings::k_s, 1 / StaticField::units_per_cell),
      sites_(list_capacity(run.work)),
      open_(list_capacity(run.work)),
      choosers_{.with_taken = pick_.with_taken, .thread = thread} {
  choosers_.batch.stride = run.lattice.stride;
  choosers_.floor.diagonal_factor =
      run.rules.gain_per_length ? std::numbers::sqrt2_v<float> / 2 : 1;
}

void Chooser::choose(Band& band) {
  const kernels::ScanJob job{.state = run_.state.cells.data(),
                             .passable = run_.terrain().passable.data(),
                             .awake = run_.state.awake.data(),
                             .intent = run_.work.intent.data(),
                             .stride = run_.lattice.stride,
                             .list_boxed_in = run_.layout.needs.boxed_in_choose,
                             .sites = sites_.data(),
                             .open = open_.data()};
  const bool thin = run_.work.thin;
  const std::size_t count =
      thin ? run_.kernels.scan_thinly(job, band.ready) : run_.kernels.scan_densely(job, band.spans);
  THRONG_EXPECT(count + kernels::max_lanes <= list_capacity(run_.work));
  pick_.key = run_.state.move_key;
  band.moves.count = 0;
  const bool fetching = !thin && prefetcher_.pays(count, band.spans.count);
  const std::size_t size = fetching ? Prefetcher::batch_size : kernels::batch_size;
  kernels::Batch& batch = choosers_.batch;
  for (std::size_t first = 0; first < count; first += size) {
    batch.count = std::min(size, count - first);
    batch.sites = sites_.data() + first;
    batch.open = open_.data() + first;
    choose_batch(band, fetching);
  }
}

[[THRONG_FLATTEN]] [[gnu::noinline]] void Chooser::choose_batch(Band& band, bool fetching) {
  kernels::Batch& batch = choosers_.batch;
  find_routes();
  choosers_.floor.field = choosers_.routes;
  if (choosers_.with_taken) find_taken();
  choosers_.floor.static_weight = k_s_.weight(run_, choosers_, choosers_.static_weights);
  stepper_.each([&](const auto& part, auto& own) { part.prepare_choice(run_, own, choosers_); });

  if (fetching) prefetcher_.aim(batch);
  if (fetching && run_.layout.one_route()) prefetcher_.fetch(choosers_.routes.distance);
  set_floor_terms();
  if (fetching) {
    prefetcher_.fetch(run_.state.cells.data(), run_.work.intent.data(),
                      run_.terrain().passable.data(), run_.layout.marks.data());
  }
  stepper_.each([&](const auto& part, auto& own) { part.add_terms(run_, own, choosers_); });

  if (fetching) prefetcher_.fetch(choosers_.next_trace);
  run_.kernels.pick(batch, pick_, band.moves);
  if (fetching) prefetcher_.fetch(run_.state.trace.data());
  stepper_.each([&](const auto& part, auto& own) { part.note_choice(run_, own, choosers_); });
}

void Chooser::set_floor_terms() {
  const kernels::FloorJob& floor = choosers_.floor;
  if (!run_.layout.needs.strides) return run_.kernels.set_floor_terms(choosers_.batch, floor);
  run_.kernels.set_steering_terms(choosers_.batch, floor, choosers_.steering_job,
                                  choosers_.steering);
}

void Chooser::find_routes() {
  kernels::FieldView& field = choosers_.routes;
  field = {run_.terrain().distances.data(),
           run_.layout.one_route() ? choosers_.batch.sites : nullptr};
  stepper_.each([&](const auto& part, auto& own) { part.choose_routes(run_, own, choosers_); });
  if (field.places != nullptr) return;
  for (std::size_t i = 0; i < choosers_.size(); ++i) {
    choosers_.places[i] = run_.place(run_.person_at(choosers_.site(i)).route, choosers_.site(i));
  }
  field.places = choosers_.places.data();
}

void Chooser::find_taken() {
  kernels::Batch& batch = choosers_.batch;
  const std::uint8_t* passable = run_.terrain().passable.data();
  if (run_.layout.needs.closed_cells) {
    run_.kernels.find_flagged(batch, run_.state.cells.data(), state_occupied, passable,
                              batch.taken.data());
  } else {
    run_.kernels.find_blocked(batch, passable, batch.taken.data());
  }
}

}  // namespace throng
