#pragma once

#include <memory>

#include "engine/scenario.h"

namespace throng {

struct Layout;

/// Static fields by plan, kind and goal, so that the points of a study share them. Thread-safe.
class FieldCache {
 public:
  FieldCache();
  ~FieldCache();
  FieldCache(const FieldCache&) = delete;
  FieldCache& operator=(const FieldCache&) = delete;

  /// Plans and file values are told apart by address, so equal ones should be one object.
  std::shared_ptr<const StaticField> get(const std::shared_ptr<const FloorPlan>& plan,
                                         const FieldSpec& spec, const Cells& goal,
                                         const Cells& shut);

 private:
  struct Entries;
  std::unique_ptr<Entries> entries_;
};

/// A scenario made ready to run. Immutable, and shared by threads. Preparing one costs about as
/// much as a few steps, plus the static fields that the cache lacks.
class Model {
 public:
  Model(Scenario scenario, FieldCache& fields);
  ~Model();
  Model(const Model&) = delete;
  Model& operator=(const Model&) = delete;

  [[nodiscard]] const Scenario& scenario() const { return scenario_; }
  [[nodiscard]] const Layout& layout() const { return *layout_; }

 private:
  Scenario scenario_;
  std::unique_ptr<const Layout> layout_;
};

/// An estimate of the bytes that a model holds, and that each concurrent run of it adds.
struct MemoryEstimate {
  double model_bytes = 0;
  double run_bytes = 0;
};
MemoryEstimate estimate_memory(const Scenario& scenario);

}  // namespace throng
