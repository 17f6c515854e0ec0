#pragma once

#include "engine/parts/part.h"

namespace throng {

/// An occupied neighbour that is a candidate loses a share of its weight.
class OccupiedAversion : public Part {
 public:
  static bool is_used(const Scenario& scenario) {
    return scenario.rules.occupied != Occupied::excluded && scenario.rules.occupied_aversion > 0;
  }

  OccupiedAversion(const Scenario& scenario, Layout& /*layout*/)
      : aversion_(scenario.rules.occupied_aversion) {}

  void add_terms(Run& run, Own& /*own*/, Choosers& choosers) const {
    aversion_.add(run, choosers, choosers.batch.taken.data());
  }

 private:
  Aversion aversion_;
};

}  // namespace throng
