#pragma once

#include "base/portable_math.h"
#include "engine/step/choosers.h"

namespace throng {

/// A coupling of the rules, which a crowd may override.
class Coupling {
 public:
  using Member = std::optional<double> Couplings::*;

  /// `unit` is the size of 1 in what the coupling multiplies.
  Coupling(const Scenario& scenario, double common, Member own, double unit = 1) {
    for (const Crowd& crowd : scenario.crowds) {
      of_crowd_.push_back(in_bits((crowd.couplings.*own).value_or(common) * unit));
      varies_ = varies_ || of_crowd_.back() != of_crowd_.front();
    }
  }

  [[nodiscard]] bool varies() const { return varies_; }
  [[nodiscard]] float common() const { return of_crowd_.front(); }
  [[nodiscard]] float at(const RunView& run, Site site) const {
    return varies_ ? of_crowd_[run.person_at(site).crowd] : common();
  }

  /// Fills `column` if people differ.
  kernels::Weight weight(const RunView& run, const Choosers& choosers,
                         Choosers::Column<float>& column) const {
    if (!varies_) return {common()};
    for (std::size_t i = 0; i < choosers.size(); ++i) column[i] = at(run, choosers.site(i));
    return {.each = column.data()};
  }

 private:
  std::vector<float> of_crowd_;
  bool varies_ = false;
};

/// Multiplies the weights of some directions by 1 - aversion.
class Aversion {
 public:
  explicit Aversion(double aversion)
      : total_(aversion >= 1), term_(total_ ? 0 : in_bits(portable::log(1 - aversion))) {}

  void add(const RunView& run, Choosers& choosers, const std::uint32_t* directions) const {
    if (!total_) return run.kernels.add_flat_term(choosers.batch, directions, term_);
    for (std::size_t i = 0; i < choosers.size(); ++i) choosers.bar(i, directions[i]);
  }

 private:
  bool total_;
  float term_;
};

}  // namespace throng
