#include "analysis/audit_output.h"

#include <fmt/core.h>

#include <ostream>

#include "analysis/encoding.h"
#include "analysis/point_labels.h"
#include "analysis/text_table.h"
#include "analysis/wording.h"

namespace throng::analysis {
namespace {

constexpr std::size_t most_sizes_listed = 12;

bool is_changed(const AuditedSize& size) {
  return is_rounded(size.least_drawn, size.modelled) || is_rounded(size.most_drawn, size.modelled);
}

template <class Visit>
void for_each_size(const GridAudit& grid, Visit visit) {
  for (const AuditedSize& width : grid.widths) visit(width, describe_size(width));
  visit(grid.area, describe_size(grid.area, "m²"));
}

}  // namespace

void write_audit(std::ostream& out, const ResultFile& file) {
  const StudySurvey* audit = file.audit();
  if (audit == nullptr) {
    if (file.experiment().units() == Units::metric) {
      out << "\nThis file keeps no audit of its grid. `throng check` on its study gives one.\n";
    }
    return;
  }
  std::size_t changed = 0;
  for (const GridAudit& grid : audit->grids) {
    for_each_size(grid, [&](const AuditedSize& size, const std::string& text) {
      if (!is_changed(size) || ++changed > most_sizes_listed) return;
      if (changed == 1) out << "\nWhat the grid did to the plan\n";
      const std::string where = audit->grids.size() > 1 ? " at " + grid.points : "";
      out << printable(fmt::format("  {}{}: {}", size.name, where, text)) << '\n';
    });
  }
  if (changed > most_sizes_listed) {
    out << "  and " << readable_count(changed - most_sizes_listed)
        << " more; --format json has them all\n";
  }
}

std::string audit_json(const ResultFile& file) {
  const StudySurvey* audit = file.audit();
  if (audit == nullptr) return "null";
  std::vector<std::string> sizes;
  for (const GridAudit& grid : audit->grids) {
    for_each_size(grid, [&](const AuditedSize& size, const std::string& text) {
      sizes.push_back('\n' + json_object({{"points", json_text(grid.points)},
                                          {"name", json_text(size.name)},
                                          {"least_drawn", json_number(size.least_drawn)},
                                          {"most_drawn", json_number(size.most_drawn)},
                                          {"modelled", json_number(size.modelled)},
                                          {"least_capacity", json_number(size.least_capacity)},
                                          {"most_capacity", json_number(size.most_capacity)},
                                          {"changed", json_value(is_changed(size))},
                                          {"text", json_text(text)}}));
    });
  }
  return json_array(sizes);
}

}  // namespace throng::analysis
