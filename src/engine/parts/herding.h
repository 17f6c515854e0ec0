#pragma once

#include "engine/parts/part.h"

namespace throng {

/// The pull of the dynamic floor field: k_d times its rise towards a neighbour.
class Herding : public Part {
 public:
  static bool is_used(const Scenario& scenario) {
    return scenario.trace_in_use() != TraceKind::none &&
           scenario.couples(scenario.rules.k_d, &Couplings::k_d);
  }

  static void declare(const Scenario& scenario, Needs& needs) {
    needs.people |= !scenario.rules.own_trace;
  }

  Herding(const Scenario& scenario, Layout& /*layout*/)
      : k_d_(scenario, scenario.rules.k_d, &Couplings::k_d, scenario.trace_unit()),
        own_trace_(scenario.rules.own_trace),
        most_discounted_(
            scenario.rules.discount_one_deposit ? 1 : std::numeric_limits<float>::infinity()) {}

  /// With one coupling for all, both floor fields are read in one pass.
  void prepare_choice(Run& run, Own& /*own*/, Choosers& choosers) const {
    if (k_d_.varies()) return;
    choosers.floor.trace = run.state.trace.data();
    choosers.floor.trace_weight = k_d_.common();
  }

  void add_terms(Run& run, Own& /*own*/, Choosers& choosers) const {
    const float* trace = run.state.trace.data();
    if (k_d_.varies()) {
      run.kernels.add_field_term(choosers.batch, trace,
                                 k_d_.weight(run, choosers, choosers.weights));
    }
    for (std::size_t i = 0; !own_trace_ && i < choosers.size(); ++i) {
      const Site site = choosers.site(i);
      const std::int8_t last_move = run.person_at(site).last_move;
      if (last_move == Person::no_direction) continue;
      const int back = static_cast<std::uint8_t>(last_move) ^ 1;
      choosers.batch.utility[back][i] -=
          k_d_.at(run, site) * std::min(trace[site + run.lattice.offsets[back]], most_discounted_);
    }
  }

 private:
  Coupling k_d_;
  bool own_trace_;
  float most_discounted_;  ///< on the cell just left, in deposits
};

}  // namespace throng
