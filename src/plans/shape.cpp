#include "plans/shape.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <limits>

#include "base/input_error.h"

namespace throng::plans {
namespace {

constexpr std::size_t max_traced_corners = 10'000'000;

// Headings turn left as they rise: east, north, west, south.
constexpr std::array<int, 4> heading_x{1, 0, -1, 0};
constexpr std::array<int, 4> heading_y{0, 1, 0, -1};
// The corner of a square at which its side with that heading ends.
constexpr std::array<int, 4> side_end_x{1, 1, 0, 0};
constexpr std::array<int, 4> side_end_y{0, 1, 1, 0};

class Tracer {
 public:
  Tracer(int width, int height, const std::function<bool(int, int)>& inside)
      : width_(width), height_(height), groups_(static_cast<std::size_t>(width) * height) {
    for (int y = 0; y < height; ++y) {
      for (int x = 0; x < width; ++x) groups_[index(x, y)] = inside(x, y) ? unlabelled : 0;
    }
    traced_.resize(groups_.size());
  }

  /// Every ring has an eastward side, and a group's first square lies on its outline.
  Shape trace() {
    Shape shape;
    for (int y = 0; y < height_; ++y) {
      for (int x = 0; x < width_; ++x) {
        if (group(x, y) == 0) continue;
        if (group(x, y) == unlabelled) {
          shape.emplace_back();
          label(x, y, static_cast<std::uint32_t>(shape.size()));
        }
        if (group(x, y - 1) == 0 && !traced_[index(x, y)]) {
          shape[group(x, y) - 1].push_back(ring_from(x, y));
        }
      }
    }
    return shape;
  }

 private:
  static constexpr std::uint32_t unlabelled = 0xFFFFFFFF;

  [[nodiscard]] std::size_t index(int x, int y) const {
    return static_cast<std::size_t>(y) * width_ + x;
  }
  [[nodiscard]] std::uint32_t group(int x, int y) const {
    return x < 0 || y < 0 || x >= width_ || y >= height_ ? 0 : groups_[index(x, y)];
  }

  void label(int start_x, int start_y, std::uint32_t number) {
    std::vector<std::array<int, 2>> pending{{start_x, start_y}};
    while (!pending.empty()) {
      auto [x, y] = pending.back();
      pending.pop_back();
      while (group(x - 1, y) == unlabelled) --x;
      for (const int first = x; group(x, y) == unlabelled; ++x) {
        groups_[index(x, y)] = number;
        for (const int beside : {y - 1, y + 1}) {
          if (group(x, beside) == unlabelled &&
              (x == first || group(x - 1, beside) != unlabelled)) {
            pending.push_back({x, beside});
          }
        }
      }
    }
  }

  /// Where a group touches itself at a corner, turning right keeps each ring from doing so.
  Ring ring_from(int x, int y) {
    const std::uint32_t own = group(x, y);
    Ring ring;
    for (int heading = 0; heading != 0 || !traced_[index(x, y)];) {
      if (heading == 0) traced_[index(x, y)] = true;
      const Point end{1.0 * x + side_end_x[heading], 1.0 * y + side_end_y[heading]};
      const int right = (heading + 3) % 4;
      const int ahead_x = x + heading_x[heading];
      const int ahead_y = y + heading_y[heading];
      if (group(ahead_x + heading_x[right], ahead_y + heading_y[right]) == own) {
        x = ahead_x + heading_x[right];
        y = ahead_y + heading_y[right];
        heading = right;
      } else if (group(ahead_x, ahead_y) == own) {
        x = ahead_x;
        y = ahead_y;
        continue;
      } else {
        heading = (heading + 1) % 4;
      }
      ring.push_back(end);
      if (++corners_ > max_traced_corners) {
        throw InputError("plan.file", "the plan's outline has more than ten million corners",
                         "Use a clean drawing, without noise, dithering or hatching.");
      }
    }
    return ring;
  }

  int width_;
  int height_;
  std::vector<std::uint32_t> groups_;
  std::vector<bool> traced_;  ///< the square's south side is in a ring
  std::size_t corners_ = 0;
};

}  // namespace

double length(Point vector) { return std::sqrt(dot(vector, vector)); }

Shape rectangle(Box box) {
  return {Polygon{Ring{box.low, {box.high.x, box.low.y}, box.high, {box.low.x, box.high.y}}}};
}

Box bounds(const Shape& shape) {
  Box box{shape[0][0][0], shape[0][0][0]};
  for (const Polygon& polygon : shape) {
    for (const Point point : polygon[0]) {
      box.low = {std::min(box.low.x, point.x), std::min(box.low.y, point.y)};
      box.high = {std::max(box.high.x, point.x), std::max(box.high.y, point.y)};
    }
  }
  return box;
}

double signed_area(const Ring& ring) {
  double twice = 0;
  for (std::size_t index = 2; index < ring.size(); ++index) {
    twice += cross(ring[index - 1] - ring[0], ring[index] - ring[0]);
  }
  return twice / 2;
}

double area_of(const Shape& shape) {
  double area = 0;
  for (const Polygon& polygon : shape) {
    for (const Ring& ring : polygon) area += signed_area(ring);
  }
  return area;
}

bool contains(const Shape& shape, Point point) {
  bool inside = false;
  for (const Polygon& polygon : shape) {
    for_each_edge(polygon, [&](Point from, Point to) {
      if ((from.y > point.y) == (to.y > point.y)) return;
      inside ^= point.x < from.x + (point.y - from.y) / (to.y - from.y) * (to.x - from.x);
    });
  }
  return inside;
}

double distance_to(const Shape& shape, Point point) {
  if (contains(shape, point)) return 0;
  double least = std::numeric_limits<double>::infinity();
  for (const Polygon& polygon : shape) {
    for_each_edge(polygon, [&](Point from, Point to) {
      if (from == to) return;
      const Point edge = to - from;
      const double share = std::clamp(dot(point - from, edge) / dot(edge, edge), 0.0, 1.0);
      least = std::min(least, length(from + edge * share - point));
    });
  }
  return least;
}

Shape placed(Shape shape, double factor, Point shift) {
  for (Polygon& polygon : shape) {
    for (Ring& ring : polygon) {
      for (Point& point : ring) point = point * factor + shift;
    }
  }
  return shape;
}

Shape trace_squares(int width, int height, const std::function<bool(int, int)>& inside) {
  return Tracer(width, height, inside).trace();
}

}  // namespace throng::plans
