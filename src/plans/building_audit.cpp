#include <algorithm>

#include "plans/building_plan.h"
#include "plans/drawing.h"
#include "plans/panels.h"
#include "plans/raster.h"
#include "space/make_floor_plan.h"

namespace throng {
namespace {

bool look_alike(const Plan& one, const Plan& other) {
  return one.grid->kinds == other.grid->kinds && one.grid->passable == other.grid->passable &&
         one.drawing->floor == other.drawing->floor &&
         std::ranges::equal(one.grid->exits, other.grid->exits, {}, &PlanExit::name,
                            &PlanExit::name);
}

}  // namespace

Plan plans::audited_storey(const DrawnPanel& panel, const FloorPlan& packed) {
  Plan plan = panel.plan;
  auto grid = std::make_shared<FloorPlan>(*plan.grid);
  auto drawing = std::make_shared<Drawing>(*plan.drawing);
  auto measured = std::make_shared<TrueFloor>(grid->true_floor ? *grid->true_floor : TrueFloor{});
  if (grid->true_floor) grid->true_floor = measured;
  for (CellIndex cell = 0; cell < grid->size(); ++cell) {
    const CellIndex at = packed.cell(panel.column + grid->x_of(cell), panel.row + grid->y_of(cell));
    if (panel.labels[cell].panel != panel.storey || packed.kinds[at] != CellKind::wall) continue;
    grid->kinds[cell] = CellKind::wall;
    grid->passable[cell] = 0;
    if (grid->true_floor) measured->area[cell] = 0;
    drawing->fills_sealed = true;
  }
  for (const auto& [name, shape, width] : panel.mouths) {
    Cells cells = covered_cells(*grid, shape);
    std::erase_if(cells, [&](CellIndex cell) { return grid->kinds[cell] != CellKind::floor; });
    if (cells.empty()) continue;
    for (const CellIndex cell : cells) grid->kinds[cell] = CellKind::exit;
    grid->exits.push_back({"stair " + name, cells, opening_width(frontage(*grid, cells))});
    drawing->exits.push_back({shape});
    measured->exit_widths.push_back(width);
  }
  plan.grid = std::move(grid);
  plan.drawing = std::move(drawing);
  return plan;
}

std::vector<StoreyAudit> audit_storeys(const Plan& plan, double most_work) {
  if (plan.storeys.empty()) return {{"", 1, &plan, audit_plan(plan, most_work)}};
  const std::vector<Building::Storey>& names = plan.grid->building->storeys;
  std::vector<StoreyAudit> audits;
  for (std::size_t first = 0, end = 0; first < names.size(); first = end) {
    const Plan& storey = plan.storeys[first];
    for (++end; end < names.size() && look_alike(storey, plan.storeys[end]);) ++end;
    audits.push_back({names[first].name + (end > first + 1 ? " to " + names[end - 1].name : ""),
                      static_cast<int>(end - first), &storey, audit_plan(storey, most_work)});
    // A stair has a capacity of its own, whatever the grid makes of its mouth.
    std::erase_if(audits.back().audit.exits, [&](const ExitWidth& exit) {
      return std::ranges::count(plan.grid->exits, exit.name, &PlanExit::name) == 0;
    });
  }
  return audits;
}

}  // namespace throng
