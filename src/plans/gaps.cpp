#include "plans/gaps.h"

#include <array>
#include <tuple>
#include <unordered_map>

#include "space/true_floor.h"

namespace throng::plans {
namespace {

/// Gaps whose ends both lie this close, in metres, are one opening.
constexpr double same_opening = 0.6;
constexpr double widest_plain_crack = 0.29;
constexpr double touching_metres = 1e-6;

/// The directions in which a gap can leave a corner: from square to one of its walls to square to
/// the other.
class Fan {
 public:
  explicit Fan(const WallEdge& wall) : corner_(wall.from) {
    const Point arriving = unit_vector(wall.from - wall.before);
    const Point leaving = unit_vector(wall.to - wall.from);
    juts_ = cross(arriving, leaving) < -1e-9;
    if (!juts_) return;
    rays_[0] = {-leaving.y, leaving.x};
    rays_[4] = {-arriving.y, arriving.x};
    rays_[2] = unit_vector(rays_[0] + rays_[4] + arriving - leaving);
    rays_[1] = unit_vector(rays_[0] + rays_[2]);
    rays_[3] = unit_vector(rays_[2] + rays_[4]);
  }

  [[nodiscard]] bool juts() const { return juts_; }

  /// With room for corners that were rounded.
  [[nodiscard]] bool holds(Point offset, double size) const {
    return cross(rays_[0], offset) >= -0.01 * size && cross(offset, rays_[4]) >= -0.01 * size &&
           dot(offset, rays_[2]) > -0.01 * size;
  }

  /// No gap is wider. A point p of a wall enters the circle of any diameter w along u for which
  /// w (p . u) > p . p.
  [[nodiscard]] double widest_past(const WallList& walls, double most, double touching) const {
    std::array<double, 4> widest{most, most, most, most};
    for (const WallEdge* wall : walls) {
      const Point offset = wall->nearest(corner_) - corner_;
      for (std::size_t sector = 0; sector < widest.size(); ++sector) {
        const double ahead = std::min(dot(offset, rays_[sector]), dot(offset, rays_[sector + 1]));
        if (ahead <= 100 * touching) continue;
        widest[sector] = std::min(widest[sector], 1.02 * dot(offset, offset) / ahead);
      }
    }
    return *std::max_element(widest.begin(), widest.end());
  }

 private:
  Point corner_;
  bool juts_;
  std::array<Point, 5> rays_{};
};

/// A wall that enters a gap's circle is nearer to the corner than the gap's far end is. So the
/// search widens only until the walls at hand hem the corner in.
void add_gaps_at(const WallEdge& wall, const WallIndex& walls, double cell_size, WallList& near,
                 std::vector<Gap>& gaps) {
  const Fan fan(wall);
  if (!fan.juts()) return;
  const double touching = touching_metres / cell_size;
  double widest = widest_narrows / cell_size + touching;
  for (double reach = widest / 16;; reach = std::min(2 * reach, widest)) {
    walls.find_near(wall.from, reach, near);
    widest = fan.widest_past(near, widest, touching);
    if (widest <= reach) break;
  }
  const WallEdge* last_in_the_way = &wall;
  for (const WallEdge* other : near) {
    const Point to = other->nearest(wall.from);
    const double width = length(to - wall.from);
    if (width < 100 * touching || width > widest || !fan.holds(to - wall.from, width)) continue;
    const Point middle = (wall.from + to) * 0.5;
    const double radius = width / 2 - touching;
    const auto enters = [&](const WallEdge* each) {
      if (each->squared_distance(middle) >= radius * radius) return false;
      last_in_the_way = each;
      return true;
    };
    if (enters(last_in_the_way) || std::any_of(near.begin(), near.end(), enters)) continue;
    const bool ascends = std::tie(wall.from.x, wall.from.y) < std::tie(to.x, to.y);
    gaps.push_back(ascends ? Gap{wall.from, to, width} : Gap{to, wall.from, width});
  }
}

/// The gaps are in order of width.
std::vector<Gap> without_repeats(const std::vector<Gap>& gaps, double reach) {
  std::vector<Gap> kept;
  std::unordered_multimap<std::int64_t, std::size_t> by_middle;
  const auto close = [&](Point one, Point other) { return length(one - other) < reach; };
  for (const Gap& gap : gaps) {
    const Point middle = (gap.from + gap.to) * (0.5 / reach);
    const auto key = [&](int dx, int dy) {
      return (std::llround(middle.y) + dy) * 1'000'003 + std::llround(middle.x) + dx;
    };
    bool repeats = false;
    for (int around = 0; around < 9 && !repeats; ++around) {
      const auto [first, end] = by_middle.equal_range(key(around % 3 - 1, around / 3 - 1));
      repeats = std::any_of(first, end, [&](const auto& entry) {
        const Gap& other = kept[entry.second];
        return (close(gap.from, other.from) && close(gap.to, other.to)) ||
               (close(gap.from, other.to) && close(gap.to, other.from));
      });
    }
    if (repeats) continue;
    by_middle.emplace(key(0, 0), kept.size());
    kept.push_back(gap);
  }
  return kept;
}

}  // namespace

Gaps find_gaps(const WallIndex& walls, double cell_size) {
  std::vector<Gap> all;
  WallList near;
  for (const WallEdge& wall : walls.all()) add_gaps_at(wall, walls, cell_size, near, all);
  // By place where widths tie, so that it cannot matter where a ring starts.
  const auto rank = [](const Gap& gap) {
    return std::tuple{std::floor(gap.width * 1e5 + 0.5), gap.from.x, gap.from.y, gap.to.x,
                      gap.to.y};
  };
  std::sort(all.begin(), all.end(), [&](const Gap& a, const Gap& b) { return rank(a) < rank(b); });
  const auto first_wide = std::stable_partition(all.begin(), all.end(), [&](const Gap& gap) {
    return gap.width * cell_size < narrowest_opening - touching_metres;
  });
  const auto first_wide_crack = std::find_if(all.begin(), first_wide, [&](const Gap& gap) {
    return gap.width * cell_size > widest_plain_crack;
  });
  return {{all.begin(), first_wide},
          without_repeats({first_wide_crack, first_wide}, same_opening / cell_size),
          without_repeats({first_wide, all.end()}, same_opening / cell_size)};
}

}  // namespace throng::plans
