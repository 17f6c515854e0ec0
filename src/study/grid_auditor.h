#pragma once

#include <cstdint>
#include <string>
#include <unordered_map>
#include <vector>

#include "plans/building_plan.h"
#include "study/study_parts.h"

namespace throng {

/// For one point that is audited by itself, once its openings have been added.
std::vector<std::string> warnings_of_audits(const std::vector<StoreyAudit>& storeys);

/// Audits each distinct grid of a study once. Its work is bounded by a count of cells, not by the
/// clock, so the same study gets the same audit on every machine.
class GridAuditor {
 public:
  /// For every point, in order.
  void visit(const ResolvedPoint& point, std::uint64_t number);
  /// In the place of `visit`, for a point that cannot run.
  void skip() { grid_of_point_.push_back(StudySurvey::not_audited); }
  void finish(StudySurvey& survey);

 private:
  struct Grid {
    GridAudit audit;
    std::vector<std::uint64_t> drawings;  ///< the hashes of those that were compared with it
    std::uint64_t capacities = 0;         ///< the hash of those that were noted last
    bool has_other_drawings = false;
    std::vector<std::pair<std::uint64_t, std::uint64_t>> spans;  ///< of its first points
  };

  void compare_drawing(const Place& place, Grid& grid);

  std::vector<Grid> grids_;
  std::unordered_map<std::uint64_t, std::int16_t> by_hash_;
  std::vector<std::int16_t> grid_of_point_;
  double work_ = 0;
};

}  // namespace throng
