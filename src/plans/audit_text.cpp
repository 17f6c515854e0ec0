#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "base/count_text.h"
#include "plans/audit.h"
#include "space/true_floor.h"

namespace throng {
namespace {

constexpr std::size_t most_listed = 5;
constexpr std::size_t most_openings_listed = 30;
constexpr double area_tolerance = 0.05;

std::string place_text(std::array<double, 2> at) {
  return fmt::format("({:.2f}, {:.2f}) m", at[0], at[1]);
}

std::string change_text(double requested, double effective, const char* unit) {
  const std::string both =
      fmt::format("{:.2f} {} drawn, {:.2f} {} on the grid", requested, unit, effective, unit);
  const double percent = requested > 0 ? 100 * (effective / requested - 1) : 0;
  return std::abs(percent) < 0.05 ? both : fmt::format("{} ({:+.1f}%)", both, percent);
}

std::string passage_text(const Passage& passage) {
  return fmt::format("at {}: {}", place_text(passage.at),
                     passage.effective == 0
                         ? fmt::format("{:.2f} m drawn", passage.requested)
                         : change_text(passage.requested, passage.effective, "m"));
}

/// The passages by what is wrong with them, the worst first.
struct Findings {
  std::vector<Passage> closed;
  std::vector<Passage> distorted;
  std::vector<Passage> diagonal;
  std::vector<Passage> faithful;

  explicit Findings(const Audit& audit) {
    for (const Passage& passage : audit.passages) {
      if (passage.diagonal) diagonal.push_back(passage);
      (passage.effective == 0                               ? closed
       : is_distorted(passage.requested, passage.effective) ? distorted
                                                            : faithful)
          .push_back(passage);
    }
    std::reverse(closed.begin(), closed.end());
    const auto error = [](const Passage& each) {
      return std::llround(1e3 * std::abs(each.effective / each.requested - 1));
    };
    std::stable_sort(distorted.begin(), distorted.end(),
                     [&](const Passage& a, const Passage& b) { return error(a) > error(b); });
  }
};

template <class Item, class Describe>
std::string listed(const std::string& heading, const std::vector<Item>& items, Describe describe,
                   std::size_t most = most_listed) {
  if (items.empty()) return "";
  std::string text = fmt::format("{}: {}\n", heading, items.size());
  for (std::size_t index = 0; index < std::min(items.size(), most); ++index) {
    text += "  " + describe(items[index]) + "\n";
  }
  if (items.size() > most) text += fmt::format("  and {} more\n", items.size() - most);
  return text;
}

/// An exit outranks all, and a straight wall right across outranks floor.
char block_code(const FloorPlan& grid, int west, int south, int size) {
  const int east = std::min(west + size, grid.width);
  const int north = std::min(south + size, grid.height);
  int walls = 0;
  bool parted = false;
  for (int y = south; y < north; ++y) {
    for (int x = west; x < east; ++x) {
      const CellIndex cell = grid.cell(x, y);
      if (grid.kinds[cell] == CellKind::exit) return 'E';
      if (grid.kinds[cell] == CellKind::wall) {
        ++walls;
        continue;
      }
      parted |= x + 1 < grid.width && (grid.passable[cell] & 1U) == 0 &&
                grid.kinds[cell + 1] != CellKind::wall;
      parted |= y + 1 < grid.height && (grid.passable[cell] & 4U) == 0 &&
                grid.kinds[cell + grid.width] != CellKind::wall;
    }
  }
  return walls >= std::min(east - west, north - south) ? '#' : parted ? '+' : '.';
}

}  // namespace

bool is_distorted(double requested, double effective) {
  return std::abs(effective - requested) > 0.1 * requested + 1e-6;
}

std::string audit_text(const Plan& plan, const Audit& audit) {
  const double cell_area = plan.grid->cell_size * plan.grid->cell_size;
  std::string text = fmt::format("Floor area: {}\n",
                                 audit.has_obstacles
                                     ? change_text(audit.requested_area, audit.effective_area, "m2")
                                     : fmt::format("{:.2f} m2 on the grid", audit.effective_area));
  for (const ExitWidth& exit : audit.exits) {
    text +=
        fmt::format("Exit {}: {}\n", exit.name, change_text(exit.requested, exit.effective, "m"));
  }
  for (const NamedCells& area : plan.areas) {
    text += fmt::format("Area {}: {}\n", area.name, counted(area.cells.size(), "cell"));
  }
  if (audit.thin_wall_edges > 0) {
    text += fmt::format("Walls thinner than a cell block {} between cells\n",
                        counted(audit.thin_wall_edges, "step"));
  }
  text += listed(
      "Openings with a capacity", audit.openings,
      [](const Opening& opening) {
        return fmt::format("{}: {:.2f} m wide, passes {:.3g} people a second", opening.name,
                           opening.width, opening.capacity);
      },
      most_openings_listed);
  if (const auto& floor = plan.grid->true_floor) {
    text += listed(fmt::format("Gaps under {} m, which nobody fits through", narrowest_opening),
                   floor->cracks, [](const Narrows& gap) {
                     return fmt::format(
                         "at {}: {:.2f} m",
                         place_text({(gap.from[0] + gap.to[0]) / 2, (gap.from[1] + gap.to[1]) / 2}),
                         gap.width);
                   });
  }
  const Findings findings(audit);
  text += listed("Passages that closed", findings.closed, passage_text);
  text += listed("Passages whose width is off by over 10%", findings.distorted, passage_text);
  text += listed("Passages whose width holds within 10%", findings.faithful, passage_text);
  text += listed("Narrow passages at a slant", findings.diagonal, passage_text);
  text += listed("Regions with no exit", audit.sealed, [&](const SealedRegion& region) {
    return fmt::format("at {}: {}, {:.2f} m2", place_text(region.at), counted(region.cells, "cell"),
                       static_cast<double>(region.cells) * cell_area);
  });
  text += listed("Obstacles too small to block anything", audit.lost_obstacles,
                 [](std::array<double, 2> at) { return "at " + place_text(at); });
  for (const std::string& note : plan.notes) text += "Note: " + note + "\n";
  return text;
}

std::vector<Passage> worst_passages(const Audit& audit) {
  Findings findings(audit);
  std::vector<Passage> worst = std::move(findings.closed);
  worst.insert(worst.end(), findings.distorted.begin(), findings.distorted.end());
  worst.resize(std::min(worst.size(), most_listed));
  return worst;
}

std::vector<std::string> audit_warnings(const Audit& audit) {
  constexpr const char* try_other_grids =
      "sweep plan.offset to see what that changes, or draw widths in whole cells";
  std::vector<std::string> warnings;
  const Findings findings(audit);
  const auto warn_of = [&](const std::vector<Passage>& passages, const char* problem,
                           const char* advice) {
    if (passages.empty()) return;
    warnings.push_back(
        fmt::format("the grid {} {}{} {}; {}", problem, counted(passages.size(), "passage"),
                    passages.size() > 1 ? ", such as" : "", passage_text(passages[0]), advice));
  };
  warn_of(findings.closed, "closes", try_other_grids);
  warn_of(findings.distorted, "changes the width of",
          "sweep plan.offset to see what that changes, or keep the drawn widths with "
          "model.specific_flow, as the egress presets do");
  warn_of(findings.diagonal, "lies at a slant to",
          "narrow ones can lose most of their flow, so sweep plan.offset, turn the plan, or use an "
          "egress preset");
  if (std::abs(audit.effective_area - audit.requested_area) >
      area_tolerance * audit.requested_area) {
    warnings.push_back(fmt::format("the floor is {}; densities change by as much",
                                   change_text(audit.requested_area, audit.effective_area, "m2")));
  }
  if (!audit.has_passages) {
    warnings.push_back(fmt::format(
        "the plan is so intricate that its {} not compared with the grid; "
        "throng check --full-audit takes the time to do so",
        audit.has_obstacles ? "passages were" : "obstacles, passages and floor area were"));
  }
  if (!audit.sealed.empty()) {
    warnings.push_back(fmt::format(
        "no exit can be reached from {}, the largest of {} at {}; plan.fill_sealed makes them wall",
        counted(audit.sealed.size(), "region"), counted(audit.sealed[0].cells, "cell"),
        place_text(audit.sealed[0].at)));
  }
  return warnings;
}

std::string grid_text(const FloorPlan& grid, int columns) {
  const int size = (std::max(grid.width, grid.height) - 1) / std::max(columns, 1) + 1;
  std::string text;
  for (int south = (grid.height - 1) / size * size; south >= 0; south -= size) {
    for (int west = 0; west < grid.width; west += size) text += block_code(grid, west, south, size);
    text += '\n';
  }
  return text;
}

}  // namespace throng
