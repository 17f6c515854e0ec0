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
  /// The first and the last site at which the field may be felt.
  [[nodiscard]] std::array<Site, 2> reach() const { return reach_; }
  [[nodiscard]] std::size_t count() const { return looking_.size(); }

  /// Starts and ends incidents, and lets people stop and go on.
  void begin_step();
  /// Before the moves: onlookers claim sites further in, and boxed-in leavers are noted.
  void claim();
  /// After the moves: those leavers trade places with onlookers further out.
  void let_leavers_out();
  /// A swap or a step inwards can take an onlooker on to an exit.
  void forget_departed();

 private:
  struct Looker {
    Slot slot;

    std::size_t incident;
    Step until;
  };

  [[nodiscard]] bool is_active(std::size_t incident) const;
  void switch_incidents();
  void release_lookers();
  void stop_to_look(Site site);
  void claim_inward(const Looker& looker);
  [[nodiscard]] unsigned free_directions(Site site) const;

  RunState& run_;
  Grid<float> field_;
  std::array<Site, 2> reach_{};
  Step next_release_ = never;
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
