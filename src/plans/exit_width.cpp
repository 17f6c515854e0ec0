#include "plans/exit_width.h"

#include "plans/raster.h"
#include "space/make_floor_plan.h"

namespace throng::plans {
namespace {

struct Side {
  Point from;
  Point to;
  bool open = false;
};

struct Face {
  double width = 0;
  Point middle;
  Point outwards;  ///< as long as the chord
};

/// The floor winds once round its points, and each obstacle once the other way.
bool is_on_floor(const WallList& level, Point point) {
  int winding = 0;
  for (const WallEdge* wall : level) {
    const bool rises = wall->to.y > point.y;
    if ((wall->from.y > point.y) == rises) continue;
    if ((cross(wall->to - wall->from, point - wall->from) > 0) == rises) winding += rises ? 1 : -1;
  }
  return winding > 0;
}

/// How far the floor must reach out from a side, in metres. A sliver along a wall does not count.
constexpr double standing_room = 0.2;

/// Cuts an edge of the exit wherever a wall begins or ends beside it.
void add_sides(Point from, Point to, const WallList& level, double cell_size,
               std::vector<Side>& sides) {
  const Point along = to - from;
  const Point outwards = Point{along.y, -along.x} * (1 / length(along) / cell_size);
  const Point inner = from - outwards * 0.001;
  const Point outer = from + outwards * 0.02;
  std::vector<double> cuts{0, 1};
  for (const WallEdge* wall : level) {
    for (const Point start : {inner, outer}) {
      if (!wall->crosses(start, start + along)) continue;
      const Point run = wall->to - wall->from;
      cuts.push_back(std::clamp(cross(wall->from - start, run) / cross(along, run), 0.0, 1.0));
    }
  }
  std::sort(cuts.begin(), cuts.end());
  for (std::size_t index = 1; index < cuts.size(); ++index) {
    if (cuts[index] - cuts[index - 1] < 1e-9) continue;
    const auto is_open_at = [&](double share) {
      const Point place =
          inner + along * (cuts[index - 1] + share * (cuts[index] - cuts[index - 1]));
      return is_on_floor(level, place) && sees(level, place, place + outwards * standing_room);
    };
    sides.push_back({from + along * cuts[index - 1], from + along * cuts[index],
                     is_open_at(0.5) || is_open_at(0.15) || is_open_at(0.85)});
  }
}

Face face_of(std::span<const Side> sides) {
  Point longest;
  for (const Side& side : sides) {
    if (length(side.to - side.from) > length(longest) + 1e-9) longest = side.to - side.from;
  }
  longest = unit_vector(longest);
  Frontage frontage{};
  for (const Side& side : sides) {
    const double along = dot(side.to - side.from, longest);
    const double across = cross(side.to - side.from, longest);
    frontage[along > 0 ? 0 : 1] += std::abs(along);
    frontage[across > 0 ? 2 : 3] += std::abs(across);
  }
  const Point chord = sides.back().to - sides.front().from;
  return {opening_width(frontage), sides.front().from + chord * 0.5, {chord.y, -chord.x}};
}

std::vector<Face> faces_of(const FloorPlan& grid, const Polygon& polygon, const WallList& level) {
  const auto is_open = [](const Side& side) { return side.open; };
  std::vector<Face> faces;
  for (const Ring& ring : polygon) {
    std::vector<Side> sides;
    for_each_edge({ring}, [&](Point from, Point to) {
      if (length(to - from) < 1e-6) return;
      add_sides(to_lattice(grid, from), to_lattice(grid, to), level, grid.cell_size, sides);
    });
    std::rotate(sides.begin(), std::find_if_not(sides.begin(), sides.end(), is_open), sides.end());
    for (auto end = sides.begin(); end != sides.end();) {
      const auto first = std::find_if(end, sides.end(), is_open);
      end = std::find_if_not(first, sides.end(), is_open);
      if (first != end) faces.push_back(face_of({first, end}));
    }
  }
  std::stable_sort(faces.begin(), faces.end(),
                   [](const Face& a, const Face& b) { return a.width > b.width; });
  return faces;
}

}  // namespace

double width_of_exit(const FloorPlan& grid, const Shape& exit, const WallIndex& walls) {
  const double margin = 2 * standing_room / grid.cell_size;
  const double south = to_lattice(grid, bounds(exit).low).y - margin;
  const double north = to_lattice(grid, bounds(exit).high).y + margin;
  WallList level;
  for (const WallEdge& wall : walls.all()) {
    const auto [low, high] = std::minmax(wall.from.y, wall.to.y);
    if (high >= south && low <= north) level.push_back(&wall);
  }
  double width = 0;
  for (const Polygon& polygon : exit) {
    // Each way that some faces look counts all of them, and the opposite way only if it is wider.
    double fronts = 0;
    double backs = 0;
    std::vector<Face> counted;
    for (const Face& face : faces_of(grid, polygon, level)) {
      const bool is_back = std::any_of(counted.begin(), counted.end(), [&](const Face& front) {
        return dot(face.outwards, front.outwards) <
                   -0.5 * length(face.outwards) * length(front.outwards) - 1e-9 &&
               dot(face.middle - front.middle, front.outwards) < 0;
      });
      (is_back ? backs : fronts) += face.width;
      if (!is_back) counted.push_back(face);
    }
    width += std::max(fronts, backs);
  }
  return width;
}

}  // namespace throng::plans
