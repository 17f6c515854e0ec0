#pragma once

#include <numbers>

#include "engine/layout/doorways.h"
#include "engine/parts/part.h"
#include "engine/speed_law.h"

namespace throng {

/// Whether two people can want to pass each other.
inline bool may_meet_head_on(const Scenario& scenario) {
  const Crowd& first = scenario.crowds.front();
  const bool some_see_queues =
      scenario.rules.routing == Routing::quickest &&
      scenario.any_crowd([](const Crowd& crowd) { return crowd.informed > 0; });
  return scenario.anyone_chooses_exit() || scenario.any_crowd([&](const Crowd& crowd) {
    return !crowd.waypoints.empty() || crowd.exits != first.exits ||
           crowd.heading != first.heading || (some_see_queues && crowd.informed < 1);
  });
}

/// People look at the density ahead of them. They steer towards where it is lower, and it sets the
/// time that their move takes.
class Walking : public Part {
 public:
  struct Own {
    /// Who stands where, as in `SteeringJob`. It changes only between the sweeps.
    std::vector<std::uint16_t> people;
    PerPerson<std::uint8_t> ways;  ///< the edge directions that make up their last best heading
    Notes<Slot> queueing;
  };

  static bool is_used(const Scenario& scenario) { return scenario.rules.speed_from_density; }

  static void declare(const Scenario& /*scenario*/, Needs& needs) {
    needs.people = needs.strides = needs.windows = true;
    needs.reach = std::max(needs.reach, kernels::window_reach);
    needs.run_bytes_per_cell += 2;
    needs.terrain_bytes_per_cell += 8;
  }

  Walking(const Scenario& scenario, Layout& layout)
      : doorways_(doorway_speeds(scenario, layout.lattice)) {
    const Lattice& lattice = layout.lattice;
    const FloorPlan& plan = *scenario.plan;
    const double cell_area = plan.cell_size * plan.cell_size;
    const double speed_in_cells = scenario.time_step / plan.cell_size;  // of 1 m/s, in a step
    kernels::Strips& strips = job_.strips;
    strips.stride = static_cast<std::uint32_t>(lattice.stride);
    strips.by_stride = lattice.by_stride;
    strips.strip_pitch = static_cast<std::uint32_t>(lattice.height + kernels::window_side + 1);
    strips.plane_pitch = strips.strip_pitch * (strips.stride / strips.spacing + strips.margin + 2);
    job_.opposed = may_meet_head_on(scenario);
    job_.density_weight = in_bits(scenario.rules.k_c / cell_area);
    job_.largest_difference = static_cast<float>(largest_difference * cell_area);
    job_.queueing_density = static_cast<float>(queueing_density * cell_area);
    patience_ticks_ = std::llround(patience / scenario.time_step * scenario.rules.ticks_per_step);
    queue_density_ = static_cast<float>(scenario.rules.queue_density * cell_area);

    one_step_ = static_cast<float>(scenario.rules.ticks_per_step) * 0x1p16F;
    top_speed_ = static_cast<float>(scenario.rules.speed_intercept * speed_in_cells);
    for (std::size_t level = 0; level < paces_.size(); ++level) {
      const double density = (static_cast<double>(level) + 0.5) / levels_per_cell / cell_area;
      paces_[level] = static_cast<float>(1 / speed_in_cells /
                                         crowd_speed(scenario.rules, level == 0 ? 0 : density));
    }
    doorway_paces_[0] = std::numeric_limits<float>::infinity();
    for (std::size_t speed = 1; speed < doorway_paces_.size(); ++speed) {
      doorway_paces_[speed] = static_cast<float>(100 / speed_in_cells / static_cast<double>(speed));
    }
  }

  void start(Run& /*run*/, Own& own) const {
    own.people.assign(std::size_t{job_.strips.plane_pitch} * (job_.opposed ? 5 : 1), 0);
  }

  void welcome(Run& run, Own& own, Slot slot) const {
    run.state.strides.give(slot, 1);
    own.ways.give(slot, 0);
    note_site(run, own, run.state.people[slot].site);
  }

  static void begin_tick(Run& run, Own& own) { own.queueing.clear(run.work); }

  void prepare_choice(Run& run, Own& own, Choosers& choosers) const {
    kernels::SteeringJob& job = choosers.steering_job = job_;
    job.passable = run.terrain().passable.data();
    job.windows = run.terrain().windows.kinds.data();
    job.window_of_site = run.terrain().windows.of_site.data();
    job.people = own.people.data();
  }

  /// Nobody moves up in a queue that is tight enough already, except in a doorway.
  [[gnu::noinline]] void add_terms(Run& run, Own& own, Choosers& choosers) const {
    for (std::size_t i = 0; i < choosers.size(); ++i) {
      if (choosers.steering.queue[i] <= queue_density_) continue;
      const Site site = choosers.site(i);
      if (!doorways_.empty() && doorways_[site] != 0) continue;
      const Person& person = run.person_at(site);
      const Tick stood = run.state.tick - std::max(person.moved_at, person.sets_off);
      if (stood >= patience_ticks_) continue;
      choosers.bar(i, 0xFF);
      // Among opposed streams they stay alert, to give way.
      if (!job_.opposed) own.queueing.add(choosers.thread, run.slot_at(site));
    }
  }

  /// Works out how long each chosen move will take.
  [[gnu::noinline]] void note_choice(Run& run, Own& own, Choosers& choosers) const {
    static constexpr std::array<std::uint8_t, direction_count> edge_ways{1, 2, 4, 8, 5, 10, 6, 9};
    static constexpr std::array lengths{1.0F, std::numbers::sqrt2_v<float>};
    const kernels::Steering& steering = choosers.steering;
    for (const std::uint32_t i : choosers.list_movers()) {
      const int direction = __builtin_ctz(choosers.batch.chosen[i]);
      const Slot slot = run.slot_at(choosers.site(i));
      const auto level = static_cast<std::size_t>(steering.density[i] * levels_per_cell);
      float pace = paces_[std::min(level, paces_.size() - 1)];
      if (!doorways_.empty()) {
        const Site site = choosers.site(i);
        const Site next = site + run.lattice.offsets[direction];
        pace = std::min(pace, doorway_paces_[std::max(doorways_[site], doorways_[next])]);
      }
      const float free_speed = one_step_ / static_cast<float>(run.state.people[slot].period);
      // Only the way gained takes time, so a zigzag on the grid is as quick as the straight line.
      const float way = std::max(steering.gain[direction][i], least_way_) * lengths[direction / 4];
      run.state.strides[slot] = std::max(way, way * (std::min(free_speed, top_speed_) * pace));
      if (job_.opposed) own.ways[slot] = edge_ways[steering.heading[i]];
    }
  }

  /// Those in a tight queue look again after a step.
  static void after_moves(Run& run, Own& own) {
    own.queueing.for_each([&](Slot slot) {
      if (run.rules.retry_next_tick && run.state.people[slot].moved_at != run.state.tick)
        run.postpone(slot, run.rules.ticks_per_step);
    });
  }

  [[gnu::noinline]] void end_tick(Run& run, Own& own) const {
    const auto note_ends = [&](Move move) {
      note_site(run, own, move.from);
      note_site(run, own, move.to);
    };
    if (job_.opposed) {
      run.for_each_move(note_ends);
    } else {
      for (const Band& band : run.work.bands) {
        if (band.moves.count > 0)
          run.kernels.flip_in_strips(job_.strips, own.people.data(), band.moves);
      }
      run.for_each_ghost_of_moves([&](Site ghost) {
        for_each_bit(job_.strips, own.people.data(), ghost,
                     [](std::uint16_t& row, std::uint16_t bit) { row ^= bit; });
      });
      std::ranges::for_each(run.work.late_moves, note_ends);
    }
    for (const Departure& departure : run.work.departures) note_site(run, own, departure.site);
  }

 private:
  static constexpr float levels_per_cell = 128;
  /// After standing so many seconds, people move up anyway, so no queue locks and nobody starves.
  static constexpr double patience = 30;
  // People per m², for `SteeringJob`.
  static constexpr double largest_difference = 2;
  static constexpr double queueing_density = 2.5;

  /// Calls `visit(row, bit)` for each strip that holds the site.
  template <class Visit>
  static void for_each_bit(const kernels::Strips& strips, std::uint16_t* plane, Site site,
                           Visit visit) {
    const kernels::Strips::Place place =
        strips.window_at(static_cast<std::uint32_t>(site), kernels::window_reach);
    for (std::uint32_t strip = 0; strip <= strips.margin; ++strip) {
      visit(plane[place.row + kernels::window_reach - strip * strips.strip_pitch],
            static_cast<std::uint16_t>(1U << (place.bit + strip * strips.spacing)));
    }
  }

  /// Brings the bits of a site, and of its ghosts, up to date.
  void note_site(const Run& run, Own& own, Site site) const {
    const unsigned planes = run.is_occupied(site) ? 1U | own.ways[run.slot_at(site)] << 1 : 0;
    const auto note = [&, pitch = job_.strips.plane_pitch](Site at) {
      for_each_bit(
          job_.strips, own.people.data(), at, [&](std::uint16_t& first, std::uint16_t bit) {
            for (std::size_t plane = 0; plane < (job_.opposed ? 5 : 1); ++plane) {
              std::uint16_t& row = (&first)[plane * pitch];
              row =
                  static_cast<std::uint16_t>((planes >> plane & 1U) != 0 ? row | bit : row & ~bit);
            }
          });
    };
    note(site);
    for (const Lattice::Copy copy : run.lattice.copies_of(site)) note(copy.ghost);
  }

  /// Of a step to the side, in cells. Against a constant, GCC takes the maximum with a branch.
  float least_way_ = 0.7F;
  kernels::SteeringJob job_;
  Tick patience_ticks_;
  float queue_density_;           ///< people for each cell
  float one_step_;                ///< in the units of `Person::period`
  float top_speed_;               ///< in cells per step. Faster people are slowed in proportion
  std::array<float, 192> paces_;  ///< steps for each cell, by the level of density
  ByteGrid doorways_;             ///< as from `doorway_speeds`
  std::array<float, 256> doorway_paces_;  ///< steps for each cell, at those speeds
};

}  // namespace throng
