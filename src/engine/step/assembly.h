#pragma once

#include <map>
#include <mutex>
#include <optional>
#include <tuple>

#include "engine/model.h"
#include "engine/parts/list.h"

namespace throng {

/// The types that hold one thing for each part of a list.
template <class List>
struct ForEach;

template <class... Each>
struct ForEach<std::tuple<Each...>> {
  using Used = std::tuple<std::optional<Each>...>;
  using States = std::tuple<typename Each::Own...>;
  using Grounds = std::tuple<typename Each::Ground...>;
};

/// Calls `visit` with the index of each part, as a type. The loop is unrolled when it is compiled.
template <class Visit>
[[gnu::always_inline]] inline void for_each_part(Visit visit) {
  [&]<std::size_t... index>(std::index_sequence<index...>) {
    (visit(std::integral_constant<std::size_t, index>()), ...);
  }
  (std::make_index_sequence<std::tuple_size_v<Parts>>());
}

/// A terrain, and what each part has worked out for it.
struct SurveyedTerrain : Terrain {
  using Terrain::Terrain;

  ForEach<Parts>::Grounds grounds;
};

/// The parts that a scenario uses, with its layout and its terrains.
class Model::Assembly {
 public:
  /// Terrains past this are made again by each run that needs them.
  static constexpr double terrain_budget_bytes = 512e6;

  Assembly(const Scenario& scenario, FieldCache fields, const CancellationCheck& check);

  /// The terrain once so many steps are over.
  [[nodiscard]] std::shared_ptr<const SurveyedTerrain> terrain_after(
      Step steps, const CancellationCheck& check) const;
  /// The first time after `steps` at which a door opens or shuts, or `never`.
  [[nodiscard]] Step next_change(Step steps) const;

  Layout layout;
  ForEach<Parts>::Used parts;

 private:
  const Scenario& scenario_;
  FieldCache fields_;
  std::vector<Step> changes_;  ///< ascending

  mutable std::mutex mutex_;  ///< guards the two below
  /// By the doors that are shut. Runs meet terrains in the same order, so the first are kept: an
  /// order of last use would always drop the one that is needed next.
  mutable std::map<std::vector<bool>, std::weak_ptr<const SurveyedTerrain>> terrains_;
  mutable std::vector<std::shared_ptr<const SurveyedTerrain>> kept_;
};

/// Everything that changes in a run, as one value.
struct RunState : State {
  ForEach<Parts>::States parts;
};

}  // namespace throng
