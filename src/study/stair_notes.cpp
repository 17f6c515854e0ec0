#include "study/stair_notes.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "setup/storeys.h"
#include "study/study_parts.h"

namespace throng {
namespace {

std::string extent_of_stair(const FloorPlan& grid, int stair) {
  std::array<double, 2> low{1e300, 1e300};
  std::array<double, 2> high{-1e300, -1e300};
  for (const CellIndex cell : cells_of_stair(grid, stair)) {
    const std::array<double, 3> at = position_of(grid, cell);
    for (std::size_t axis = 0; axis < 2; ++axis) {
      low.at(axis) = std::min(low.at(axis), at.at(axis) - grid.cell_size / 2);
      high.at(axis) = std::max(high.at(axis), at.at(axis) + grid.cell_size / 2);
    }
  }
  return fmt::format("between ({:.1f}, {:.1f}) and ({:.1f}, {:.1f}) m", low[0], low[1], high[0],
                     high[1]);
}

}  // namespace

void warn_of_stairs(const ResolvedPoint& point, std::vector<Warning>& warnings) {
  const Scenario& scenario = point.setup.scenario;
  const FloorPlan& grid = *scenario.plan;
  if (scenario.building.ascents.empty()) return;
  const auto warn = [&](const std::string& subject, const std::string& text) {
    if (std::ranges::count(warnings, subject, &Warning::subject) == 0)
      warnings.push_back({subject, text});
  };
  if (!scenario.rules.speed_from_density) {
    warn("stairs",
         "stairs: under this preset a stair's capacity is only an upper bound, and the cells may "
         "carry fewer; the presets egress and egress-sfpe reach it");
  }
  for (std::size_t index = 0; index < grid.building->ascents.size(); ++index) {
    const Building::Ascent& ascent = grid.building->ascents[index];
    const auto values = point.settings.of<Table::stairs>(ascent.stair);
    const auto goes_on = [&](const Building::Ascent& above) { return above.lower == ascent.upper; };
    if (!values["door"].given() && std::ranges::any_of(grid.building->ascents, goes_on)) {
      warn("merging",
           "stairs: where a floor merges with a stair that has its own geometry, the grid decides "
           "who goes first and favours the floor; that changes storey_clear_time, but hardly the "
           "total. Over many storeys, the grid can also draw people to one of two such stairs");
    }
    const std::optional<double> carried = scenario.building.ascents[index].carried;
    if (!carried) continue;
    constexpr double most_density = 3.9;  // per square metre, as measured under egress
    const double most = most_density * ascent.width * *carried * grid.cell_size /
                        scenario.time_step / std::sqrt(1 + ascent.slope * ascent.slope);
    const double flow =
        values["flow"].number() / point.settings.steps_per_unit() / scenario.time_step;
    if (flow <= most) continue;
    warn(values["flow"].key(), fmt::format("{}: at this speed and width, there is room for about "
                                           "{:.2f} people a second, so it is only an upper bound",
                                           values["flow"].key(), most));
  }
}

std::vector<std::string> describe_stairs(const Study& study, std::uint64_t point) {
  const ResolvedPoint resolved(study, point);
  const FloorPlan& grid = *resolved.place->plan.grid;
  if (!grid.building) return {};
  const std::vector<Building::Ascent>& ascents = grid.building->ascents;
  const auto text_of = [&](const Building::Ascent& ascent) {
    const auto capacity = capacity_of({resolved.settings, study.places(), *resolved.place}, ascent);
    const bool lost = resolved.settings.of<Table::stairs>(ascent.stair)["lost"].is_true();
    return fmt::format("{:.2f} m wide, rises {:.2f} m on {:.2f} m of flights{}", ascent.width,
                       ascent.run * ascent.slope, ascent.run,
                       lost       ? "; lost"
                       : capacity ? fmt::format("; at most {:.2f} people a second", *capacity)
                                  : "");
  };
  std::vector<std::string> lines;
  for (std::size_t first = 0, end = 0; first < ascents.size(); first = end) {
    const int stair = ascents[first].stair;
    if (first == 0 || ascents[first - 1].stair != stair) {
      lines.push_back(grid.building->stairs[stair].name + ", " + extent_of_stair(grid, stair));
    }
    const std::string text = text_of(ascents[first]);
    while (end < ascents.size() && ascents[end].stair == stair && text_of(ascents[end]) == text)
      ++end;
    lines.push_back(fmt::format("  {} to {}: {}", grid.building->storeys[ascents[first].lower].name,
                                grid.building->storeys[ascents[end - 1].upper].name, text));
  }
  return lines;
}

}  // namespace throng
