#include "space/marching.h"

#include <array>
#include <cmath>
#include <numbers>

#include "space/field_kinds.h"

namespace throng::fields {
namespace {

struct PlanGraph {
  const FloorPlan& plan;
  std::uint32_t* times;

  static std::size_t take_like_first(std::uint32_t* cells, std::uint32_t* keys, std::size_t count,
                                     std::uint32_t* taken) {
    const std::uint32_t first = keys[0];
    std::size_t left = 0;
    for (std::size_t i = 0; i < count; ++i) {
      const std::uint32_t key = keys[i];
      cells[left] = taken[i - left] = cells[i];
      keys[left] = key;
      left += static_cast<std::size_t>(key != first);
    }
    return count - left;
  }

  [[nodiscard]] std::uint32_t time_of(CellIndex cell) const {
    std::array<double, 2> least{StaticField::unreachable, StaticField::unreachable};
    for (int direction = 0; direction < direction_count; ++direction) {
      if ((plan.passable[cell] >> direction & 1U) == 0 || plan.is_barred(cell, direction)) continue;
      least[direction / 4] =
          std::min<double>(least[direction / 4], times[plan.neighbour(cell, direction)]);
    }
    const auto [axis, diagonal] = least;
    const double cost = times[cell] & Marcher::cost_bits;
    const double gap = std::clamp(axis - diagonal, 0.0, cost / std::numbers::sqrt2);
    return static_cast<std::uint32_t>(
        std::min(axis + std::sqrt(cost * cost - gap * gap), diagonal + std::numbers::sqrt2 * cost));
  }

  void advance(Marcher::Front& front) const {
    const auto step = [&](CellIndex cell, int direction) -> std::optional<CellIndex> {
      if ((plan.passable[cell] >> direction & 1U) == 0 || plan.is_barred(cell, direction))
        return std::nullopt;
      return plan.neighbour(cell, direction);
    };
    for (std::size_t i = 0; i < front.count; ++i) {
      const CellIndex cell = front.cells[i];
      if (times[cell] != 0) times[cell] = time_of(cell);
      for (int direction = 0; direction < direction_count; ++direction) {
        if ((plan.passable[cell] >> direction & 1U) == 0) continue;
        const CellIndex next = plan.neighbour(cell, direction);
        if (!Marcher::is_unseen(times[next], StaticField::unreachable) ||
            !finds_cell(next, direction ^ 1, step))
          continue;
        front.found[front.found_count] = next;
        front.time_before[front.found_count++] = times[cell];
      }
    }
  }
  static CellIndex original(CellIndex cell) { return cell; }
};

}  // namespace

Distances marching_8(const FloorPlan& plan, const Cells& goal, const CancellationCheck& check) {
  Distances distance(plan.size());
  for (CellIndex cell = 0; cell < distance.size(); ++cell) {
    distance[cell] = Marcher::unseen_cell(static_cast<std::uint32_t>(free_cost(plan, cell)),
                                          StaticField::unreachable);
  }
  const auto never_done = [&, fronts = 0](std::uint32_t /*front*/) mutable {
    if (++fronts % 256 == 0 && check) check();
    return false;
  };
  if (!Marcher().march(PlanGraph{plan, distance.data()}, goal, StaticField::unreachable,
                       distance.data(), never_done)) {
    refuse_long_route();
  }
  for (std::uint32_t& time : distance) {
    if (!Marcher::is_known(time, StaticField::unreachable)) time = StaticField::unreachable;
  }
  return distance;
}

}  // namespace throng::fields
