#pragma once

#include <algorithm>
#include <array>
#include <bit>
#include <cstdint>
#include <optional>
#include <vector>

#include "base/open_list.h"
#include "space/static_field.h"

namespace throng {

/// Solves the eikonal equation |grad T| = cost over the eight triangles round each cell, in the
/// units of a static field. It is fast marching with buckets in place of the heap (Yatziv,
/// Bartesaghi and Sapiro 2006), and it works out each cell once. A cell takes its time only from
/// finished neighbours, so the field falls towards the goal everywhere.
///
/// With a the least time along an axis and b that on a diagonal, a cell's time is the lesser of
/// b + cost sqrt(2) and a + sqrt(cost² - (a - b)²), where a - b is held to 0 .. cost / sqrt(2).
///
/// Until a cell is finished, the grid of times holds its cost, so a march reads no other grid.
///
/// A `Graph` has these members:
///
///     advance(Front&)     gives the front's cells their times, and lists the unseen ones they find
///     original(cell)      of a neighbour that was listed
///     take_like_first(cells, keys, count, taken)
///                         moves the cells that have the first one's key to `taken`, packs the
///                         others and their keys to the front, and returns how many it took
class Marcher {
 public:
  /// An unfinished cell holds `unknown - state_bits`, plus its cost, plus `unseen` unless it waits
  /// in a bucket.
  static constexpr std::uint32_t state_bits = 0xFFFFFF;
  static constexpr std::uint32_t unseen = 0x800000;
  static constexpr std::uint32_t cost_bits = unseen - 1;
  static constexpr std::uint32_t largest_cost = 100 << 16;
  /// Spare elements in each list of a front, for whole vectors.
  static constexpr std::size_t padding = 16;

  /// Cells that need nothing from each other.
  struct Front {
    const std::uint32_t* cells;
    std::size_t count;
    std::uint32_t* scratch;      ///< two lists as long as `cells`
    std::uint32_t* found;        ///< neighbours, which may repeat
    std::uint32_t* time_before;  ///< of the cell that found each
    std::size_t found_count = 0;
  };

  static bool is_known(std::uint32_t time, std::uint32_t unknown) {
    return time < unknown - state_bits;
  }
  static bool is_unseen(std::uint32_t time, std::uint32_t unknown) {
    return time > unknown - unseen;
  }

  /// What a cell holds at first. The cost is that of walking one cell there: from `units_per_cell`
  /// to `largest_cost`.
  static std::uint32_t unseen_cell(std::uint32_t cost, std::uint32_t unknown) {
    return unknown - cost_bits + cost;
  }

  /// Writes `times`, which all hold an `unseen_cell` at first, until `done(time of the front)`.
  /// Returns false if they grow too large. Cells that are not finished are then not `is_known`.
  template <class Graph, class Done>
  bool march(const Graph& graph, const std::vector<std::uint32_t>& goal, std::uint32_t unknown,
             std::uint32_t* times, Done done) {
    for (Bucket& bucket : buckets_) bucket.clear();
    buckets_.front().end_at(std::ranges::copy(goal, buckets_.front().room_for(goal.size())).out);
    reached_ = goal.size();
    for (const std::uint32_t cell : goal) times[cell] = 0;

    const std::uint32_t last = (unknown - state_bits) / bucket_width - 2 * bucket_count;
    std::size_t finished = 0;
    for (std::uint32_t number = 0; finished < reached_; ++number) {
      Bucket& bucket = buckets_[number % bucket_count];
      if (bucket.size() == 0) continue;
      if (number >= last) return false;
      if (done(number * bucket_width)) break;
      Front front = front_of(bucket);
      graph.advance(front);
      finished += front.count;
      bucket.clear();
      enqueue(graph, front, number, unknown, times);
    }
    return true;
  }

  /// How many cells the last march has found.
  [[nodiscard]] std::size_t reached() const { return reached_; }

 private:
  using Bucket = OpenList<std::uint32_t>;

  /// Half a free cell. A cell may be worked out early by half of its cost, since the neighbours
  /// that it needs are nearer by 0.7 of that.
  static constexpr std::uint32_t bucket_width = 1 << 15;
  static constexpr std::uint32_t bucket_count = 512;
  static_assert(2 * largest_cost < bucket_count * bucket_width);
  /// By a cost in whole cells, the bits that the number of its bucket keeps. Dear cells share fewer
  /// buckets, or the fronts in a crowd would leave vectors nearly empty.
  static constexpr auto bucket_masks = [] {
    std::array<std::uint32_t, (cost_bits >> 16) + 1> masks{};
    for (std::uint32_t cells = 1; cells < masks.size(); ++cells)
      masks[cells] = -std::bit_floor(cells);
    return masks;
  }();

  Front front_of(Bucket& bucket) {
    const std::size_t count = bucket.size();
    const std::size_t padded = count + padding;
    std::uint32_t* end = bucket.room_for(padding);
    std::fill_n(end, padding, *bucket.begin());
    lists_.resize(std::max(lists_.size(), (2 + 2 * direction_count) * padded));
    std::uint32_t* lists = lists_.data();
    return {bucket.begin(), count, lists, lists + 2 * padded,
            lists + (2 + direction_count) * padded};
  }

  template <class Graph>
  void enqueue(const Graph& graph, const Front front, std::uint32_t number, std::uint32_t unknown,
               std::uint32_t* times) {
    // Which cells repeat is hard to predict, so they are dropped without a branch.
    std::size_t kept = 0;
    for (std::size_t i = 0; i < front.found_count; ++i) {
      const std::uint32_t cell = graph.original(front.found[i]);
      const auto is_new = static_cast<std::uint32_t>(is_unseen(times[cell], unknown));
      times[cell] -= is_new * unseen;
      front.found[kept] = cell;
      front.time_before[kept] = front.time_before[i];
      kept += is_new;
    }
    reached_ += kept;
    std::uint32_t* due = front.time_before;
    for (std::size_t i = 0; i < kept; ++i) {
      const std::uint32_t cost = times[front.found[i]] & cost_bits;
      due[i] = std::max((due[i] + cost) / bucket_width & bucket_masks[cost >> 16], number + 1) %
               bucket_count;
    }
    // They go to a few buckets, and one by one each would wait for the end of its bucket.
    while (kept > 0) {
      Bucket& bucket = buckets_[due[0]];
      std::uint32_t* end = bucket.room_for(kept + padding);
      const std::size_t taken = graph.take_like_first(front.found, due, kept, end);
      bucket.end_at(end + taken);
      kept -= taken;
    }
  }

  std::vector<Bucket> buckets_{bucket_count};
  std::vector<std::uint32_t> lists_;
  std::size_t reached_ = 0;
};

/// Whether a front must follow a move backwards to find the cell that it starts from. Most diagonal
/// moves have a way round by two edges, along which the front comes in good time.
/// `step(cell, direction)` gives the end of a move, if it is open.
template <class Cell, class Step>
bool finds_cell(Cell from, int direction, Step step) {
  if (!step(from, direction)) return false;
  if (direction < 4) return true;
  const auto way_round = [&](int first, int second) {
    const std::optional<Cell> corner = step(from, first);
    return corner && step(*corner, second) == step(from, direction);
  };
  const int across = direction_x[direction] > 0 ? 0 : 1;
  const int along = direction_y[direction] > 0 ? 2 : 3;
  return !way_round(across, along) && !way_round(along, across);
}

/// The cost of a cell where nobody is in the way.
inline float free_cost(const FloorPlan& plan, CellIndex cell) {
  return static_cast<float>(StaticField::units_per_cell) *
         (plan.slowness.empty() ? 1 : plan.slowness[cell]);
}

}  // namespace throng
