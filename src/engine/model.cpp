#include "engine/model.h"

#include <list>
#include <mutex>
#include <tuple>

#include "engine/layout.h"
#include "engine/run_state.h"

namespace throng {

struct FieldCache::Entries {
  struct Entry {
    std::shared_ptr<const FloorPlan> plan;
    FieldSpec spec;
    Cells goal;
    Cells shut;
    std::shared_ptr<const StaticField> field;
  };

  static constexpr std::size_t most_entries = 256;
  static constexpr std::size_t most_cells = 64'000'000;

  std::mutex mutex;
  std::list<Entry> recent;  ///< the last used first
  std::size_t cells = 0;
};

FieldCache::FieldCache() : entries_(std::make_unique<Entries>()) {}
FieldCache::~FieldCache() = default;

std::shared_ptr<const StaticField> FieldCache::get(const std::shared_ptr<const FloorPlan>& plan,
                                                   const FieldSpec& spec, const Cells& goal,
                                                   const Cells& shut) {
  const auto members = [](const FieldSpec& of) {
    return std::tie(of.kind, of.queue_stretch, of.corner_buffer_ratio, of.corner_buffer_degrees,
                    of.corner_ranked, of.values);
  };
  // Held while a field is computed: threads that wait usually want that very field.
  const std::lock_guard lock(entries_->mutex);
  auto& recent = entries_->recent;
  const auto found = std::find_if(recent.begin(), recent.end(), [&](const Entries::Entry& entry) {
    return entry.plan == plan && members(entry.spec) == members(spec) && entry.goal == goal &&
           entry.shut == shut;
  });
  if (found != recent.end()) {
    recent.splice(recent.begin(), recent, found);
    return found->field;
  }
  recent.push_front(
      {plan, spec, goal, shut,
       std::make_shared<const StaticField>(make_static_field(*plan, spec, goal, shut))});
  entries_->cells += plan->size();
  while (recent.size() > 1 &&
         (recent.size() > Entries::most_entries || entries_->cells > Entries::most_cells)) {
    entries_->cells -= recent.back().plan->size();
    recent.pop_back();
  }
  return recent.front().field;
}

Model::Model(Scenario scenario, FieldCache& fields)
    : scenario_(std::move(scenario)), layout_(std::make_unique<const Layout>(scenario_, fields)) {}

Model::~Model() = default;

MemoryEstimate estimate_memory(const Scenario& scenario) {
  const Rules& rules = scenario.rules;
  const auto cells = static_cast<double>(scenario.plan->size());
  double people = 0;
  double routes = rules.exit_choice ? static_cast<double>(scenario.plan->exits.size()) : 0;
  double area_cells = 0;
  for (const Crowd& crowd : scenario.crowds) {
    const Step arriving_steps =
        std::max<Step>(0, std::min(crowd.end, scenario.last_step) - crowd.start);
    people += static_cast<double>(crowd.count + std::ssize(crowd.positions)) +
              crowd.rate * static_cast<double>(arriving_steps);
    routes += 1 + static_cast<double>(crowd.waypoints.size());
    if (crowd.area) area_cells = std::max(area_cells, static_cast<double>(crowd.area->size()));
  }
  people = std::min(people, cells);
  const bool traced = trace_in_use(rules) != TraceKind::none;
  const bool personal = needs_people(scenario);
  // Each field is held twice: by the cache and by the terrain.
  const double terrain = 2 + 8 * routes + (uses_sight(rules) ? rules.neighbours : 0);
  const double terrains = 1 + static_cast<double>(scenario.doors.size());
  const double run_cell =
      5 + (traced ? 8 : 0) + (personal ? 6 : 0) + (scenario.incidents.empty() ? 0 : 4);
  return {.model_bytes = cells * (3 + terrains * terrain) + 4 * area_cells,
          .run_bytes = cells * run_cell + people * (8.0 + (personal ? sizeof(Person) : 0))};
}

}  // namespace throng
