#include "study/grid_auditor.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <utility>

#include "settings/limits.h"
#include "study/openings.h"
#include "values/words.h"

namespace throng {
namespace {

constexpr std::size_t most_drawings = 16;  // of one grid
constexpr std::size_t most_audited_narrows = 200;
constexpr std::size_t most_spans = 6;
constexpr std::size_t most_grid_warnings = 10;

void widen(AuditedSize& size, double drawn) {
  size.least_drawn = std::min(size.least_drawn, drawn);
  size.most_drawn = std::max(size.most_drawn, drawn);
}

void note_width(GridAudit& grid, const std::string& name, double drawn, double modelled) {
  for (AuditedSize& width : grid.widths) {
    if (width.name == name) return widen(width, drawn);
  }
  grid.widths.push_back({name, drawn, drawn, modelled});
}

void note_exits(GridAudit& grid, const Audit& found) {
  for (const ExitWidth& exit : found.exits) {
    note_width(grid, "exit " + exit.name, exit.requested, exit.effective);
  }
}

void note_capacities(GridAudit& grid, const std::vector<Opening>& openings) {
  std::unordered_map<std::string, std::size_t> rows;
  for (const AuditedSize& width : grid.widths) rows.emplace(width.name, rows.size());
  for (const Opening& opening : openings) {
    const auto [row, is_new] = rows.emplace(opening.name, rows.size());
    if (is_new) grid.widths.push_back({opening.name, opening.width, opening.width, opening.width});
    AuditedSize& size = grid.widths[row->second];
    size.least_capacity = std::fmin(size.least_capacity, opening.capacity);
    size.most_capacity = std::fmax(size.most_capacity, opening.capacity);
  }
}

std::vector<std::string> exit_warnings(const GridAudit& grid) {
  std::vector<std::string> warnings;
  for (const AuditedSize& exit : grid.widths) {
    if (!exit.name.starts_with("exit ")) continue;
    if (exit.modelled == 0) {
      warnings.push_back(fmt::format("the {} has no floor in front of it", exit.name));
    } else if (std::isnan(exit.least_capacity) && (is_distorted(exit.least_drawn, exit.modelled) ||
                                                   is_distorted(exit.most_drawn, exit.modelled))) {
      warnings.push_back(fmt::format("the {} is {}; its flow changes by about as much", exit.name,
                                     describe_size(exit)));
    }
  }
  if (warnings.size() > most_grid_warnings) {
    const std::size_t more = warnings.size() - most_grid_warnings;
    warnings.resize(most_grid_warnings);
    warnings.push_back(fmt::format("{} more exits are off by over 10%", more));
  }
  return warnings;
}

std::string points_text(const std::vector<std::pair<std::uint64_t, std::uint64_t>>& spans,
                        std::uint64_t count) {
  std::vector<std::string> parts;
  std::uint64_t more = count;
  for (const auto& [first, last] : spans) {
    parts.push_back(first == last ? std::to_string(first) : fmt::format("{}-{}", first, last));
    more -= last - first + 1;
  }
  return (count == 1 ? "point " : "points ") + join(parts, ", ") +
         (more > 0 ? fmt::format(" and {} more", more) : "");
}

}  // namespace

std::vector<std::string> warnings_of_audits(const std::vector<StoreyAudit>& storeys) {
  GridAudit grid;
  for (const StoreyAudit& storey : storeys) {
    note_exits(grid, storey.audit);
    note_capacities(grid, storey.audit.openings);
  }
  std::vector<std::string> warnings = exit_warnings(grid);
  for (const StoreyAudit& storey : storeys) {
    for (const std::string& finding : audit_warnings(storey.audit)) {
      warnings.push_back(storey.placed(finding));
    }
  }
  return warnings;
}

void GridAuditor::compare_drawing(const Place& place, Grid& grid) {
  GridAudit& audit = grid.audit;
  double drawn_area = 0;
  double grid_area = 0;
  for (const StoreyAudit& storey : audit_storeys(place.plan)) {
    const Audit& found = storey.audit;
    const std::string on = storey.name.empty() ? "" : " on " + storey.name;
    work_ += found.work;
    drawn_area += storey.repeats * found.requested_area;
    grid_area += storey.repeats * found.effective_area;
    note_exits(audit, found);
    for (const Passage& passage : worst_passages(found)) {
      note_width(audit,
                 fmt::format("passage at ({:.2f}, {:.2f}) m{}", passage.at[0], passage.at[1], on),
                 passage.requested, passage.effective);
    }
    for (const std::string& finding : audit_warnings(found)) {
      if (audit.warnings.size() >= most_grid_warnings) break;
      if (std::count(audit.warnings.begin(), audit.warnings.end(), storey.placed(finding)) > 0)
        continue;
      audit.warnings.push_back(storey.placed(finding));
    }
  }
  if (grid.drawings.empty()) audit.area = {"floor", drawn_area, drawn_area, grid_area};
  grid.drawings.push_back(place.drawing_hash);
  widen(audit.area, drawn_area);
}

void GridAuditor::visit(const ResolvedPoint& point, std::uint64_t number) {
  const Place& place = *point.place;
  auto known = by_hash_.find(place.hash);
  if (known == by_hash_.end()) {
    if (grids_.size() == limits::audited_grids || work_ > limits::audit_work) {
      grid_of_point_.push_back(StudySurvey::not_audited);
      return;
    }
    known = by_hash_.emplace(place.hash, static_cast<std::int16_t>(grids_.size())).first;
    grids_.push_back({.audit = {.first_point = number, .cell_size = place.plan.grid->cell_size}});
    compare_drawing(place, grids_.back());
  }
  grid_of_point_.push_back(known->second);
  Grid& grid = grids_[static_cast<std::size_t>(known->second)];
  if (std::count(grid.drawings.begin(), grid.drawings.end(), place.drawing_hash) == 0) {
    if (grid.drawings.size() < most_drawings && work_ <= limits::audit_work) {
      compare_drawing(place, grid);
    } else {
      grid.has_other_drawings = true;
    }
  }
  // Doors that round alike share a place, so their widths come from the settings.
  for (const auto& exit : point.settings.all<Table::exits>()) {
    const Value* width = exit["width"].find();
    if (width == nullptr) continue;
    note_width(grid.audit, "exit " + exit.name(), width->number * place.plan.unit, 0);
  }
  const Scenario& scenario = point.setup.scenario;
  if (const std::uint64_t hash = hash_of_capacities(scenario);
      std::exchange(grid.capacities, hash) != hash) {
    note_capacities(grid.audit, openings_of(scenario, most_audited_narrows));
  }
  ++grid.audit.point_count;
  if (!grid.spans.empty() && grid.spans.back().second + 1 == number) {
    grid.spans.back().second = number;
  } else if (grid.spans.size() < most_spans) {
    grid.spans.emplace_back(number, number);
  }
}

void GridAuditor::finish(StudySurvey& survey) {
  std::uint64_t left_out = grid_of_point_.size() - survey.skipped.size();
  bool has_other_drawings = false;
  for (Grid& grid : grids_) {
    GridAudit& audit = survey.grids.emplace_back(std::move(grid.audit));
    audit.points = points_text(grid.spans, audit.point_count);
    const std::vector<std::string> of_exits = exit_warnings(audit);
    audit.warnings.insert(audit.warnings.begin(), of_exits.begin(), of_exits.end());
    left_out -= audit.point_count;
    has_other_drawings = has_other_drawings || grid.has_other_drawings;
  }
  if (left_out > 0) {
    survey.warnings.push_back(fmt::format(
        "plan: the audit stops after {} distinct grids, which leaves out {} of {} points; to audit "
        "one of them, use throng check --point",
        grids_.size(), left_out, grid_of_point_.size()));
  }
  if (has_other_drawings) {
    survey.warnings.push_back(fmt::format(
        "plan: many drawings round to the same grid, and the audit compares at most {} with each, "
        "so drawn sizes may range wider than it says",
        most_drawings));
  }
  survey.grid_of_point = std::move(grid_of_point_);
}

}  // namespace throng
