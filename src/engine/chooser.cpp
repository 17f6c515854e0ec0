#include "engine/chooser.h"

#include <cmath>
#include <numbers>

#include "base/portable_math.h"

namespace throng {
namespace {

/// The kernels work with powers of 2.
float in_bits(double utility) { return static_cast<float>(utility * std::numbers::log2e); }

float aversion_term(double aversion) {
  return aversion > 0 && aversion < 1 ? in_bits(portable::log(1 - aversion)) : 0;
}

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

std::size_t list_capacity(const RunState& run) {
  return static_cast<std::size_t>(run.bands.front().spans.count) * kernels::span_sites +
         2 * kernels::max_lanes;
}

}  // namespace

Chooser::Chooser(RunState& run, const kernels::Kernels& kernels, Influences influences)
    : run_(run),
      kernels_(kernels),
      influences_(influences),
      pick_(pick_job(run.rules, run.intent.data())),
      prefetcher_(run.lattice, run.bands.front().spans.count),
      personal_haste_(std::any_of(run.scenario.crowds.begin(), run.scenario.crowds.end(),
                                  [](const Crowd& crowd) { return crowd.haste.has_value(); })),
      static_weight_(in_bits(run.rules.k_s / StaticField::units_per_cell)),
      trace_weight_(in_bits(run.rules.k_d * influences.trace.unit())),
      occupied_term_(aversion_term(run.rules.occupied_aversion)),
      predicted_term_(aversion_term(run.rules.predicted_aversion)),
      sites_(list_capacity(run)),
      open_(list_capacity(run)),
      batch_{.stride = run.lattice.stride},
      places_{},
      directions_{},
      weights_{} {}

void Chooser::choose(Band& band) {
  const Rules& rules = run_.rules;
  // With no free neighbour there is nothing to decide, unless the decision is remembered.
  const bool remembered =
      rules.occupied == Occupied::bond ||
      (rules.occupied == Occupied::wait && rules.prediction == Prediction::last_choice) ||
      (rules.swap_probability > 0 && !run_.layout.exit_options.empty());
  const std::size_t count = kernels_.scan({.state = run_.state.data(),
                                           .passable = run_.terrain->passable.data(),
                                           .awake = run_.awake.data(),
                                           .intent = run_.intent.data(),
                                           .stride = run_.lattice.stride,
                                           .list_boxed_in = remembered},
                                          band.spans, sites_.data(), open_.data());
  pick_.key = run_.move_key;
  band.moves.count = 0;
  const bool fetching = prefetcher_.pays(count, band.spans.count);
  const std::size_t size = fetching ? Prefetcher::batch_size : kernels::batch_size;
  for (std::size_t first = 0; first < count; first += size) {
    batch_.count = std::min(size, count - first);
    batch_.sites = sites_.data() + first;
    batch_.open = open_.data() + first;
    choose_batch(band, fetching);
  }
}

void Chooser::choose_batch(Band& band, bool fetching) {
  const Rules& rules = run_.rules;
  const kernels::FieldView field = find_routes();
  if (pick_.with_taken) find_taken();
  if (!run_.terrain->shut.empty()) bar_dead_ends(field);

  if (fetching) prefetcher_.aim(batch_);
  if (fetching && run_.layout.one_route) prefetcher_.fetch(field.distance);
  set_floor_terms(field);
  if (fetching) {
    prefetcher_.fetch(run_.state.data(), run_.intent.data(), run_.terrain->passable.data(),
                      run_.layout.marks.data());
  }
  if (!rules.own_trace && influences_.trace.values() != nullptr) discount_own_trace();
  if (influences_.onlookers.attraction() != nullptr) add_incident_term();
  if (uses_sight(rules)) add_sight_terms(field);
  if (pick_.with_taken) add_aversion(batch_.taken.data(), rules.occupied_aversion, occupied_term_);
  if (influences_.expectations.counts() != nullptr) add_prediction_term();

  if (fetching) prefetcher_.fetch(influences_.trace.previous_values());
  kernels_.pick(batch_, pick_, band.moves);
  if (fetching) prefetcher_.fetch(influences_.trace.values());
  remember_choices();
}

kernels::FieldView Chooser::find_routes() {
  if (run_.layout.one_route) return {run_.terrain->distances.data(), batch_.sites};
  for (std::size_t i = 0; i < batch_.count; ++i) {
    Person anyone;
    Person& person = run_.keeps_people() ? run_.person_at(site(i)) : anyone;
    const CrowdLayout& crowd = run_.layout.crowds[person.crowd];
    if (crowd.chooses_exit && person.leg == crowd.waypoints.size()) {
      person.route = influences_.exit_choice.route_from(site(i), person.crowd);
    }
    places_[i] = run_.place(person.route, site(i));
  }
  return {run_.terrain->distances.data(), places_.data()};
}

void Chooser::find_taken() {
  const std::uint8_t* passable = run_.terrain->passable.data();
  const bool only_people_block = run_.rules.recovery_ticks == 0 && run_.layout.incidents.empty();
  if (only_people_block) {
    kernels_.find_blocked(batch_, passable, batch_.taken.data());
  } else {
    kernels_.find_flagged(batch_, run_.state.data(), state_occupied, passable, batch_.taken.data());
  }
}

/// Those whom shut doors leave with no route wait, and nobody leaves a door on its dead side.
void Chooser::bar_dead_ends(kernels::FieldView field) {
  for (std::size_t i = 0; i < batch_.count; ++i) {
    const std::uint32_t* here = field.distance + field.places[i];
    std::uint32_t barred = *here == StaticField::unreachable ? 0xFF : 0;
    if (run_.terrain->shut[site(i)] != 0) {
      for (int direction = 0; direction < direction_count; ++direction) {
        if (here[run_.lattice.offsets[direction]] == StaticField::unreachable)
          barred |= 1U << direction;
      }
    }
    batch_.open[i] &= ~barred;
    batch_.taken[i] &= ~barred;
  }
}

void Chooser::set_floor_terms(kernels::FieldView field) {
  kernels::Weight weight{static_weight_};
  if (personal_haste_) {
    for (std::size_t i = 0; i < batch_.count; ++i)
      weights_[i] = weight.all * run_.person_at(site(i)).haste;
    weight.each = weights_.data();
  }
  kernels_.set_floor_terms(
      batch_, {.field = field,
               .static_weight = weight,
               .diagonal_factor = run_.rules.gain_per_length ? std::numbers::sqrt2_v<float> / 2 : 1,
               .trace = influences_.trace.values(),
               .trace_weight = trace_weight_});
}

void Chooser::discount_own_trace() {
  const float* trace = influences_.trace.values();
  for (std::size_t i = 0; i < batch_.count; ++i) {
    const std::int8_t last_move = run_.person_at(site(i)).last_move;
    if (last_move == Person::no_direction) continue;
    const int back = static_cast<std::uint8_t>(last_move) ^ 1;
    batch_.utility[back][i] -= trace_weight_ * trace[site(i) + run_.lattice.offsets[back]];
  }
}

void Chooser::add_incident_term() {
  const auto [first, last] = influences_.onlookers.reach();
  const Site* sites = reinterpret_cast<const Site*>(batch_.sites);
  const Site* end = sites + batch_.count;
  const std::array<float, 2> weights{0, in_bits(run_.rules.k_a)};
  const std::uint8_t* state = run_.state.data();
  std::fill_n(weights_.begin(), batch_.count, 0);
  for (const Site* near = std::lower_bound(sites, end, first); near != end && *near <= last;
       ++near) {
    weights_[near - sites] = weights[(state[*near] & state_curious) / state_curious];
  }
  kernels_.add_field_term(batch_, influences_.onlookers.attraction(), {.each = weights_.data()});
}

void Chooser::add_sight_terms(kernels::FieldView field) {
  const Rules& rules = run_.rules;
  const Terrain& terrain = *run_.terrain;

  kernels_.add_sight_terms(batch_, {.lines = influences_.sight.lines(),
                                    .edge_lengths = terrain.edge_sight.data(),
                                    .diagonal_lengths = terrain.diagonal_sight.data(),
                                    .steepest = terrain.steepest.data(),
                                    .places = field.places,
                                    .with_taken = pick_.with_taken,
                                    .sight = rules.sight,
                                    .normalised = rules.normalised_density,
                                    .density_weight = in_bits(rules.k_p),
                                    .wall_weight = in_bits(rules.k_w)});
}

/// Multiplies the weights in `directions` by 1 - aversion, whose logarithm is `term`.
void Chooser::add_aversion(const std::uint32_t* directions, double aversion, float term) {
  if (aversion >= 1) {
    for (std::size_t i = 0; i < batch_.count; ++i) {
      batch_.open[i] &= ~directions[i];
      batch_.taken[i] &= ~directions[i];
    }
  } else if (aversion > 0) {
    kernels_.add_flat_term(batch_, directions, term);
  }
}

void Chooser::add_prediction_term() {
  const Expectations& expectations = influences_.expectations;
  kernels_.find_flagged(batch_, expectations.counts(), 0xFF, run_.terrain->passable.data(),
                        directions_.data());
  const std::uint32_t inverted = run_.rules.prediction == Prediction::printed ? 0xFF : 0;
  for (std::size_t i = 0; i < batch_.count; ++i) {
    directions_[i] =
        (directions_[i] & ~expectations.own_direction(run_.person_at(site(i)))) ^ inverted;
  }
  add_aversion(directions_.data(), run_.rules.predicted_aversion, predicted_term_);
}

void Chooser::remember_choices() {
  if (run_.rules.occupied == Occupied::bond) {
    for (std::size_t i = 0; i < batch_.count; ++i) {
      influences_.bonds.set(site(i), batch_.chosen[i] & batch_.taken[i]);
    }
  }
  if (run_.rules.prediction == Prediction::last_choice &&
      influences_.expectations.counts() != nullptr) {
    for (std::size_t i = 0; i < batch_.count; ++i) {
      if (batch_.chosen[i] == 0) continue;
      run_.person_at(site(i)).last_choice =
          static_cast<std::int8_t>(__builtin_ctz(batch_.chosen[i]));
    }
  }
}

}  // namespace throng
