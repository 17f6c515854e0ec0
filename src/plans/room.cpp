#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "base/input_error.h"
#include "plans/raster.h"
#include "plans/readers.h"

namespace throng::plans {

Sketch draw_room(const PlanSpec& spec, std::array<double, 2> size) {
  if (!(size[0] > 0 && size[1] > 0)) {
    throw InputError("plan.room", fmt::format("a room cannot be {} x {}", size[0], size[1]),
                     "Give a width and a height above 0.");
  }
  const Box box{{}, Point{size[0], size[1]} * unit_of(spec)};
  const int side_wall = spec.periodic ? 0 : 1;
  Sketch sketch;
  sketch.grid = cover(box, spec.cell_size, offset_of(spec), {side_wall, 1}, "plan.room");
  FloorPlan& grid = sketch.grid;
  for (int y = 1; y + 1 < grid.height; ++y) {
    std::fill_n(&grid.kinds[grid.cell(side_wall, y)], grid.width - 2 * side_wall, CellKind::floor);
  }
  sketch.drawing.floor = rectangle(box);
  return sketch;
}

namespace {

/// Where a door lies along its wall, in cells from the first floor cell and in metres.
struct DoorPlace {
  int first = 0;
  int cells = 0;
  double from = 0;
  double to = 0;
};

/// The number of cells follows from the width alone, so that moving a door never changes it.
DoorPlace place_door(const PlanSpec& spec, const ExitSpec& exit, double wall_length, int wall_cells,
                     double first_edge) {
  const std::string key = "exits." + exit.name;
  const double unit = unit_of(spec);
  const double width = exit.width * unit;
  const double cells = centres_before(width, spec.cell_size);
  if (!(cells >= 1)) {
    throw InputError(
        key + ".width", fmt::format("a door {} wide gets no cell", exit.width),
        fmt::format("Make it wider than half a cell, {:.6g}.", spec.cell_size / unit / 2));
  }
  if (exit.width > wall_length + 1e-9) {
    throw InputError(
        key + ".width",
        fmt::format("a door {} wide does not fit a wall {} long", exit.width, wall_length),
        "Make the door narrower or the room larger.");
  }
  DoorPlace place;
  place.cells = std::min(static_cast<int>(cells), wall_cells);
  place.first = (wall_cells - place.cells) / 2;
  place.from = (wall_length * unit - width) / 2;
  if (exit.at) {
    if (!(*exit.at >= 0 && *exit.at + exit.width <= wall_length + 1e-9)) {
      throw InputError(
          key + ".at",
          fmt::format("a door from {} to {:.10g} does not fit a wall {} long", *exit.at,
                      *exit.at + exit.width, wall_length),
          fmt::format("Give its west or south edge, from 0 to {:.10g}.", wall_length - exit.width));
    }
    place.from = *exit.at * unit;
    place.first =
        std::clamp(static_cast<int>(centres_before(place.from - first_edge, spec.cell_size)), 0,
                   wall_cells - place.cells);
  }
  place.to = place.from + width;
  return place;
}

}  // namespace

Cells cut_door(const FloorPlan& grid, const PlanSpec& spec, const ExitSpec& exit,
               DrawnExit& drawn) {
  const std::string key = "exits." + exit.name + ".wall";
  if (!spec.room) {
    throw InputError(key, "only a `room` has walls with names", "Give the exit an `area` instead.");
  }
  const bool in_row = exit.wall == Wall::north || exit.wall == Wall::south;
  if (!in_row && spec.periodic) {
    throw InputError(key, "a periodic room has no east or west wall",
                     "Put the door in the north or south wall.");
  }
  const std::array<double, 2> room = *spec.room;
  const int margin = in_row && spec.periodic ? 0 : 1;
  const DoorPlace place =
      place_door(spec, exit, room[in_row ? 0 : 1], (in_row ? grid.width : grid.height) - 2 * margin,
                 (in_row ? grid.origin_x : grid.origin_y) + margin * spec.cell_size);

  const bool far_side = exit.wall == Wall::north || exit.wall == Wall::east;
  Cells cells;
  for (int along = margin + place.first; along < margin + place.first + place.cells; ++along) {
    cells.push_back(in_row ? grid.cell(along, far_side ? grid.height - 1 : 0)
                           : grid.cell(far_side ? grid.width - 1 : 0, along));
  }
  const double face = far_side ? room[in_row ? 1 : 0] * unit_of(spec) : -spec.cell_size;
  drawn.shape = rectangle(in_row ? Box{{place.from, face}, {place.to, face + spec.cell_size}}
                                 : Box{{face, place.from}, {face + spec.cell_size, place.to}});
  drawn.door_width = exit.width * unit_of(spec);
  return cells;
}

}  // namespace throng::plans
