#pragma once

#include <optional>

#include "engine/formulas/emitter.h"
#include "engine/layout/diffusion.h"
#include "engine/step/run.h"

namespace throng {

/// Keeps one of a study's fields up to date, whatever its kind.
class FieldUpdater {
 public:
  /// For one state of the doors.
  struct Ground {
    Diffusion diffusion;
    ByteGrid open_runs;
  };

  /// In one run, beside the field's values.
  struct Own {
    // A deposit: what it was last relaxed from, and the flags of `Diffusion::Layer` for both.
    Grid<float> other;
    std::vector<ByteGrid> live, other_live;
    /// A spreading field: for each layer, the sites that have it and may still pass it on.
    std::vector<std::vector<Site>> fronts;
    std::size_t frame = 0;

    Evaluator value, source;
    Scratch<SiteList> sites, standing;
    Scratch<Emitter::Buffers> emitted;
  };

  /// `cells` lists all that are no wall, and must outlive it.
  FieldUpdater(const Scenario& scenario, const Lattice& lattice, std::size_t index,
               const SiteList& cells);

  [[nodiscard]] Ground survey(const Terrain& terrain, const Lattice& lattice) const;

  /// Gives the values that it has before anyone enters.
  void start(Run& run, Own& own) const;
  /// Takes it one step on. Returns whether any value may have changed.
  bool update(Run& run, Own& own, const Ground& ground) const;
  /// Adds what this tick's movers leave behind to `Own`, and then to the field.
  void weigh_deposits(Run& run, Own& own) const;
  void make_deposits(Run& run, Own& own) const;

 private:
  [[nodiscard]] float* layer_of(Run& run, std::size_t layer) const;
  void complete(Run& run) const;
  bool show_frame(Run& run, Own& own, bool always) const;
  void work_out_formula(Run& run, Own& own) const;
  void measure_distances(Run& run) const;
  void relax(Run& run, Own& own, const Ground& ground) const;
  void emit(Run& run, Own& own, const Ground& ground) const;
  bool spread(Run& run, Own& own, std::size_t layer) const;

  std::size_t index_;
  const language::OwnModel& model_;
  const language::Field& field_;
  const language::OwnModel::CompiledField& compiled_;
  const SiteList& cells_;
  std::size_t layers_;  ///< without that of the sum
  std::optional<Emitter> emitter_;
};

}  // namespace throng
