#include "study/openings.h"

#include <fmt/core.h>

#include <algorithm>
#include <bit>
#include <cmath>
#include <iterator>
#include <limits>
#include <map>
#include <tuple>
#include <unordered_set>

#include "base/mix.h"
#include "engine/metering.h"
#include "plans/shape.h"
#include "space/building.h"
#include "space/make_floor_plan.h"

namespace throng {
namespace {

/// People per metre and second. Crowds of cells do not reliably bring more to an opening.
constexpr double most_specific_flow = 2.3;

double mean_service(const Distribution& service) {
  constexpr int slices = 4096;
  double sum = 0;
  for (int slice = 0; slice < slices; ++slice) sum += service.quantile((slice + 0.5) / slices);
  return sum / slices;
}

std::string_view word_for(Meter::Kind kind) {
  constexpr std::array words{"landing", "exit", "door", "gate", "stair"};
  return words.at(static_cast<std::size_t>(kind));
}

std::string title_of(const Meter& meter) {
  return fmt::format("{} {}", word_for(meter.kind), meter.name);
}
std::string key_of(const Meter& meter) {
  return fmt::format("{}s.{}", word_for(meter.kind), meter.name);
}

/// A thick wall has a narrows at each face of a doorway, and two panels of a building may each have
/// one in the same place. All are metered, but a reader counts one opening.
class Doorways {
 public:
  /// False if it is as wide as a known one, and lies straight before or behind it.
  bool add(const Narrows& narrows, int storey) {
    const plans::Point from{narrows.from[0], narrows.from[1]};
    const plans::Point to{narrows.to[0], narrows.to[1]};
    const Chord own{(from + to) * 0.5, unit_vector(to - from)};
    const auto key_at = [&](double x) {
      return Rank{storey, std::llround(1e3 * narrows.width), x};
    };
    const auto is_other_face = [&](const auto& entry) {
      const Chord& known = entry.second;
      const plans::Point offset = known.middle - own.middle;
      return length(offset) <= thickest_wall && std::abs(dot(offset, own.along)) < 0.02 &&
             std::abs(cross(known.along, own.along)) < 0.02;
    };
    if (std::any_of(known_.lower_bound(key_at(own.middle.x - thickest_wall)),
                    known_.upper_bound(key_at(own.middle.x + thickest_wall)), is_other_face)) {
      return false;
    }
    known_.emplace(key_at(own.middle.x), own);
    return true;
  }

  [[nodiscard]] std::size_t size() const { return known_.size(); }

 private:
  static constexpr double thickest_wall = 1 + 1e-6;  // metres

  struct Chord {
    plans::Point middle;
    plans::Point along;
  };
  /// The storey, the width in millimetres, and the x of the middle.
  using Rank = std::tuple<int, long long, double>;

  std::multimap<Rank, Chord> known_;
};

/// Whether a short walk joins the ends of a link without crossing a gate.
bool has_way_round(const FloorPlan& grid, const Metering& metering, Link link) {
  constexpr int most_steps = 12;
  const auto is_gated = [&](Link move) {
    return std::any_of(metering.meters.begin(), metering.meters.end(), [&](const Meter& meter) {
      return meter.lanes > 0 && std::binary_search(meter.links.begin(), meter.links.end(), move);
    });
  };
  std::unordered_set<CellIndex> seen{origin_of(link)};
  Cells front{origin_of(link)};
  for (int step = 0; step < most_steps; ++step) {
    for (const CellIndex cell : std::exchange(front, {})) {
      for (int direction = 0; direction < direction_count; ++direction) {
        if ((grid.passable[cell] >> direction & 1U) == 0) continue;
        const CellIndex next = grid.neighbour(cell, direction);
        if (seen.contains(next) || is_gated(link_of(cell, direction))) continue;
        seen.insert(next);
        front.push_back(next);
      }
    }
  }
  return seen.contains(grid.neighbour(origin_of(link), direction_of(link)));
}

void warn_of_meters(const Scenario& scenario, std::vector<Warning>& warnings) {
  const Metering& metering = *scenario.metering;
  const FloorPlan& grid = *scenario.plan;
  const auto warn = [&](const std::string& key, const std::string& text) {
    warnings.push_back({key, key + ": " + text});
  };
  const bool formula_too_high = metering.specific_flow.value_or(0) > most_specific_flow;
  if (formula_too_high) {
    warn("model.specific_flow",
         fmt::format("people on cells bring about {} a metre and second at most, so above that "
                     "the grid decides the flow and not this setting",
                     most_specific_flow));
  }
  double narrowest = widest_narrows;
  for (const Meter& meter : metering.meters) {
    const bool is_exit = meter.kind == Meter::Kind::exit;
    if (is_exit) narrowest = std::min(narrowest, meter.width);
    if (meter.lanes > 0) {
      if (has_way_round(grid, metering, meter.links.front()) ||
          has_way_round(grid, metering, meter.links.back())) {
        warn(key_of(meter) + ".line",
             "people can walk round an end of the line unserved; draw it from wall to wall");
      }
    } else if (!formula_too_high && meter.flow > most_specific_flow * meter.width + 1e-9 &&
               (is_exit || meter.kind == Meter::Kind::door)) {
      warn(key_of(meter) + ".flow",
           fmt::format("{:.3g} a second is more than people are likely to bring to an opening of "
                       "{:.2f} m, so it is only an upper bound; lower it, or widen the opening",
                       meter.flow, meter.width));
    }
  }
  if (!grid.true_floor) return;
  for (const Narrows& narrows : grid.true_floor->narrows)
    narrowest = std::min(narrowest, narrows.width);
  if (narrowest - 2 * metering.boundary_layer < Metering::least_effective_width - 1e-9) {
    warn("model.boundary_layer",
         fmt::format("leaves next to nothing of an opening of {:.2f} m, which keeps an effective "
                     "width of {} m so that it does not close",
                     narrowest, Metering::least_effective_width));
  }
}

/// Where nothing meters the plan, its cells decide these flows.
void warn_of_bare_cells(const ResolvedPoint& point, std::vector<Warning>& warnings) {
  const Scenario& scenario = point.setup.scenario;
  const FloorPlan& grid = *scenario.plan;
  for (const auto& values : point.settings.all<Table::exits>()) {
    if (!values["area"].given() || values["flow"].given()) continue;
    const auto exit = std::find_if(grid.exits.begin(), grid.exits.end(),
                                   [&](const PlanExit& one) { return one.name == values.name(); });
    if (exit == grid.exits.end()) continue;
    const Frontage sides = frontage(grid, exit->cells);
    const double flanks = 2 * (std::min(sides[0], sides[1]) + std::min(sides[2], sides[3]));
    if (std::count(sides.begin(), sides.end(), 0.0) > 1 || flanks < exit->width / 2) continue;
    warnings.push_back(
        {values["area"].key(),
         fmt::format("{}: people also enter from its sides, so it passes more than a door of "
                     "{:.2f} m; put walls beside it, give it a flow, or set model.specific_flow",
                     values["area"].key(), exit->width * grid.cell_size)});
  }
  for (const auto& values : point.settings.all<Table::zones>()) {
    if (values["speed_factor"].number() > 0.2) continue;
    const std::string key = values["speed_factor"].key();
    warnings.push_back(
        {key, key + ": a zone this slow gathers a queue that it does not serve in turn, and that "
                    "routes do not see; for a turnstile or a check, use [gates]"});
  }
  if (scenario.rules.exit_choice) return;
  for (const Crowd& crowd : scenario.crowds) {
    if (crowd.exits.size() < 2) continue;
    const auto [least, most] = std::minmax_element(
        crowd.exits.begin(), crowd.exits.end(),
        [&](int one, int other) { return grid.exits[one].width < grid.exits[other].width; });
    const PlanExit& narrow = grid.exits[*least];
    // It would take over a minute to pass this crowd.
    const bool can_jam = static_cast<double>(crowd.count) > 120 * narrow.width * grid.cell_size;
    if (!can_jam || grid.exits[*most].width < 2.5 * narrow.width) continue;
    warnings.push_back(
        {"nearest exit",
         fmt::format("crowds.{}: everyone takes the nearest exit, however long its queue, so the "
                     "narrow exit {} may jam while {} is idle; for routes that see queues, set "
                     "model.routing = \"quickest\"",
                     crowd.name, narrow.name, grid.exits[*most].name)});
  }
}

}  // namespace

std::vector<Opening> openings_of(const Scenario& scenario, std::size_t most_narrows) {
  std::vector<Opening> openings;
  if (!scenario.metering) return openings;
  const std::shared_ptr<const Building>& building = scenario.plan->building;
  const auto storey_of = [&](const std::vector<Link>& links) {
    return building && !links.empty() ? building->spots[origin_of(links.front())].storey : 0;
  };
  const Metering& metering = *scenario.metering;
  for (const Meter& meter : metering.meters) {
    if (meter.kind == Meter::Kind::landing) continue;
    openings.push_back({title_of(meter), meter.from, meter.to, meter.width,
                        meter.lanes > 0 ? meter.lanes / mean_service(meter.service) : meter.flow,
                        storey_of(meter.links)});
  }
  if (!scenario.plan->true_floor) return openings;
  const std::vector<Narrows>& all = scenario.plan->true_floor->narrows;
  std::vector<std::pair<double, std::uint32_t>> listed;
  for (std::uint32_t index = 0; index < all.size(); ++index) {
    if (!all[index].links.empty() &&
        !std::binary_search(metering.replaced.begin(), metering.replaced.end(), index)) {
      listed.emplace_back(all[index].width, index);
    }
  }
  std::sort(listed.begin(), listed.end());
  Doorways doorways;
  for (const auto& [width, index] : listed) {
    if (doorways.size() == most_narrows) break;
    const Narrows& narrows = all[index];
    if (!doorways.add(narrows, storey_of(narrows.links))) continue;
    openings.push_back(
        {fmt::format("passage at ({:.2f}, {:.2f}) m{}", (narrows.from[0] + narrows.to[0]) / 2,
                     (narrows.from[1] + narrows.to[1]) / 2,
                     building ? " on " + building->storeys[storey_of(narrows.links)].name : ""),
         narrows.from, narrows.to, width, metering.capacity(width), storey_of(narrows.links)});
  }
  return openings;
}

void add_openings(const Scenario& scenario, std::vector<StoreyAudit>& audits) {
  const std::vector<Opening> all = openings_of(scenario, std::numeric_limits<std::size_t>::max());
  int storey = 0;
  for (StoreyAudit& audited : audits) {
    std::ranges::copy_if(all, std::back_inserter(audited.audit.openings),
                         [&](const Opening& one) { return one.storey == storey; });
    storey += audited.repeats;
  }
}

std::uint64_t hash_of_capacities(const Scenario& scenario) {
  std::uint64_t hash = 0;
  if (!scenario.metering) return hash;
  const auto add = [&](double number) { hash = mix(hash, std::bit_cast<std::uint64_t>(number)); };
  add(scenario.metering->specific_flow.value_or(0));
  add(scenario.metering->boundary_layer);
  for (const Meter& meter : scenario.metering->meters) {
    hash = mix(hash, hash_of(title_of(meter)) + static_cast<std::uint64_t>(meter.service.family));
    for (const double number :
         {meter.width, meter.flow, 1.0 * meter.lanes, meter.service.min, meter.service.max}) {
      add(number);
    }
    std::for_each(meter.service.parameters.begin(), meter.service.parameters.end(), add);
  }
  return hash;
}

void warn_of_openings(const ResolvedPoint& point, std::vector<Warning>& warnings) {
  const Scenario& scenario = point.setup.scenario;
  if (scenario.metering) warn_of_meters(scenario, warnings);
  if (!scenario.plan->true_floor && !point.place->plan.grid_units) {
    warn_of_bare_cells(point, warnings);
  }
}

}  // namespace throng
