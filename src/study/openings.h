#pragma once

#include <cstdint>
#include <vector>

#include "plans/building_plan.h"
#include "study/advice.h"

// What a study's exits, doors, gates and narrows can pass, for the audit.
namespace throng {

/// All that have a capacity: exits, doors and gates, then at most so many narrows, the narrowest
/// first. A doorway is listed once, though it may have a narrows at each face of its wall.
std::vector<Opening> openings_of(const Scenario& scenario, std::size_t most_narrows);
/// Gives the audit of each storey the openings that lie on it.
void add_openings(const Scenario& scenario, std::vector<StoreyAudit>& audits);

/// Equal for two scenarios on one grid only if their openings are.
std::uint64_t hash_of_capacities(const Scenario& scenario);

/// Capacities that cannot hold, and openings whose flow the grid decides.
void warn_of_openings(const ResolvedPoint& point, std::vector<Warning>& warnings);

}  // namespace throng
