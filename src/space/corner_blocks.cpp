// A reconstruction of the block field of Li, Li, Qu and Jia (2015). A front spreads from the goal
// as for the 8-neighbour path. Once it fills a junction's mouth, the block and its buffers get
// their values all at once, stacked above the mouth's, and the front goes on beyond them.

#include <algorithm>
#include <map>
#include <numbers>
#include <utility>

#include "base/input_error.h"
#include "base/portable_math.h"
#include "space/field_kinds.h"
#include "space/junctions.h"

namespace throng::fields {
namespace {

class BlockField {
 public:
  BlockField(const FloorPlan& plan, std::vector<Junction> junctions, double buffer_degrees)
      : plan_(plan),
        junctions_(std::move(junctions)),
        distance_(plan.size(), StaticField::unreachable),
        shaped_(plan.size()) {
    const double radians = buffer_degrees * std::numbers::pi / 180;
    forward_pull_ = std::max(0.0, portable::cos(radians) / portable::sin(radians));
    for (std::size_t index = 0; index < junctions_.size(); ++index) {
      const Junction& junction = junctions_[index];
      unsettled_.push_back(junction.mouth.size());
      for (const CellIndex cell : junction.mouth) mouths_.emplace(cell, index);
      reserve(junction.block);
      for (const Inlet& inlet : junction.inlets) reserve(inlet.buffer);
    }
  }

  Distances spread(const Cells& goal) && {
    for (const CellIndex cell : goal) offer(cell, 0);
    while (!front_.empty()) {
      const Arrival next = front_.top();
      front_.pop();
      if (distance_of(next) == distance_[cell_of(next)]) settle(cell_of(next));
    }
    return std::move(distance_);
  }

 private:
  void reserve(const std::vector<Rank>& ranks) {
    for (const Rank& rank : ranks) {
      for (const CellIndex cell : rank) shaped_[cell] = true;
    }
  }

  void offer(CellIndex cell, std::uint64_t value) {
    if (shaped_[cell] || checked(value) >= distance_[cell]) return;
    distance_[cell] = checked(value);
    front_.push(arrival(distance_[cell], cell));
  }

  void settle(CellIndex cell) {
    const std::uint64_t here = distance_[cell];
    const unsigned open = plan_.passable_without_cutting(cell);
    for (int direction = 0; direction < direction_count; ++direction) {
      if ((open >> direction & 1U) == 0) continue;
      offer(plan_.neighbour(cell, direction), here + (direction < 4 ? edge_step : diagonal_step));
    }
    for (auto mouth = mouths_.lower_bound(cell); mouth != mouths_.end() && mouth->first == cell;
         ++mouth) {
      if (--unsettled_[mouth->second] == 0) shape(junctions_[mouth->second], here + edge_step);
    }
  }

  /// Level lines are rays from the inner corner. In a T, each half turns round its own.
  void shape(const Junction& junction, std::uint64_t base) {
    const int width = static_cast<int>(junction.mouth.size());
    const int depth = static_cast<int>(junction.block.size());
    const double turn = (width + depth) / 2.0;
    for (int y = 0; y < depth; ++y) {
      for (int place = 0; place < width; ++place) {
        const int x = std::min(junction.inlet_at_first ? place : width,
                               junction.inlet_at_last ? width - 1 - place : width);
        const double share = portable::atan2(y + 0.5, x + 0.5) / (std::numbers::pi / 2);
        distance_[junction.block[y][place]] = checked(base + to_units(turn * share));
      }
    }
    for (const Inlet& inlet : junction.inlets) tilt(inlet, base + to_units(turn + 1));
  }

  /// A plane that draws people to the inner wall.
  void tilt(const Inlet& inlet, std::uint64_t base) {
    std::uint64_t next = base;
    std::uint64_t least = base;
    for (std::size_t upstream = 0; upstream < inlet.buffer.size(); ++upstream) {
      const Rank& rank = inlet.buffer[upstream];
      const double span =
          static_cast<double>(rank.size() - 1) + (inlet.buffer_length - 1) * forward_pull_;
      for (std::size_t y = 0; y < rank.size(); ++y) {
        const double height =
            static_cast<double>(y) + static_cast<double>(upstream) * forward_pull_;
        const double rise = span > 0 ? inlet.buffer_length * height / span : 0;
        distance_[rank[y]] = checked(std::max(least, base + to_units(rise)));
      }
      // However steep the angle, rounding must leave the inner lane a slope.
      least = std::uint64_t{distance_[rank.front()]} + 1;
      next = std::uint64_t{distance_[rank.back()]} + edge_step;
    }
    for (const CellIndex cell : inlet.beyond) offer(cell, next);
  }

  const FloorPlan& plan_;
  std::vector<Junction> junctions_;
  Distances distance_;
  std::vector<bool> shaped_;
  double forward_pull_ = 1;
  std::multimap<CellIndex, std::size_t> mouths_;
  std::vector<std::size_t> unsettled_;  ///< cells of each junction's mouth
  Front front_;
};

void replace_by_ranks(Distances& distance) {
  Distances levels = distance;
  std::erase(levels, StaticField::unreachable);
  std::sort(levels.begin(), levels.end());
  levels.erase(std::unique(levels.begin(), levels.end()), levels.end());
  if (levels.size() >= edge_step) {
    throw InputError(key, "the plan has too many distinct distances to rank them",
                     "Use the corner field without ranks.");
  }
  for (std::uint32_t& value : distance) {
    if (value == StaticField::unreachable) continue;
    const auto rank = std::lower_bound(levels.begin(), levels.end(), value) - levels.begin();
    value = static_cast<std::uint32_t>(rank) * edge_step;
  }
}

}  // namespace

Distances corner_blocks(const FloorPlan& plan, const Cells& goal, const FieldSpec& spec) {
  Distances distance = BlockField(plan, find_junctions(plan, goal, spec.corner_buffer_ratio),
                                  spec.corner_buffer_degrees)
                           .spread(goal);
  if (spec.corner_ranked) replace_by_ranks(distance);
  return distance;
}

}  // namespace throng::fields
