#include "engine/layout/wall_following.h"

namespace throng {

namespace {

/// A wall seen as a stair that someone climbs: the move goes one cell `up` and one cell `on`.
class WallStair {
 public:
  WallStair(const FloorPlan& plan, int up, int on) : plan_(plan), up_(up), on_(on) {}

  /// Whether `foot` stands on a tread, before a riser of one cell.
  [[nodiscard]] bool has_step_at(CellIndex foot) const {
    return can_climb(foot) && walled(foot, up_ ^ 1);
  }

  /// One step makes no slant: another must come before it or after it.
  [[nodiscard]] bool goes_on_from(CellIndex foot) const {
    return has_step_behind(foot) ||
           has_step_ahead(plan_.neighbour(plan_.neighbour(foot, up_), on_));
  }

  [[nodiscard]] bool can_climb(CellIndex foot) const {
    return open(foot, up_) && open(plan_.neighbour(foot, up_), on_);
  }

 private:
  /// In cells. A wall within 5 degrees of an axis is as good as straight.
  static constexpr int longest_tread = 12;

  [[nodiscard]] bool open(CellIndex cell, int direction) const {
    return has_direction(plan_.passable[cell], direction);
  }
  /// What lies beyond an exit is no wall, though the grid may say so.
  [[nodiscard]] bool walled(CellIndex cell, int direction) const {
    return !open(cell, direction) && plan_.kinds[cell] != CellKind::exit;
  }

  [[nodiscard]] bool has_step_behind(CellIndex cell) const {
    for (int walked = 0; walked < longest_tread && open(cell, on_ ^ 1); ++walked) {
      cell = plan_.neighbour(cell, on_ ^ 1);
      // A tread of one cell is the tip of a slant. Beside a door, the wall runs on.
      if (open(cell, up_ ^ 1))
        return walked == 0 || walled(plan_.neighbour(cell, up_ ^ 1), up_ ^ 1);
    }
    return false;
  }

  [[nodiscard]] bool has_step_ahead(CellIndex cell) const {
    for (int walked = 0; walked < longest_tread && walled(cell, up_ ^ 1); ++walked) {
      if (!open(cell, on_)) return can_climb(cell);
      cell = plan_.neighbour(cell, on_);
    }
    return false;
  }

  const FloorPlan& plan_;
  int up_;
  int on_;
};

bool follows_wall(const FloorPlan& plan, CellIndex from, int diagonal, bool stubs_slant) {
  const auto climbs = [&](CellIndex foot, int up, int on) {
    const WallStair stair(plan, up, on);
    return stair.has_step_at(foot) && (stubs_slant || stair.goes_on_from(foot));
  };
  // The wall goes on behind the move's start, or behind that of the opposite move.
  const auto way_round = [&](int first, int second) {
    return climbs(from, first, second) ||
           climbs(plan.neighbour(from, diagonal), second ^ 1, first ^ 1);
  };
  const int across = direction_x[diagonal] > 0 ? 0 : 1;
  const int along = direction_y[diagonal] > 0 ? 2 : 3;
  return way_round(across, along) || way_round(along, across);
}

}  // namespace

void allow_wall_following(const FloorPlan& plan, const Lattice& lattice, bool stubs_slant,
                          ByteGrid& passable) {
  lattice.for_each_cell([&](CellIndex cell, Site site) {
    for_each_direction(plan.passable[cell] & ~passable[site], [&](int diagonal) {
      if (follows_wall(plan, cell, diagonal, stubs_slant)) passable[site] |= 1U << diagonal;
    });
  });
}

}  // namespace throng
