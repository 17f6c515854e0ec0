#include "plans/stair_shapes.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "base/input_error.h"
#include "plans/geometry.h"
#include "plans/readers.h"

namespace throng::plans {
namespace {

constexpr double well_wall = 0.2;  // round a stairwell
constexpr double well_hole = 0.1;  // between its flights
constexpr double most_risers_in_flight = 18;
constexpr double longest_going = 0.65;  // a longer tread is a landing
constexpr double steepest_slope = 2;

class StairDrafter {
 public:
  StairDrafter(const BuildingSpec& building, const std::vector<Shape>& floors, int stair,
               DrawnStairs& drawn)
      : building_(building),
        floors_(floors),
        index_(stair),
        spec_(building.stairs[stair]),
        plan_(building.storeys[0].floor),
        key_(place_key(spec_)),
        width_(spec_.width.value_or(0) * unit_of(plan_)),
        drawn_(drawn) {}

  void draw() {
    if (!spec_.door.empty()) return lay_out();
    const std::vector<Tread> treads = spec_.treads.empty()
                                          ? treads_along(in_metres(spec_.flights), width_, key_)
                                          : given_treads();
    for (std::size_t step = 1; step < spec_.storeys.size(); ++step) {
      DrawnAscent& ascent = add_ascent(step, treads);
      if (spec_.treads.empty()) continue;
      const auto steps = std::ranges::count(treads, true, &Tread::slopes);
      ascent.pitch = ascent.slope * static_cast<double>(steps) / (1.0 + std::ssize(treads));
    }
  }

 private:
  [[nodiscard]] std::vector<Point> in_metres(
      const std::vector<std::array<double, 2>>& points) const {
    std::vector<Point> converted;
    for (const auto& [x, y] : points) converted.push_back(Point{x, y} * unit_of(plan_));
    return converted;
  }
  [[nodiscard]] double elevation(std::size_t step) const {
    return elevation_of(building_, spec_.storeys[step]);
  }

  DrawnAscent& add_ascent(std::size_t step, std::vector<Tread> treads) {
    DrawnAscent& ascent = drawn_.ascents.emplace_back(DrawnAscent{
        {index_, spec_.storeys[step - 1], spec_.storeys[step], width_}, std::move(treads)});
    const auto run_of = [](const Tread& one) { return one.slopes ? length(one.to - one.from) : 0; };
    for (const Tread& tread : ascent.treads) ascent.run += run_of(tread);
    double height = elevation(step - 1);
    ascent.pitch = ascent.slope = (elevation(step) - height) / ascent.run;
    if (!(ascent.slope <= steepest_slope)) {
      throw InputError(
          key_,
          fmt::format("from {} to {} it rises {:.3g} m on a run of {:.3g} m, which is "
                      "a ladder",
                      building_.storeys[ascent.lower].name, building_.storeys[ascent.upper].name,
                      elevation(step) - height, ascent.run),
          "Check its steps, and the elevations of its storeys.");
    }
    for (Tread& tread : ascent.treads) {
      tread.low = height;
      tread.high = height += ascent.slope * run_of(tread);
    }
    return ascent;
  }

  /// Also measures the width, unless it is given.
  std::vector<Tread> given_treads() {
    std::vector<Tread> treads;
    std::vector<double> widths;
    for (const Area& area : spec_.treads) {
      Tread tread{united(shape_of(area, unit_of(plan_), key_))};
      if (!treads.empty()) {
        const Riser riser = riser_between(treads.back().shape, tread.shape);
        tread.from = treads.back().to = riser.middle;
        widths.push_back(riser.width);
        if (riser.width < 0.1 ||
            (treads.size() > 1 && length(riser.middle - treads.back().from) < 0.01)) {
          throw InputError(key_,
                           fmt::format("tread {}, at {}, does not lead on from the one before it",
                                       treads.size() + 1, point_text(plan_, tread.shape[0][0][0])),
                           fmt::format("List them from the foot to the head, at most {} m apart.",
                                       widest_tread_gap));
        }
      }
      treads.push_back(std::move(tread));
    }
    // The ends have one riser each, so they continue their neighbours.
    const auto going = [&](std::size_t index) {
      const Tread& inner = treads[index];
      return inner.heading() * std::min(length(inner.to - inner.from), longest_going / 2);
    };
    treads.front().from = treads.front().to - going(1);
    treads.back().to = treads.back().from + going(treads.size() - 2);
    for (Tread& tread : treads) tread.slopes = length(tread.to - tread.from) <= longest_going;
    std::sort(widths.begin(), widths.end());
    if (!spec_.width) width_ = widths[(widths.size() - 1) / 2];
    return treads;
  }

  /// How far behind the door a storey's floor begins, if it does so all along it.
  [[nodiscard]] std::optional<double> depth_of_floor(int storey, const Axes& door, double width,
                                                     std::initializer_list<double> depths) const {
    for (const double depth : depths) {
      const auto is_floor = [&](double share) {
        return distance_to(floors_[storey], door.at(share * width, -depth)) == 0;
      };
      if (is_floor(-0.45) && is_floor(0) && is_floor(0.45)) return depth;
    }
    return std::nullopt;
  }

  /// The stairwell lies to the left of these axes: on the side that has no floor, if there is one.
  [[nodiscard]] Axes axes_of_door(Point first, Point second) const {
    const Axes forward{(first + second) * 0.5, unit_vector(second - first)};
    const Axes backward{forward.origin, forward.along * -1};
    for (const int storey : spec_.storeys) {
      const auto has_floor = [&](const Axes& axes) {
        return depth_of_floor(storey, axes, length(second - first), {2 * widest_threshold})
            .has_value();
      };
      if (has_floor(forward) != has_floor(backward)) return has_floor(forward) ? forward : backward;
    }
    return forward;
  }

  /// A dog-leg stair: the door, a landing, and pairs of flights that lead away from it and back.
  void lay_out() {
    const std::vector<Point> ends = in_metres(spec_.door);
    const double door = length(ends[1] - ends[0]);
    const Axes axes = axes_of_door(ends[0], ends[1]);
    const double lane = (width_ + well_hole) / 2;
    const double half = std::max(lane + width_ / 2, door / 2);
    const double front = well_wall + std::max(width_, door);
    double back = front;
    for (std::size_t step = 1; step < spec_.storeys.size(); ++step) {
      const double rise = elevation(step) - elevation(step - 1);
      const double risers =
          std::clamp(std::round(rise / (spec_.riser * unit_of(plan_))), 2.0, 10 * longest_run);
      const auto pairs = static_cast<int>(std::ceil(risers / (2 * most_risers_in_flight)));
      const double turn = front + risers / (2 * pairs) * spec_.going * unit_of(plan_);
      std::vector<Point> flights;
      for (int pair = 0; pair < pairs; ++pair) {
        flights.insert(flights.end(), {axes.at(lane, front), axes.at(lane, turn),
                                       axes.at(-lane, turn), axes.at(-lane, front)});
      }
      add_ascent(step, treads_along(flights, width_, key_));
      back = std::max(back, turn + width_);
    }
    for (const int storey : spec_.storeys) {
      const auto depth = depth_of_floor(storey, axes, door, {0.01, 0.1, 0.2, widest_threshold});
      if (!depth) refuse_door(storey, ends);
      Lobby lobby{index_, storey, axes.box(-half, well_wall, half, front),
                  axes.box(-half - well_wall, 0, half + well_wall, back + well_wall)};
      lobby.shape.push_back(axes.box(-door / 2, -*depth, door / 2, 2 * well_wall)[0]);
      if (spec_.discharges_outside && storey == spec_.storeys.front()) {
        const double middle = (well_wall + front) / 2;
        const double outside = half + well_wall + 1.25 * plan_.cell_size;
        const auto passage = [&](double from) {
          return axes.box(from, middle - door / 2, outside, middle + door / 2);
        };
        lobby.exit = passage(half + well_wall);
        lobby.shape.push_back(passage(0)[0]);
        lobby.well = united({lobby.well[0], grown(lobby.exit, 0.05)[0]});
      }
      lobby.shape = simplified(united(lobby.shape), 1e-6);
      drawn_.lobbies.push_back(std::move(lobby));
    }
  }

  [[noreturn]] void refuse_door(int storey, const std::vector<Point>& ends) const {
    const Box box = bounds(floors_[storey]);
    throw InputError(
        key_,
        fmt::format("the door from {} to {} misses the floor of the storey {}",
                    point_text(plan_, ends[0]), point_text(plan_, ends[1]),
                    building_.storeys[storey].name),
        fmt::format("Put all of it on the edge of that floor, which spans {} to {}, or leave the "
                    "storey out of stairs.{}.storeys.",
                    point_text(plan_, box.low), point_text(plan_, box.high), spec_.name));
  }

  const BuildingSpec& building_;
  const std::vector<Shape>& floors_;
  int index_;
  const StairSpec& spec_;
  const PlanSpec& plan_;
  std::string key_;
  double width_;
  DrawnStairs& drawn_;
};

}  // namespace

DrawnStairs draw_stairs(const BuildingSpec& building, const std::vector<Shape>& floors) {
  DrawnStairs drawn;
  for (int stair = 0; stair < std::ssize(building.stairs); ++stair) {
    StairDrafter(building, floors, stair, drawn).draw();
  }
  return drawn;
}

double elevation_of(const BuildingSpec& building, int storey) {
  return building.storeys[storey].elevation * unit_of(building.storeys[storey].floor);
}

std::string place_key(const StairSpec& stair) {
  return "stairs." + stair.name +
         (!stair.door.empty()    ? ".door"
          : stair.treads.empty() ? ".flights"
                                 : ".treads");
}

std::string point_text(const PlanSpec& spec, Point metres) {
  const auto tidy = [&](double one) { return std::round(one / unit_of(spec) * 1e3) / 1e3 + 0.0; };
  return fmt::format("({:.12g}, {:.12g})", tidy(metres.x), tidy(metres.y));
}

}  // namespace throng::plans
