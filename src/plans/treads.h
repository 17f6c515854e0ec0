#pragma once

#include <string>
#include <vector>

#include "plans/shape.h"

// The shapes of steps and landings. Lengths are metres.
namespace throng::plans {

inline constexpr double widest_tread_gap = 0.05;
inline constexpr double longest_run = 2000;

inline Point left_of(Point heading) { return {-heading.y, heading.x}; }

/// Coordinates along a line, and to its left.
struct Axes {
  Point origin;
  Point along;

  [[nodiscard]] Point at(double u, double v) const {
    return origin + along * u + left_of(along) * v;
  }
  [[nodiscard]] Shape box(double u0, double v0, double u1, double v1) const {
    return {{{at(u0, v0), at(u1, v0), at(u1, v1), at(u0, v1)}}};
  }
};

/// A step, a slice of a ramp, or a landing.
struct Tread {
  Shape shape;
  Point from;  ///< where the walking line comes onto it, upwards
  Point to;
  bool slopes = true;  ///< else it is a landing
  double low = 0;      ///< the elevation at `from`
  double high = 0;

  [[nodiscard]] Point heading() const { return unit_vector(to - from); }
  [[nodiscard]] double height_at(Point point) const;
};

/// Slices of straight flights, each given by its foot and its head, and the landings between them.
std::vector<Tread> treads_along(const std::vector<Point>& ends, double width,
                                const std::string& key);

/// The line along which two treads meet.
struct Riser {
  Point middle;
  double width = 0;
};

Riser riser_between(const Shape& lower, const Shape& upper);

}  // namespace throng::plans
