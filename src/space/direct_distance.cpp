// Distance transforms in linear time, after Meijster, Roerdink and Hesselink (2000): each row is
// the lower envelope of one curve for each column that holds a goal cell.

#include <algorithm>
#include <bit>
#include <cmath>
#include <cstdlib>

#include "space/field_kinds.h"

namespace throng::fields {
namespace {

using Whole = std::int64_t;
constexpr Whole beyond_any_grid = 1 << 20;

/// The nearest goal cell of one column, seen from the current row.
struct Site {
  Whole x = 0;
  Whole rise = 0;
};

Whole divide_down(Whole numerator, Whole denominator) {
  return numerator / denominator - (numerator % denominator < 0 ? 1 : 0);
}

// `last_win` is the last x at which the western site is no farther than the eastern one.
struct Straight {
  static Whole last_win(Site west, Site east) {
    return divide_down(
        east.x * east.x - west.x * west.x + east.rise * east.rise - west.rise * west.rise,
        2 * (east.x - west.x));
  }
  static std::uint32_t units(int run, int rise) {
    const double cells = std::sqrt(1.0 * run * run + 1.0 * rise * rise);
    // Adding 2^52 rounds into the low bits, which unlike a cast leaves the loop vectorisable.
    return static_cast<std::uint32_t>(std::bit_cast<std::uint64_t>(cells * edge_step + 0x1p52));
  }
};

struct Manhattan {
  static Whole last_win(Site west, Site east) {
    if (east.rise >= west.rise + east.x - west.x) return beyond_any_grid;
    if (west.rise > east.rise + east.x - west.x) return -beyond_any_grid;
    return divide_down(east.rise - west.rise + east.x + west.x, 2);
  }
  static std::uint32_t units(int run, int rise) { return (std::abs(run) + rise) * edge_step; }
};

struct Chessboard {
  static Whole last_win(Site west, Site east) {
    const Whole middle = divide_down(west.x + east.x, 2);
    return west.rise <= east.rise ? std::max(west.x + east.rise, middle)
                                  : std::min(east.x - west.rise, middle);
  }
  static std::uint32_t units(int run, int rise) {
    return std::max(std::abs(run), rise) * edge_step;
  }
};

struct GoalColumn {
  int x = 0;
  std::vector<int> rows;    ///< ascending
  std::size_t nearest = 0;  ///< only moves on, as rows are visited northwards

  Site site(int y) {
    while (nearest + 1 < rows.size() && rows[nearest + 1] - y < y - rows[nearest]) ++nearest;
    return {x, std::abs(rows[nearest] - y)};
  }
};

std::vector<GoalColumn> goal_columns(const FloorPlan& plan, const Cells& goal) {
  std::vector<std::vector<int>> rows(plan.width);
  for (const CellIndex cell : goal) rows[plan.x_of(cell)].push_back(plan.y_of(cell));
  std::vector<GoalColumn> columns;
  const int images = plan.periodic ? 1 : 0;
  for (int image = -images; image <= images; ++image) {
    for (int x = 0; x < plan.width; ++x) {
      if (!rows[x].empty()) columns.push_back({x + image * plan.width, rows[x]});
    }
  }
  return columns;
}

struct Stretch {
  Site site;
  Whole first = 0;  ///< the first x at which the site is the nearest
};

template <class Metric>
void add_to_envelope(std::vector<Stretch>& envelope, Site site, int width) {
  while (!envelope.empty()) {
    const Whole first = Metric::last_win(envelope.back().site, site) + 1;
    if (first > envelope.back().first) {
      if (first < width) envelope.push_back({site, first});
      return;
    }
    envelope.pop_back();
  }
  envelope.push_back({site, 0});
}

template <class Metric>
Distances transform(const FloorPlan& plan, const Cells& goal) {
  Distances distance(plan.size());
  std::vector<GoalColumn> columns = goal_columns(plan, goal);
  std::vector<Stretch> envelope;
  for (int y = 0; y < plan.height; ++y) {
    envelope.clear();
    for (GoalColumn& column : columns)
      add_to_envelope<Metric>(envelope, column.site(y), plan.width);
    std::uint32_t* row = &distance[plan.cell(0, y)];
    int end = plan.width;
    for (auto stretch = envelope.rbegin(); stretch != envelope.rend(); ++stretch) {
      const int first = static_cast<int>(stretch->first);
      const int site_x = static_cast<int>(stretch->site.x);
      const int rise = static_cast<int>(stretch->site.rise);
      for (int x = first; x < end; ++x) row[x] = Metric::units(x - site_x, rise);
      end = first;
    }
  }
  return distance;
}

}  // namespace

Distances direct_distance(const FloorPlan& plan, const Cells& goal, FieldKind metric) {
  checked(std::uint64_t{edge_step} * (plan.width + plan.height));
  if (metric == FieldKind::manhattan) return transform<Manhattan>(plan, goal);
  if (metric == FieldKind::chessboard) return transform<Chessboard>(plan, goal);
  return transform<Straight>(plan, goal);
}

}  // namespace throng::fields
