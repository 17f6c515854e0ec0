#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <limits>
#include <unordered_map>
#include <vector>

#include "plans/raster.h"

// The chords from wall to wall that are the diameter of a disc on the floor. Lengths are cells.
namespace throng::plans::wall_chords {

inline constexpr double widest = 8;
inline constexpr double piece_length = 0.5;
/// Walls within about 2.5 degrees of parallel make a corridor.
inline constexpr double square_enough = 0.045;

/// Whether the direction's slope against the nearest axis exceeds `slope`.
inline bool leans(Point direction, double slope) {
  const double dx = std::abs(direction.x);
  const double dy = std::abs(direction.y);
  return std::min(dx, dy) > slope * std::max(dx, dy);
}

/// Indices of things by their place, for finding all that are near a point.
class Buckets {
 public:
  static constexpr double side = widest + piece_length;

  void add(Point point, std::size_t index) {
    Bucket& bucket = buckets_[place(point.y) * row_length + place(point.x)];
    if (bucket.size++ % Stretch::most == 0) bucket.stretches.push_back({point, point});
    Stretch& last = bucket.stretches.back();
    last.low = {std::min(last.low.x, point.x), std::min(last.low.y, point.y)};
    last.high = {std::max(last.high.x, point.x), std::max(last.high.y, point.y)};
    last.indices[last.size++] = index;
  }

  /// Visits at least those within `reach`, which is at most `side`. Stops, and returns true, once
  /// `visit` does.
  template <class Visit>
  bool any_near(Point point, double reach, Visit visit) const {
    const auto meets = [&](double along, int step) {
      return step == 0 || reach >= side || place(along + step * reach) != place(along);
    };
    for (const int dy : {0, -1, 1}) {
      for (const int dx : {0, -1, 1}) {
        if (!meets(point.x, dx) || !meets(point.y, dy)) continue;
        const auto bucket = buckets_.find((place(point.y) + dy) * row_length + place(point.x) + dx);
        if (bucket == buckets_.end()) continue;
        for (const Stretch& stretch : bucket->second.stretches) {
          if (stretch.is_near(point, reach) &&
              std::any_of(stretch.indices.begin(), stretch.indices.begin() + stretch.size, visit))
            return true;
        }
      }
    }
    return false;
  }

  /// How many pairs of things `any_near` would bring together.
  [[nodiscard]] double pairs() const {
    double count = 0;
    for (const auto& [key, things] : buckets_) {
      for (const int dy : {0, -1, 1}) {
        for (const int dx : {0, -1, 1}) {
          const auto near = buckets_.find(key + dy * row_length + dx);
          if (near != buckets_.end()) count += static_cast<double>(things.size * near->second.size);
        }
      }
    }
    return count;
  }

 private:
  static constexpr std::int64_t row_length = 1 << 20;

  /// Things that were added one after another, and so mostly lie together, with their bounds.
  struct Stretch {
    static constexpr std::size_t most = 8;

    [[nodiscard]] bool is_near(Point point, double reach) const {
      const Point gap = point - Point{std::min(std::max(point.x, low.x), high.x),
                                      std::min(std::max(point.y, low.y), high.y)};
      return dot(gap, gap) <= 1.001 * reach * reach;
    }

    Point low;
    Point high;
    std::size_t size = 0;
    std::array<std::size_t, most> indices{};
  };
  struct Bucket {
    std::size_t size = 0;
    std::vector<Stretch> stretches;
  };

  static std::int64_t place(double along) {
    return static_cast<std::int64_t>(std::floor(along / side + 0.5));
  }

  std::unordered_map<std::int64_t, Bucket> buckets_;
};

/// A short piece of wall, with the floor on its left.
struct Piece {
  Point from;
  Point to;
  Point heading;         ///< of length 1
  Point heading_before;  ///< of the piece that ends at `from`

  [[nodiscard]] Point nearest(Point point) const {
    return from + heading * std::clamp(dot(point - from, heading), 0.0, dot(to - from, heading));
  }

  /// Whether a chord in this direction meets the piece squarely at `at`. Its far end is left to the
  /// next piece.
  [[nodiscard]] bool ends_chord(Point at, Point direction) const {
    return at == from ? faces(direction * -1) : std::abs(dot(direction, heading)) <= square_enough;
  }

  /// Whether a chord can leave `from` squarely onto the floor in this direction.
  [[nodiscard]] bool faces(Point direction) const {
    return dot(direction, heading) <= square_enough &&
           dot(direction, heading_before) >= -square_enough &&
           std::max(cross(heading, direction), cross(heading_before, direction)) > 0;
  }
};

struct Chord {
  Point from;
  Point to;
  double width = 0;
  bool ends_at_slanted_wall = false;
  double on_grid = 0;

  [[nodiscard]] Point middle() const { return (from + to) * 0.5; }
};

class Walls {
 public:
  Walls(const FloorPlan& grid, const Shape& walkable) {
    for (const Polygon& polygon : walkable) {
      for (const Ring& ring : polygon) add_ring(grid, ring);
    }
  }

  [[nodiscard]] double pairs() const { return buckets_.pairs(); }

  [[nodiscard]] std::vector<Chord> chords() const {
    std::vector<Chord> chords;
    for (const Piece& piece : pieces_) {
      // From a straight wall, a chord leads square onto the floor.
      const double most_aside = piece.heading == piece.heading_before
                                    ? square_enough * widest + 1.01 * piece_length
                                    : Buckets::side;
      buckets_.any_near(piece.from, Buckets::side, [&](std::size_t index) {
        const Piece& other = pieces_[index];
        const Point gap = piece.from - other.from;
        if (std::abs(dot(gap, piece.heading)) > most_aside) return false;
        if (cross(other.heading, gap) <= 0 && cross(other.heading_before, gap) <= 0) return false;
        const Point to = other.nearest(piece.from);
        const double width = length(to - piece.from);
        if (width < 1e-3 || width > widest + 1e-6) return false;
        const Point direction = (to - piece.from) * (1 / width);
        const Chord chord{piece.from, to, width, leans(other.heading, square_enough)};
        if (piece.faces(direction) && other.ends_chord(to, direction) &&
            !within(chord.middle(), width / 2 * (1 - square_enough * square_enough / 2))) {
          chords.push_back(chord);
        }
        return false;
      });
    }
    return chords;
  }

  /// Whether the chord lies just before the end of a recess as wide as itself.
  [[nodiscard]] bool ends_blind(const Chord& chord) const {
    const Point across = (chord.to - chord.from) * (1 / chord.width);
    for (const double sign : {1.0, -1.0}) {
      const Point along = Point{-across.y, across.x} * sign;
      const double end = free_run(chord.middle(), along, chord.width / 2 + 2 * piece_length);
      if (end > chord.width / 2 + 2 * piece_length) continue;
      const Point probe = chord.middle() + along * (end - chord.width / 4);
      if (free_run(probe, across) + free_run(probe, across * -1) < 1.2 * chord.width) return true;
    }
    return false;
  }

  /// Whether a wall stands less than a cell ahead of the chord, or behind it.
  [[nodiscard]] bool faces_wall(const Chord& chord) const {
    const Point across = (chord.to - chord.from) * (1 / chord.width);
    return std::min(free_run(chord.middle(), {-across.y, across.x}, 1),
                    free_run(chord.middle(), {across.y, -across.x}, 1)) < 1;
  }

  /// Whether further corners stand round the chord's disc, as at a crossing of two corridors.
  [[nodiscard]] bool spans_crossing(const Chord& chord) const {
    const Point radius = (chord.to - chord.from) * 0.5;
    return within(chord.middle() + Point{-radius.y, radius.x}, 0.35 * chord.width) ||
           within(chord.middle() + Point{radius.y, -radius.x}, 0.35 * chord.width);
  }

 private:
  void add_ring(const FloorPlan& grid, const Ring& ring) {
    const std::size_t first = pieces_.size();
    for (std::size_t index = 0; index < ring.size(); ++index) {
      const Point start = to_lattice(grid, ring[index]);
      const Point edge = to_lattice(grid, ring[(index + 1) % ring.size()]) - start;
      if (length(edge) < 1e-6) continue;
      const int count = static_cast<int>(std::ceil(length(edge) / piece_length));
      for (int step = 0; step < count; ++step) {
        const Point from = start + edge * (1.0 * step / count);
        buckets_.add(from, pieces_.size());
        pieces_.push_back({from, start + edge * ((step + 1.0) / count), unit_vector(edge)});
      }
    }
    for (std::size_t index = first; index < pieces_.size(); ++index) {
      pieces_[index].heading_before =
          pieces_[(index == first ? pieces_.size() : index) - 1].heading;
    }
  }

  [[nodiscard]] bool within(Point point, double reach) const {
    return buckets_.any_near(point, reach + piece_length, [&](std::size_t index) {
      const Point gap = pieces_[index].nearest(point) - point;
      return dot(gap, gap) < reach * reach;
    });
  }

  /// Beyond `reach`, it may be too long.
  [[nodiscard]] double free_run(Point start, Point direction, double reach = widest) const {
    double run = std::numeric_limits<double>::infinity();
    buckets_.any_near(start, reach + piece_length, [&](std::size_t index) {
      const Piece& piece = pieces_[index];
      const double before = cross(direction, piece.from - start);
      const double after = cross(direction, piece.to - start);
      if (before <= 0 && after > 0) {
        const Point hit = piece.from + (piece.to - piece.from) * (before / (before - after));
        if (dot(hit - start, direction) > 0) run = std::min(run, dot(hit - start, direction));
      }
      return false;
    });
    return run;
  }

  std::vector<Piece> pieces_;
  Buckets buckets_;
};

}  // namespace throng::plans::wall_chords
