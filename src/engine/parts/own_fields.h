#pragma once

#include <bitset>

#include "engine/formulas/field_updater.h"
#include "engine/parts/part.h"

namespace throng {

/// A study's fields. They are updated once in a step, before anyone chooses, each after those that
/// it reads. One whose inputs have not changed is left as it is.
class OwnFields : public Part {
 public:
  using Ground = std::vector<FieldUpdater::Ground>;

  struct Own {
    const Ground* ground = nullptr;
    std::vector<FieldUpdater::Own> of_field;
    std::vector<bool> moved;  ///< whether it can differ from its start
  };

  static bool is_used(const Scenario& scenario) {
    return scenario.own && !scenario.own->fields.empty();
  }

  static void declare(const Scenario& scenario, Needs& needs) {
    needs.people |= scenario.own->needs_people();
    needs.terrain_bytes_per_cell += 4;
    for (const language::Field& field : scenario.own->definitions.fields) {
      const bool doubled =
          field.kind == language::FieldKind::deposit || field.kind == language::FieldKind::emit;
      needs.run_bytes_per_cell +=
          (doubled ? 8 : 4) * static_cast<double>(field.per_crowd ? scenario.crowds.size() + 1 : 1);
    }
  }

  OwnFields(const Scenario& scenario, Layout& layout)
      : model_(*scenario.own), cells_(SiteList::of_cells(*scenario.plan, layout.lattice, true)) {
    for (std::size_t index = 0; index < model_.fields.size(); ++index)
      updaters_.emplace_back(scenario, layout.lattice, index, cells_);
  }
  OwnFields(const OwnFields&) = delete;

  [[nodiscard]] Ground survey(const Terrain& terrain, const Layout& layout) const {
    Ground ground;
    for (const FieldUpdater& updater : updaters_)
      ground.push_back(updater.survey(terrain, layout.lattice));
    return ground;
  }

  /// A field that cannot change still holds from the run before.
  void start(Run& run, Own& own) const {
    run.state.own.fields.resize(updaters_.size());
    own.of_field.resize(updaters_.size());
    own.moved.resize(updaters_.size(), true);
    for (const int index : model_.update_order) {
      if (own.moved[index]) updaters_[index].start(run, own.of_field[index]);
      own.moved[index] = model_.fields[index].restless;
      for (const int input : model_.fields[index].inputs)
        own.moved[index] = own.moved[index] || own.moved[input];
    }
  }

  [[gnu::noinline]] void begin_step(Run& run, Own& own) const {
    std::bitset<language::most_definitions> changed;
    for (const int index : model_.update_order) {
      const auto& field = model_.fields[index];
      if (field.restless || std::any_of(field.inputs.begin(), field.inputs.end(),
                                        [&](int input) { return changed[input]; })) {
        changed[index] = updaters_[index].update(run, own.of_field[index], (*own.ground)[index]);
      }
    }
  }

  /// A swap vacates nothing, so this comes before those.
  [[gnu::noinline]] void after_moves(Run& run, Own& own) const {
    for (std::size_t i = 0; i < updaters_.size(); ++i)
      updaters_[i].weigh_deposits(run, own.of_field[i]);
    for (std::size_t i = 0; i < updaters_.size(); ++i)
      updaters_[i].make_deposits(run, own.of_field[i]);
  }

 private:
  const language::OwnModel& model_;
  SiteList cells_;
  std::vector<FieldUpdater> updaters_;
};

}  // namespace throng
