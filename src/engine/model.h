#pragma once

#include <memory>

#include "engine/field_cache.h"
#include "engine/scenario.h"

namespace throng {

struct Layout;

/// A scenario made ready to run. Immutable, and shared by threads. Preparing one costs about as
/// much as a few steps, plus the static floor fields of the start that the cache lacks. Those for
/// later states of the doors are made when a run first needs them.
class Model {
 public:
  Model(Scenario scenario, const FieldCache& fields, const CancellationCheck& check = {});
  ~Model();
  Model(const Model&) = delete;
  Model& operator=(const Model&) = delete;

  [[nodiscard]] const Scenario& scenario() const { return scenario_; }
  [[nodiscard]] const Layout& layout() const;

  class Assembly;
  [[nodiscard]] const Assembly& assembly() const { return *assembly_; }

 private:
  Scenario scenario_;
  std::unique_ptr<const Assembly> assembly_;
};

/// Those of the study's constants that no formula and no part reads.
std::vector<std::string> unread_constants(const Scenario& scenario);

/// An estimate of the bytes that a model holds, and that each concurrent run of it adds.
struct MemoryEstimate {
  double model_bytes = 0;
  double run_bytes = 0;
};
MemoryEstimate estimate_memory(const Scenario& scenario);

}  // namespace throng
