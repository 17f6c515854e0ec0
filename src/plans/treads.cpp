#include "plans/treads.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "base/input_error.h"
#include "plans/geometry.h"

namespace throng::plans {
namespace {

constexpr double slice_length = 0.3;

/// It spans the ends of both flights, and is as deep as they are wide where the stair turns.
Tread landing_between(const Tread& below, Point foot, Point heading, double width) {
  const double depth = width * std::min(1.0, 1 - dot(below.heading(), heading));
  Ring corners;
  for (const double side : {-width / 2, width / 2}) {
    for (const double out : {0.0, depth}) {
      corners.push_back(Axes{below.to, below.heading()}.at(out, side));
      corners.push_back(Axes{foot, heading}.at(-out, side));
    }
  }
  return {convex_hull(corners), below.to, foot, false};
}

}  // namespace

double Tread::height_at(Point point) const {
  const double share = dot(point - from, to - from) / dot(to - from, to - from);
  return low + (high - low) * std::clamp(share, 0.0, 1.0);
}

std::vector<Tread> treads_along(const std::vector<Point>& ends, double width,
                                const std::string& key) {
  std::vector<Tread> treads;
  double total = 0;
  for (std::size_t index = 0; index < ends.size(); index += 2) {
    const double run = length(ends[index + 1] - ends[index]);
    total += run;
    if (run < 0.1 || total > longest_run) {
      throw InputError(
          key, fmt::format("flight {} is {:.4g} m long", index / 2 + 1, run),
          fmt::format("A flight takes at least 0.1 m, and all of them at most {} m.", longest_run));
    }
    const Axes axes{ends[index], unit_vector(ends[index + 1] - ends[index])};
    if (index > 0 && length(axes.origin - treads.back().to) > 1e-3) {
      Tread landing = landing_between(treads.back(), axes.origin, axes.along, width);
      if (!landing.shape.empty()) treads.push_back(std::move(landing));
    }
    const auto slices = static_cast<int>(std::ceil(run / slice_length));
    for (int slice = 0; slice < slices; ++slice) {
      const double from = run * slice / slices;
      const double to = run * (slice + 1) / slices;
      treads.push_back(
          {axes.box(from, -width / 2, to, width / 2), axes.at(from, 0), axes.at(to, 0)});
    }
  }
  return treads;
}

/// Each tread's outline lies on the riser or under the nosing, so the longest chord is its line.
Riser riser_between(const Shape& lower, const Shape& upper) {
  Ring corners;
  for (const double reach : {1e-3, widest_tread_gap + 1e-3}) {
    for (const Polygon& polygon : intersection(grown(lower, reach), upper)) {
      corners.insert(corners.end(), polygon[0].begin(), polygon[0].end());
    }
    if (!corners.empty()) break;
  }
  Riser riser;
  for (const Point one : corners) {
    for (const Point other : corners) {
      if (length(other - one) > riser.width) riser = {(one + other) * 0.5, length(other - one)};
    }
  }
  return riser;
}

}  // namespace throng::plans
