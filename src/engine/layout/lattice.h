#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include "kernels/kernels.h"
#include "space/floor_plan.h"

namespace throng {

/// A place in the engine's grids: y * stride + x.
using Site = std::int32_t;

/// How a plan's cells lie in the engine's grids. Spare columns part one row from the next. At a
/// seam, ghosts copy the sites on its other side: the spare columns of a periodic plan show its far
/// end, and each panel of a building shows a little of the next.
struct Lattice {
  /// `reach` is how many cells away a rule may look across the seam of a periodic plan.
  Lattice(const FloorPlan& plan, int reach);

  int width;
  int height;
  int ghosts;  ///< columns on each side; 0 unless periodic
  int stride;
  int spans;
  int halo;  ///< sites before the first and after the last that may be read
  std::array<int, direction_count> offsets{};
  kernels::Divisor by_stride{static_cast<std::uint32_t>(stride)};

  struct Copy {
    Site original;
    Site ghost;
  };
  // All are empty without seams.
  std::vector<Copy> copies;          ///< by original
  std::vector<Copy> nearest_copies;  ///< in a building, only those that a move leads to
  std::vector<std::uint64_t>
      at_seam;                  ///< a bit for each site, which spares most a cache miss below
  std::vector<Site> originals;  ///< for each site
  std::vector<std::uint32_t> first_copy;  ///< for each site, and one more

  [[nodiscard]] bool has_seams() const { return !copies.empty(); }
  [[nodiscard]] std::span<const Copy> copies_of(Site original) const {
    if (!is_at_seam(original)) return {};
    return {copies.data() + first_copy[original], copies.data() + first_copy[original + 1]};
  }

  [[nodiscard]] int sites() const { return spans * kernels::span_sites; }
  /// From one layer of a field to the next, with a gap that keeps them from mixing.
  [[nodiscard]] std::size_t layer_pitch() const { return static_cast<std::size_t>(sites()) + halo; }
  [[nodiscard]] Site site(int x, int y) const { return y * stride + ghosts + x; }
  [[nodiscard]] int x_of(Site at) const { return at % stride - ghosts; }
  [[nodiscard]] int y_of(Site at) const { return at / stride; }
  /// The same as `y_of` for a site of the plan, and quicker than a division.
  [[nodiscard]] int row_of(Site at) const {
    return static_cast<int>(by_stride.divide(static_cast<std::uint32_t>(at)));
  }
  [[nodiscard]] Site site_of(CellIndex cell) const {
    return site(static_cast<int>(cell) % width, static_cast<int>(cell) / width);
  }
  [[nodiscard]] CellIndex cell_of(Site at) const {
    return static_cast<CellIndex>(at - ghosts - row_of(at) * (stride - width));
  }

  /// The site that a ghost copies, or `at` itself.
  [[nodiscard]] Site wrap(Site at) const { return is_at_seam(at) ? originals[at] : at; }
  [[nodiscard]] Site neighbour(Site at, int direction) const {
    return wrap(at + offsets[direction]);
  }

  /// Calls `visit(cell, site)` for each cell of the plan that is no ghost.
  template <class Visit>
  void for_each_cell(Visit visit) const {
    if (has_seams()) {
      return for_each_place([&](CellIndex cell, Site site) {
        if (originals[site] == site) visit(cell, site);
      });
    }
    for_each_place(visit);
  }
  template <class Visit>
  void for_each_place(Visit visit) const {
    for (int y = 0; y < height; ++y) {
      const auto first_cell = static_cast<CellIndex>(y * width);
      const Site first_site = site(0, y);
      for (int x = 0, end = width; x < end; ++x) visit(first_cell + x, first_site + x);
    }
  }

  [[nodiscard]] std::vector<Site> sites_of(const Cells& cells) const;

  /// With `nearest`, it may leave out the ghosts that no move leads to.
  template <class T, class Convert>
  void fill_ghosts(T* grid, Convert copy, bool nearest = false) const {
    for (const Copy one : std::span(nearest ? nearest_copies : copies))
      grid[one.ghost] = copy(grid[one.original]);
  }
  template <class T>
  void fill_ghosts(T* grid) const {
    fill_ghosts(grid, [](T value) { return value; });
  }

 private:
  [[nodiscard]] bool is_at_seam(Site at) const {
    const auto index = static_cast<std::uint32_t>(at);
    return index / 64 < at_seam.size() && (at_seam[index / 64] >> index % 64 & 1U) != 0;
  }

  void join_ends();
  void join_panels(const FloorPlan& plan);
};

constexpr int span_of(Site site) {
  return static_cast<int>(static_cast<std::uint32_t>(site) / kernels::span_sites);
}

constexpr bool has_direction(unsigned directions, int direction) {
  return (directions >> direction & 1U) != 0;
}

/// Calls `visit` with each direction of a mask.
template <class Visit>
void for_each_direction(unsigned directions, Visit visit) {
  for (; directions != 0; directions &= directions - 1) visit(__builtin_ctz(directions));
}

}  // namespace throng
