#pragma once

#include "engine/parts/part.h"

namespace throng {

/// Dislike of people and of walls ahead, along lines of sight (Kirik et al. 2009).
class Sight : public Part {
 public:
  /// As in `kernels::SightJob`.
  struct Ground {
    Grid<std::uint32_t> lengths;
    ByteGrid steepest;  ///< a layer for each route
  };

  struct Own {
    const Ground* ground = nullptr;
    /// Who stands where, kept once for each axis, so that one load reads a line of sight.
    Grid<std::uint64_t> bits;
  };

  static bool is_used(const Scenario& scenario) {
    return scenario.minds_people_ahead() || scenario.minds_walls_ahead();
  }

  static void declare(const Scenario& scenario, Needs& needs) {
    needs.entries |= scenario.minds_people_ahead();
    needs.reach = std::max(needs.reach, scenario.rules.sight);
    needs.terrain_bytes_per_cell += scenario.rules.neighbours + 1;
  }

  Sight(const Scenario& scenario, Layout& layout)
      : k_p_(scenario, scenario.rules.k_p, &Couplings::k_p),
        k_w_(scenario, scenario.rules.k_w, &Couplings::k_w),
        sight_(scenario.rules.sight),
        through_exits_(scenario.rules.sight_through_exits),
        normalised_(scenario.rules.normalised_density),
        neighbours_(scenario.rules.neighbours),
        minds_walls_(scenario.minds_walls_ahead()),
        axis_words_((layout.lattice.sites() + layout.lattice.stride + 1) / 64 + 1 +
                    kernels::SightLines::margin) {
    for (int direction = 0; scenario.minds_people_ahead() && direction < scenario.rules.neighbours;
         direction += 2) {
      lines_[axes_++] =
          kernels::SightLines(layout.lattice.offsets[direction], layout.lattice.sites());
    }
  }

  [[nodiscard]] Ground survey(const Terrain& terrain, const Layout& layout) const {
    Ground ground{sight_lengths(terrain, layout)};
    if (minds_walls_) ground.steepest = steepest_directions(terrain, layout);
    return ground;
  }

  void start(Run& /*run*/, Own& own) const {
    if (own.bits.empty()) own.bits = {axes_ * axis_words_, kernels::SightLines::margin};
    own.bits.fill(0);
  }

  void add_terms(Run& run, Own& own, Choosers& choosers) const {
    const std::array<kernels::SightLines, 4> lines = lines_of(own);
    kernels::SightJob job{.lines = axes_ == 0 ? nullptr : lines.data(),
                          .lengths = own.ground->lengths.data(),
                          .steepest = own.ground->steepest.data(),
                          .places = choosers.routes.places,
                          .with_taken = choosers.with_taken,
                          .sight = sight_,
                          .normalised = normalised_,
                          .density_weight = k_p_.common(),
                          .wall_weight = k_w_.common()};
    if (!k_p_.varies() && !k_w_.varies()) return run.kernels.add_sight_terms(choosers.batch, job);
    job.density_weight = job.wall_weight = 1;
    const std::uint8_t* steepest = std::exchange(job.steepest, nullptr);
    if (job.lines != nullptr) add_by_crowd(run, choosers, job, k_p_);
    job.lines = nullptr;
    job.steepest = steepest;
    if (steepest != nullptr) add_by_crowd(run, choosers, job, k_w_);
  }

  void end_tick(Run& run, Own& own) const {
    if (axes_ == 0) return;
    for (const Band& band : run.work.bands) {
      if (band.moves.count > 0) run.kernels.flip_moves(lines_of(own).data(), band.moves);
    }
    for (const Move move : run.work.late_moves) {
      flip(own, move.from);
      flip(own, move.to);
    }
    run.for_each_ghost_of_moves([&](Site ghost) { flip(own, ghost); });
    for (const Departure& departure : run.work.departures)
      flip_all(run.lattice, own, departure.site);
  }

  void end_step(Run& run, Own& own) const {
    if (axes_ == 0) return;
    for (const Site site : run.work.entries) flip_all(run.lattice, own, site);
  }

 private:
  [[nodiscard]] std::array<kernels::SightLines, 4> lines_of(Own& own) const {
    std::array<kernels::SightLines, 4> lines = lines_;
    for (std::size_t axis = 0; axis < axes_; ++axis)
      lines[axis].bits = own.bits.data() + axis * axis_words_;
    return lines;
  }

  void flip(Own& own, Site site) const {
    for (std::size_t axis = 0; axis < axes_; ++axis) {
      const std::uint32_t position = lines_[axis].position(site);
      own.bits.data()[axis * axis_words_ + position / 64] ^= std::uint64_t{1} << position % 64;
    }
  }

  void flip_all(const Lattice& lattice, Own& own, Site site) const {
    flip(own, site);
    for (const Lattice::Copy copy : lattice.copies_of(site)) flip(own, copy.ghost);
  }

  /// Works the term out with a coupling of 1, and then weighs it for each person.
  [[gnu::noinline]] static void add_by_crowd(const Run& run, Choosers& choosers,
                                             const kernels::SightJob& job,
                                             const Coupling& coupling) {
    kernels::Batch& batch = choosers.batch;
    kernels::Batch unit{
        .count = batch.count, .stride = batch.stride, .sites = batch.sites, .open = batch.open};
    run.kernels.add_sight_terms(unit, job);
    for (std::size_t i = 0; i < batch.count; ++i)
      choosers.weights[i] = coupling.at(run, choosers.site(i));
    for (int direction = 0; direction < run.rules.neighbours; ++direction) {
      for (std::size_t i = 0; i < batch.count; ++i) {
        batch.utility[direction][i] += choosers.weights[i] * unit.utility[direction][i];
      }
    }
  }

  [[nodiscard]] std::uint32_t sight_length(const Terrain& terrain, const Layout& layout, Site site,
                                           int direction) const {
    const Lattice& lattice = layout.lattice;
    std::uint32_t length = 0;
    Site seen = site;
    while (static_cast<int>(length) < sight_ && has_direction(terrain.passable[site], direction)) {
      seen += lattice.offsets[direction];
      site = lattice.has_seams() ? lattice.neighbour(site, direction) : seen;
      // In a building, sight ends with the ghosts.
      if (site != seen && lattice.wrap(seen) != site) break;
      ++length;
      if (layout.marks[site] != 0 && terrain.plan->kinds[lattice.cell_of(site)] == CellKind::exit) {
        return through_exits_ ? length | kernels::sight_open_beyond : length;
      }
    }
    return length;
  }

  [[nodiscard]] Grid<std::uint32_t> sight_lengths(const Terrain& terrain,
                                                  const Layout& layout) const {
    const Lattice& lattice = layout.lattice;
    const int words = neighbours_ / 4;
    auto grid = Grid<std::uint32_t>::of_sites(lattice, words);
    lattice.for_each_cell([&](CellIndex cell, Site site) {
      if (terrain.plan->kinds[cell] == CellKind::wall) return;  // which a shut door is too
      for (int direction = 0; direction < neighbours_; ++direction) {
        grid[std::ptrdiff_t{site} * words + direction / 4] |=
            sight_length(terrain, layout, site, direction) << direction % 4 * 8;
      }
    });
    return grid;
  }

  static ByteGrid steepest_directions(const Terrain& terrain, const Layout& layout) {
    const Lattice& lattice = layout.lattice;
    auto steepest = ByteGrid::of_sites(lattice, layout.routes.size());
    for (std::size_t route = 0; route < layout.routes.size(); ++route) {
      const auto first = static_cast<std::ptrdiff_t>(route) * lattice.sites();
      lattice.for_each_cell([&](CellIndex, Site site) {
        const std::uint32_t* here = &terrain.distances[first + site];
        const auto gain = [&](int direction) -> std::int64_t {
          return static_cast<std::int32_t>(*here - here[lattice.offsets[direction]]);
        };
        std::int64_t largest = std::numeric_limits<std::int32_t>::min();
        for_each_direction(terrain.passable[site],
                           [&](int direction) { largest = std::max(largest, gain(direction)); });
        // Equal distances may have been rounded to neighbouring units.
        for_each_direction(terrain.passable[site], [&](int direction) {
          if (gain(direction) >= largest - 1) steepest[first + site] |= 1U << direction;
        });
      });
    }
    return steepest;
  }

  Coupling k_p_;
  Coupling k_w_;
  int sight_;
  bool through_exits_;
  bool normalised_;
  int neighbours_;
  bool minds_walls_;
  std::size_t axis_words_;                    ///< of `Own::bits`, with a margin
  std::size_t axes_ = 0;                      ///< 0 if nobody minds people
  std::array<kernels::SightLines, 4> lines_;  ///< without their bits
};

}  // namespace throng
