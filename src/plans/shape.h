#pragma once

#include <cstdint>
#include <functional>
#include <vector>

namespace throng::plans {

/// No coordinate may be larger, in the study's units.
inline constexpr double max_coordinate = 1e9;

struct Point {
  double x = 0;
  double y = 0;

  bool operator==(const Point&) const = default;
};

inline Point operator+(Point a, Point b) { return {a.x + b.x, a.y + b.y}; }
inline Point operator-(Point a, Point b) { return {a.x - b.x, a.y - b.y}; }
inline Point operator*(Point a, double factor) { return {a.x * factor, a.y * factor}; }
inline double dot(Point a, Point b) { return a.x * b.x + a.y * b.y; }
inline double cross(Point a, Point b) { return a.x * b.y - a.y * b.x; }
double length(Point vector);
inline Point unit_vector(Point vector) { return vector * (1 / length(vector)); }

/// The last point joins the first. The inside is on the left.
using Ring = std::vector<Point>;
/// The outline, then the holes.
using Polygon = std::vector<Ring>;
using Shape = std::vector<Polygon>;

struct Box {
  Point low;
  Point high;
};

Shape rectangle(Box box);
/// Of a shape that is not empty.
Box bounds(const Shape& shape);
double signed_area(const Ring& ring);
double area_of(const Shape& shape);
bool contains(const Shape& shape, Point point);
/// 0 inside the shape.
double distance_to(const Shape& shape, Point point);
/// Each point times `factor`, plus `shift`.
Shape placed(Shape shape, double factor, Point shift = {});

template <class Visit>
void for_each_edge(const Polygon& polygon, Visit visit) {
  for (const Ring& ring : polygon) {
    for (std::size_t index = 0; index < ring.size(); ++index) {
      visit(ring[index], ring[(index + 1) % ring.size()]);
    }
  }
}

/// The outline of the unit squares (x, y) that are `inside`: one valid polygon for each group that
/// is joined by edges.
Shape trace_squares(int width, int height, const std::function<bool(int x, int y)>& inside);

}  // namespace throng::plans
