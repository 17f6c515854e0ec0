#include "plans/panels.h"

#include <algorithm>
#include <cmath>
#include <limits>
#include <utility>

#include "plans/geometry.h"
#include "plans/raster.h"
#include "plans/readers.h"

namespace throng::plans {
namespace {

/// Cuts each surface into cells, and says what each cell stands for.
class PanelDrafter {
 public:
  PanelDrafter(const BuildingSpec& building, const std::vector<Plan>& storeys,
               const std::vector<Shape>& floors, const DrawnStairs& stairs)
      : building_(building),
        storeys_(storeys),
        stairs_(stairs),
        lattice_(*storeys[0].grid),
        surfaces_(draw_surfaces(building, floors, stairs)) {}

  [[nodiscard]] std::vector<DrawnPanel> draw() const {
    std::vector<DrawnPanel> panels;
    for (const Surface& surface : surfaces_.of_panels) {
      panels.push_back(surface.stair == Building::none ? storey_panel(surface)
                                                       : stair_panel(surface));
    }
    return panels;
  }

 private:
  [[nodiscard]] DrawnPanel storey_panel(const Surface& surface) const {
    const Plan& plain = storeys_[surface.storey];
    Sketch sketch{.notes = plain.notes, .drawing = {.pixel = plain.drawing->pixel}};
    const FloorPlan& old = *plain.grid;
    const Point corner{old.origin_x, old.origin_y};
    paint_surface(surface,
                  {corner, corner + Point{1.0 * old.width, 1.0 * old.height} * old.cell_size},
                  sketch);
    DrawnPanel panel{{.storey = surface.storey}};
    panel.mouths = surface.mouths;
    panel.labels = labels_of(surface, sketch.grid);
    carry_over(surface.storey, panel.labels, sketch);
    return finished(std::move(panel), std::move(sketch));
  }

  [[nodiscard]] DrawnPanel stair_panel(const Surface& surface) const {
    Sketch sketch;
    paint_surface(surface, bounds(surface.shape), sketch);
    DrawnPanel panel{{.storey = surface.storey, .stair = surface.stair}};
    panel.labels = labels_of(surface, sketch.grid);
    return finished(std::move(panel), std::move(sketch));
  }

  /// On the building's lattice, over the surface and `box`, with a ring of wall.
  void paint_surface(const Surface& surface, Box box, Sketch& sketch) const {
    sketch.drawing.floor = simplified(surface.shape, 1e-4);
    const Box own = surface.shape.empty() ? box : bounds(surface.shape);
    const Point origin{lattice_.origin_x, lattice_.origin_y};
    const auto cells = [&](double metres) { return centres_before(metres, lattice_.cell_size); };
    const Point low{cells(std::min(box.low.x, own.low.x - lattice_.cell_size) - origin.x),
                    cells(std::min(box.low.y, own.low.y - lattice_.cell_size) - origin.y)};
    const Point high{cells(std::max(box.high.x, own.high.x + lattice_.cell_size) - origin.x),
                     cells(std::max(box.high.y, own.high.y + lattice_.cell_size) - origin.y)};
    require_grid_size(high.x - low.x, high.y - low.y, "storeys");
    sketch.grid =
        cover({{}, (high - low) * lattice_.cell_size}, lattice_.cell_size, {}, {0, 0}, "storeys");
    sketch.grid.origin_x = origin.x + low.x * lattice_.cell_size;
    sketch.grid.origin_y = origin.y + low.y * lattice_.cell_size;
    paint(sketch.grid, sketch.drawing.floor, CellKind::floor);
  }

  [[nodiscard]] Label label_on_storey(int storey) const {
    return {{.height = static_cast<float>(elevation_of(building_, storey)),
             .panel = storey,
             .storey = static_cast<std::int16_t>(storey)}};
  }

  /// Where treads overlap, the upper one is walked on.
  [[nodiscard]] Label label_on_stair(const Patch& patch, Point point) const {
    const DrawnAscent& ascent = stairs_.ascents[patch.ascent];
    int nearest = patch.first;
    double least = std::numeric_limits<double>::infinity();
    for (int index = patch.last; index >= patch.first && least > 0; --index) {
      const double distance = distance_to(ascent.treads[index].shape, point);
      if (distance < least) nearest = index;
      least = std::min(least, distance);
    }
    const Tread& tread = ascent.treads[nearest];
    return {{.height = static_cast<float>(tread.height_at(point)),
             .panel = surfaces_.panel_of_tread[patch.ascent][nearest],
             .flight = tread.slopes ? patch.ascent : Building::none,
             .storey = static_cast<std::int16_t>(ascent.upper),
             .stair = static_cast<std::int16_t>(ascent.stair)},
            patch.ascent,
            nearest};
  }

  /// Two panels must agree on a cell that both show. So treads come before floor, and of two
  /// treads the upper. A patch without a shape takes all that is left.
  [[nodiscard]] std::vector<Label> labels_of(const Surface& surface, const FloorPlan& grid) const {
    constexpr Point off_edges{1.236e-7, 1e-7};
    std::vector<Label> labels(grid.size());
    for (const Patch& patch : surface.patches) {
      const bool rest = patch.ascent == Building::none && patch.shape.empty();
      for (const CellIndex cell : rest ? floor_cells(grid) : covered_cells(grid, patch.shape)) {
        Label& label = labels[cell];
        if (patch.ascent == Building::none) {
          if (label.panel == Building::none) label = label_on_storey(patch.first);
          continue;
        }
        const Point point = centre_of(grid, cell) + off_edges;
        Patch both{patch.ascent, patch.first, patch.last};
        if (label.ascent == patch.ascent) {
          both = {patch.ascent, std::min(patch.first, label.tread),
                  std::max(patch.last, label.tread)};
        }
        label = label_on_stair(both, point);
      }
    }
    return labels;
  }

  /// Brings the exits and areas of a storey onto its panel, and marks the lobbies.
  void carry_over(int storey, std::vector<Label>& labels, Sketch& sketch) const {
    const Plan& plain = storeys_[storey];
    FloorPlan& grid = sketch.grid;
    const auto moved = [&](CellIndex cell) {
      const Point at = to_lattice(grid, centre_of(*plain.grid, cell));
      return grid.cell(static_cast<int>(std::lround(at.x)), static_cast<int>(std::lround(at.y)));
    };
    const auto on_floor = [&](const Cells& cells) {
      Cells kept;
      for (const CellIndex cell : cells) {
        const Label& label = labels[moved(cell)];
        if (label.panel == storey && label.stair == Building::none) kept.push_back(moved(cell));
      }
      return kept;
    };
    for (const Lobby& lobby : stairs_.lobbies) {
      if (lobby.storey != storey) continue;
      for (const CellIndex cell : covered_cells(grid, intersection(lobby.shape, lobby.well))) {
        if (labels[cell].panel == storey)
          labels[cell].stair = static_cast<std::int16_t>(lobby.stair);
      }
    }
    for (std::size_t index = 0; index < plain.grid->exits.size(); ++index) {
      const PlanExit& exit = plain.grid->exits[index];
      // A door in the wall of a room lies outside its floor.
      for (const CellIndex cell : plain.drawing->exits[index].door_width ? exit.cells : Cells{}) {
        if (labels[moved(cell)].panel != Building::none) continue;
        labels[moved(cell)] = label_on_storey(storey);
        grid.kinds[moved(cell)] = CellKind::floor;
        for (int way = 0; way < 4; ++way) {
          if ((plain.grid->passable[cell] >> way & 1U) == 0) continue;
          const CellIndex before = way % 2 == 0 ? cell : plain.grid->neighbour(cell, way);
          grid.passable[moved(before)] &= way < 2 ? ~1U : ~4U;
        }
      }
      sketch.add_exit(exit.name, on_floor(exit.cells), plain.drawing->exits[index]);
    }
    for (const Lobby& lobby : stairs_.lobbies) {
      if (lobby.storey != storey || lobby.exit.empty()) continue;
      sketch.add_exit(building_.stairs[lobby.stair].name, covered_cells(grid, lobby.exit),
                      {lobby.exit});
    }
    for (const NamedCells& area : plain.areas)
      sketch.areas.push_back({area.name, on_floor(area.cells)});
  }

  [[nodiscard]] DrawnPanel finished(DrawnPanel panel, Sketch sketch) const {
    PlanSpec spec = building_.storeys[panel.storey].floor;
    spec.obstacles.clear();
    spec.exits.clear();
    panel.plan = finish_plan(spec, std::move(sketch));
    const FloorPlan& grid = *panel.plan.grid;
    panel.columns = grid.width;
    panel.rows = grid.height;
    panel.x = grid.origin_x;
    panel.y = grid.origin_y;
    for (CellIndex cell = 0; cell < grid.size(); ++cell) {
      if (grid.kinds[cell] == CellKind::wall) panel.labels[cell] = {};
    }
    return panel;
  }

  const BuildingSpec& building_;
  const std::vector<Plan>& storeys_;
  const DrawnStairs& stairs_;
  const FloorPlan& lattice_;
  Surfaces surfaces_;
};

}  // namespace

std::vector<DrawnPanel> draw_panels(const BuildingSpec& building, const std::vector<Plan>& storeys,
                                    const std::vector<Shape>& floors, const DrawnStairs& stairs) {
  return PanelDrafter(building, storeys, floors, stairs).draw();
}

}  // namespace throng::plans
