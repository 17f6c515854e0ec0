#include "space/junctions.h"

#include <algorithm>
#include <cmath>
#include <optional>
#include <utility>

#include "space/field_kinds.h"

namespace throng::fields {
namespace {

/// Legs that differ more than this in width are a room and its door, not a corner.
constexpr std::size_t greatest_width_ratio = 3;

class JunctionFinder {
 public:
  JunctionFinder(const FloorPlan& plan, const Cells& goal, double buffer_ratio)
      : plan_(plan), steps_(path_distance(plan, goal, 4)), buffer_ratio_(buffer_ratio) {}

  /// The junction whose mouth starts at `first` and has the block on its `upstream` side.
  [[nodiscard]] std::optional<Junction> at(CellIndex first, int upstream) const {
    const int across = upstream < 2 ? 2 : 0;
    if (steps_[first] == StaticField::unreachable || open(first, across ^ 1) ||
        !open(first, upstream)) {
      return {};
    }
    Junction junction;
    junction.mouth = {first};
    while (open(junction.mouth.back(), across)) {
      junction.mouth.push_back(plan_.neighbour(junction.mouth.back(), across));
    }
    const auto is_goal = [&](CellIndex cell) { return steps_[cell] == 0; };
    if (std::any_of(junction.mouth.begin(), junction.mouth.end(), is_goal) ||
        !find_block(junction, upstream, across) || !find_inlets(junction, upstream, across)) {
      return {};
    }
    return junction;
  }

 private:
  [[nodiscard]] bool open(CellIndex cell, int direction) const {
    return (plan_.passable[cell] >> direction & 1U) != 0;
  }

  [[nodiscard]] bool is_dead_end(const Rank& rank, int direction) const {
    return std::none_of(rank.begin(), rank.end(),
                        [&](CellIndex cell) { return open(cell, direction); });
  }

  /// The next rank, if it is unbroken and all its people head for this one. Otherwise empty.
  [[nodiscard]] Rank feeder(const Rank& rank, int upstream, int across) const {
    Rank next;
    for (const CellIndex cell : rank) {
      if (!open(cell, upstream) || (!next.empty() && !open(next.back(), across))) return {};
      next.push_back(plan_.neighbour(cell, upstream));
      if (steps_[next.back()] <= steps_[cell]) return {};
    }
    return next;
  }

  /// The same, if it also has a wall at both ends.
  [[nodiscard]] Rank corridor_feeder(const Rank& rank, int upstream, int across) const {
    Rank next = feeder(rank, upstream, across);
    if (next.empty() || open(next.front(), across ^ 1) || open(next.back(), across)) return {};
    return next;
  }

  bool find_block(Junction& junction, int upstream, int across) const {
    Rank rank = feeder(junction.mouth, upstream, across);
    if (rank.empty()) return false;
    junction.inlet_at_first = open(rank.front(), across ^ 1);
    junction.inlet_at_last = open(rank.back(), across);
    if (!junction.inlet_at_first && !junction.inlet_at_last) return false;
    const std::size_t width = rank.size();
    while (!rank.empty() && open(rank.front(), across ^ 1) == junction.inlet_at_first &&
           open(rank.back(), across) == junction.inlet_at_last) {
      if (junction.block.size() == greatest_width_ratio * width) return false;
      junction.block.push_back(rank);
      rank = feeder(rank, upstream, across);
    }
    return width <= greatest_width_ratio * junction.block.size();
  }

  bool find_inlets(Junction& junction, int upstream, int across) const {
    for (const bool at_first : {true, false}) {
      if (!(at_first ? junction.inlet_at_first : junction.inlet_at_last)) continue;
      Rank side;
      for (const Rank& rank : junction.block) side.push_back(at_first ? rank.front() : rank.back());
      std::optional<Inlet> inlet = side_inlet(side, at_first ? across ^ 1 : across, upstream);
      if (!inlet) return false;
      junction.inlets.push_back(std::move(*inlet));
    }
    if (is_dead_end(junction.block.back(), upstream)) return true;
    // A corridor that runs straight on has no inner wall to be drawn to, and so no buffer.
    junction.inlets.push_back({{}, corridor_feeder(junction.block.back(), upstream, across), 0});
    return !junction.inlets.back().beyond.empty();
  }

  [[nodiscard]] std::optional<Inlet> side_inlet(const Rank& side, int upstream, int across) const {
    Inlet inlet;
    const double length = std::floor(buffer_ratio_ * static_cast<double>(side.size()) + 0.5);
    inlet.buffer_length = static_cast<int>(std::min(length, StaticField::units_per_cell));
    std::vector<Rank> ranks;
    for (Rank rank = corridor_feeder(side, upstream, across); !rank.empty();
         rank = corridor_feeder(rank, upstream, across)) {
      ranks.push_back(rank);
    }
    if (ranks.empty()) return {};
    const bool dead_end = is_dead_end(ranks.back(), upstream);
    if (dead_end && ranks.size() < side.size()) return {};  // a recess, or part of a room
    const std::size_t kept =
        std::min<std::size_t>(inlet.buffer_length, ranks.size() - (dead_end ? 0 : 1));
    if (kept < ranks.size()) inlet.beyond = ranks[kept];
    ranks.resize(kept);
    inlet.buffer = std::move(ranks);
    return inlet;
  }

  const FloorPlan& plan_;
  Distances steps_;
  double buffer_ratio_;
};

template <class Visit>
void for_each_shaped_cell(const Junction& junction, Visit visit) {
  for (const Rank& rank : junction.block) std::for_each(rank.begin(), rank.end(), visit);
  for (const Inlet& inlet : junction.inlets) {
    for (const Rank& rank : inlet.buffer) std::for_each(rank.begin(), rank.end(), visit);
  }
}

/// Dropping both of two junctions that overlap keeps the result independent of their order.
void drop_overlapping(std::vector<Junction>& junctions, std::size_t cell_count) {
  std::vector<std::uint8_t> claims(cell_count);
  for (const Junction& junction : junctions) {
    for_each_shaped_cell(junction, [&](CellIndex cell) { claims[cell] += claims[cell] < 2; });
  }
  std::erase_if(junctions, [&](const Junction& junction) {
    bool overlaps = false;
    for_each_shaped_cell(junction, [&](CellIndex cell) { overlaps |= claims[cell] > 1; });
    for (const CellIndex cell : junction.mouth) overlaps |= claims[cell] > 0;
    for (const Inlet& inlet : junction.inlets) {
      for (const CellIndex cell : inlet.beyond) overlaps |= claims[cell] > 0;
    }
    return overlaps;
  });
}

}  // namespace

std::vector<Junction> find_junctions(const FloorPlan& plan, const Cells& goal,
                                     double buffer_ratio) {
  const JunctionFinder finder(plan, goal, buffer_ratio);
  std::vector<Junction> junctions;
  for (CellIndex cell = 0; cell < plan.size(); ++cell) {
    for (int upstream = 0; upstream < 4; ++upstream) {
      if (auto junction = finder.at(cell, upstream)) junctions.push_back(std::move(*junction));
    }
  }
  drop_overlapping(junctions, plan.size());
  return junctions;
}

}  // namespace throng::fields
