#include "engine/field_cache.h"

#include <algorithm>
#include <list>
#include <mutex>
#include <tuple>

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

FieldCache::FieldCache() : entries_(std::make_shared<Entries>()) {}

std::shared_ptr<const StaticField> FieldCache::get(const std::shared_ptr<const FloorPlan>& plan,
                                                   const FieldSpec& spec, const Cells& goal,
                                                   const Cells& shut,
                                                   const CancellationCheck& check) const {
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
       std::make_shared<const StaticField>(make_static_field(*plan, spec, goal, shut, check))});
  entries_->cells += plan->size();
  while (recent.size() > 1 &&
         (recent.size() > Entries::most_entries || entries_->cells > Entries::most_cells)) {
    entries_->cells -= recent.back().plan->size();
    recent.pop_back();
  }
  return recent.front().field;
}

}  // namespace throng
