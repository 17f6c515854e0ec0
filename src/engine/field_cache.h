#pragma once

#include <memory>

#include "base/cancellation.h"
#include "space/static_field.h"

namespace throng {

/// Static floor fields by plan, kind and goal, so that the points of a study share them. It is
/// bounded and thread-safe, and its copies share their fields.
class FieldCache {
 public:
  FieldCache();

  /// Plans and file values are told apart by address, so equal ones should be one object.
  std::shared_ptr<const StaticField> get(const std::shared_ptr<const FloorPlan>& plan,
                                         const FieldSpec& spec, const Cells& goal,
                                         const Cells& shut,
                                         const CancellationCheck& check = {}) const;

 private:
  struct Entries;
  std::shared_ptr<Entries> entries_;
};

}  // namespace throng
