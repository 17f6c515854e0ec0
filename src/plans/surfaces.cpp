#include "plans/surfaces.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <limits>
#include <utility>

#include "base/input_error.h"
#include "plans/geometry.h"

namespace throng::plans {
namespace {

constexpr double headroom = 2;
constexpr double railing = 0.005;  // the wall between two surfaces that only touch in plan
constexpr double joint = 0.03;     // half of the widest gap between treads that is closed
/// The cosine of the most that a stair turns within a panel, about 100 degrees.
constexpr double most_turn = -0.2;

Shape joined(Shape first, const Shape& second) {
  first.insert(first.end(), second.begin(), second.end());
  return united(first);
}

/// Without the gaps that are narrower than twice `radius`.
Shape closed(const Shape& shape, double radius) {
  return simplified(grown(grown(united(shape), radius), -radius), 1e-4);
}

/// The patch joins what is there only at `hinge`. Elsewhere a railing parts them.
void annex(Surface& surface, Patch patch, const Shape& hinge) {
  patch.shape = difference(patch.shape, grown(difference(surface.shape, hinge), railing));
  surface.shape = joined(surface.shape, patch.shape);
  surface.patches.push_back(std::move(patch));
}

class SurfaceDrafter {
 public:
  SurfaceDrafter(const BuildingSpec& building, const std::vector<Shape>& floors,
                 const DrawnStairs& stairs)
      : building_(building),
        stairs_(stairs),
        reach_((seam_depth + 1) * building.storeys[0].floor.cell_size),
        solids_(floors) {}

  Surfaces draw() && {
    cut_ascents();
    std::vector<Surface> surfaces;
    for (int storey = 0; storey < std::ssize(solids_); ++storey) {
      surfaces.push_back(storey_surface(storey));
    }
    for (const Patch& part : parts_) surfaces.push_back(stair_surface(part));
    return {std::move(surfaces), std::move(panel_of_tread_)};
  }

 private:
  [[nodiscard]] const std::vector<Tread>& treads(int ascent) const {
    return stairs_.ascents[ascent].treads;
  }

  /// From the tread `start`, in steps of `way`, for `most` metres or until the stair has turned.
  [[nodiscard]] Patch run_from(int ascent, int start, int way, double most) const {
    const std::vector<Tread>& all = treads(ascent);
    Shape shape = all[start].shape;
    int end = start;
    for (double gone = 0; gone < most && end + way >= 0 && end + way < std::ssize(all);) {
      const Tread& next = all[end + way];
      if (dot(next.heading(), all[start].heading()) < most_turn) break;
      gone += length(next.to - next.from);
      shape.insert(shape.end(), next.shape.begin(), next.shape.end());
      end += way;
      // Beyond a landing, the next flight may run beside this one.
      if (!next.slopes && std::abs(dot(next.heading(), all[start].heading())) < 0.99) break;
    }
    return {ascent, std::min(start, end), std::max(start, end), closed(shape, joint)};
  }

  void cut_ascents() {
    for (int ascent = 0; ascent < std::ssize(stairs_.ascents); ++ascent) {
      std::vector<int>& owners = panel_of_tread_.emplace_back();
      while (owners.size() < treads(ascent).size()) {
        const auto panel = static_cast<int>(solids_.size() + parts_.size());
        parts_.push_back(run_from(ascent, static_cast<int>(owners.size()), 1,
                                  std::numeric_limits<double>::infinity()));
        owners.resize(parts_.back().last + 1, panel);
      }
    }
  }

  /// Calls `visit(ascent, tread, way)` for each end of an ascent that lies on the storey.
  template <class Visit>
  void for_each_end(int storey, Visit visit) const {
    for (int index = 0; index < std::ssize(stairs_.ascents); ++index) {
      const DrawnAscent& ascent = stairs_.ascents[index];
      if (ascent.lower == storey) visit(index, 0, 1);
      if (ascent.upper == storey) visit(index, static_cast<int>(ascent.treads.size()) - 1, -1);
    }
  }

  /// What the stairs take of a storey: wells, and whatever lacks headroom.
  [[nodiscard]] Shape taken_from(int storey) const {
    Shape taken;
    for (const DrawnAscent& ascent : stairs_.ascents) {
      if (storey < ascent.lower || storey > ascent.upper) continue;
      if (!building_.stairs[ascent.stair].door.empty()) continue;
      for (const Tread& tread : ascent.treads) {
        if (std::abs(tread.low - elevation_of(building_, storey)) > headroom) continue;
        taken.insert(taken.end(), tread.shape.begin(), tread.shape.end());
      }
    }
    if (!taken.empty()) taken = grown(closed(taken, joint), 2 * railing);
    for (const Lobby& lobby : stairs_.lobbies) {
      if (lobby.storey == storey) taken = joined(taken, lobby.well);
    }
    return taken;
  }

  /// The last tread at one end of an ascent, with whatever bridges the gap to the floor.
  [[nodiscard]] Shape threshold(int storey, int ascent, int end, int way) const {
    const Tread& tread = treads(ascent)[end];
    const Point edge = way > 0 ? tread.from : tread.to;
    const Shape near = intersection(solids_[storey], grown(tread.shape, 2 * widest_threshold));
    double gap = distance_to(near, edge);
    // One whose end faces a wall is entered from the side.
    for (const Point corner : gap > widest_threshold ? tread.shape[0][0] : Ring{}) {
      gap = std::min(gap, distance_to(near, corner));
    }
    if (gap > widest_threshold) {
      const StairSpec& stair = building_.stairs[stairs_.ascents[ascent].stair];
      throw InputError(
          place_key(stair),
          fmt::format("its {} at {} misses the floor of the storey {}", way > 0 ? "foot" : "head",
                      point_text(building_.storeys[storey].floor, edge),
                      building_.storeys[storey].name),
          fmt::format("List it from the foot to the head, and let it end within {} m "
                      "of each floor.",
                      widest_threshold));
    }
    const double radius = gap / 2 + joint;
    return intersection(closed(joined(near, tread.shape), radius), grown(tread.shape, 2 * radius));
  }

  Surface storey_surface(int storey) {
    Shape& solid = solids_[storey];
    solid = difference(solid, taken_from(storey));
    for (const Lobby& lobby : stairs_.lobbies) {
      if (lobby.storey == storey) solid = joined(solid, lobby.shape);
    }
    std::vector<Shape> thresholds;
    for_each_end(storey, [&](int ascent, int end, int way) {
      thresholds.push_back(threshold(storey, ascent, end, way));
    });
    for (const Shape& one : thresholds) solid = joined(solid, one);

    Surface surface{.storey = storey, .shape = solid};
    for_each_end(storey, [&](int ascent, int end, int way) {
      const DrawnAscent& drawn = stairs_.ascents[ascent];
      // The stair that arrives from below may lie in the same well, so each takes under half of it.
      annex(surface, run_from(ascent, end, way, std::min(reach_, drawn.run / 3)),
            grown(thresholds[surface.mouths.size()], 2 * joint));
      surface.mouths.push_back({fmt::format("{} {}", building_.stairs[drawn.stair].name,
                                            way > 0 ? "going up" : "going down"),
                                surface.patches.back().shape, drawn.width});
    });
    surface.patches.push_back({.first = storey});
    return surface;
  }

  [[nodiscard]] Surface stair_surface(const Patch& own) const {
    const DrawnAscent& ascent = stairs_.ascents[own.ascent];
    Surface surface{
        .storey = ascent.upper, .stair = ascent.stair, .shape = own.shape, .patches = {own}};
    std::vector<std::pair<int, int>> open_ends;
    for (const int way : {-1, 1}) {
      const int hinge = way < 0 ? own.first : own.last;
      const int end = way < 0 ? 0 : static_cast<int>(ascent.treads.size()) - 1;
      Patch beyond = run_from(own.ascent, hinge, way, reach_);
      if ((way < 0 ? beyond.first : beyond.last) == end) {
        open_ends.emplace_back(end, way < 0 ? ascent.lower : ascent.upper);
      }
      if (hinge != end)
        annex(surface, std::move(beyond), grown(ascent.treads[hinge].shape, 2 * joint));
    }
    for (const auto& [end, storey] : open_ends) {
      const Shape& tread = ascent.treads[end].shape;
      annex(surface,
            {.first = storey, .shape = intersection(solids_[storey], grown(tread, reach_))},
            grown(tread, 2 * joint));
    }
    return surface;
  }

  const BuildingSpec& building_;
  const DrawnStairs& stairs_;
  double reach_;
  std::vector<Shape> solids_;  ///< each storey's floor, with its lobbies and thresholds
  std::vector<Patch> parts_;   ///< what each panel of a stair owns
  std::vector<std::vector<int>> panel_of_tread_;  ///< for each ascent
};

}  // namespace

Surfaces draw_surfaces(const BuildingSpec& building, const std::vector<Shape>& floors,
                       const DrawnStairs& stairs) {
  return SurfaceDrafter(building, floors, stairs).draw();
}

}  // namespace throng::plans
