#pragma once

#include <vector>

#include "engine/run_state.h"

namespace throng {

/// Incidents, their attractive field, and the people who stop to look (Wang et al. 2017).
class Onlookers {
 public:
  explicit Onlookers(RunState& run);
  void reset();

  /// The sum of the active incidents' fields, or null if none is active.
  [[nodiscard]] const float* attraction() const {
    return active_.empty() ? nullptr : field_.data();
  }
  /// Whether the field may differ between a site and its neighbours.
  [[nodiscard]] bool within_reach(Site site) const { return reach_[site] != 0; }
  [[nodiscard]] std::size_t count() const { return looking_.size(); }

  /// Starts and ends incidents, and lets people stop and go on.
  void begin_step();
  /// Before the moves: onlookers claim sites further in, and boxed-in leavers are noted.
  void claim();
  /// After the moves: those leavers trade places with onlookers further out.
  void let_leavers_out();

 private:
  struct Looker {
    Slot slot;
    std::uint32_t id;
    std::size_t incident;
    Step until;
  };

  [[nodiscard]] bool is_active(std::size_t incident) const;
  void switch_incidents();
  void stop_to_look(Site site);
  void claim_inward(const Looker& looker);
  [[nodiscard]] unsigned free_directions(Site site) const;

  RunState& run_;
  Grid<float> field_;
  ByteGrid reach_;
  std::vector<std::size_t> active_;
  std::vector<Looker> looking_;

  struct Leaver {
    std::uint32_t turn;  ///< a random word that orders them
    Site site;
    std::size_t incident;
    int squared_distance;
  };
  std::vector<Leaver> boxed_in_;
};

}  // namespace throng
