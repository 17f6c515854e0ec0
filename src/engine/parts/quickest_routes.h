#pragma once

#include "engine/parts/part.h"
#include "space/marching.h"

namespace throng {

/// Routes that see queues. Every so often, each field that informed people follow is solved again
/// with a cost that rises with the density, and with how long the people there have been standing.
/// While nothing is congested, everyone follows the static fields.
class QuickestRoutes : public Part {
 public:
  struct Ground {
    Grid<std::uint16_t> ways;  ///< as in `FrontJob`
    Grid<float> per_bell;      ///< from a sum of bells to people per m²
  };

  struct Own {
    /// Where someone was when they last got on.
    struct Anchor {
      Site site;
      std::int32_t step;
    };

    const Ground* ground = nullptr;
    PerPerson<Anchor> anchors;
    Step next_update = 0;
    /// The terrain whose static fields `State::quickest` holds.
    std::shared_ptr<const Terrain> copied;
    std::vector<bool> solved;  ///< for each route

    // The smooth density, which is all 0 between updates.
    Scratch<Grid<std::uint32_t>> sums;
    Scratch<OpenList<Slot>> under_way;
    Scratch<std::vector<kernels::Bell>> bells;
    Scratch<std::vector<std::vector<Site>>> followers;  ///< of each route
    Scratch<Marcher> marcher;
  };

  static bool is_used(const Scenario& scenario);
  static void declare(const Scenario& scenario, Needs& needs);

  QuickestRoutes(const Scenario& scenario, Layout& layout);

  [[nodiscard]] Ground survey(const Terrain& terrain, const Layout& layout) const;

  static void start(Run& run, Own& own) {
    run.state.quickest.in_use = false;
    own.next_update = 0;
  }

  static void welcome(Run& run, Own& own, Slot slot);

  void begin_step(Run& run, Own& own) const {
    const bool outdated = run.state.quickest.in_use && own.copied != run.state.terrain;
    if (run.state.step >= own.next_update || outdated) update(run, own);
  }

  static void prepare_choice(Run& run, Own& /*own*/, Choosers& choosers) {
    const QuickestFields& quickest = run.state.quickest;
    if (!quickest.in_use) return;
    const std::uint32_t* places = choosers.routes.places;
    for (std::size_t i = 0; i < choosers.size(); ++i) {
      choosers.quickest_places[i] = quickest.place_for(run.slot_at(choosers.site(i)), places[i]);
    }
    choosers.floor.field = {quickest.layers.data(), choosers.quickest_places.data()};
  }

 private:
  [[gnu::noinline]] void update(Run& run, Own& own) const;
  void list_people(const Run& run, Own& own) const;
  void list_followers(const Run& run, Own& own) const;
  [[nodiscard]] bool is_congested(const Run& run, const Own& own) const;
  [[gnu::noinline]] std::size_t solve(Run& run, Own& own, std::uint32_t route) const;

  Step interval_;
  float per_square_metre_;  ///< from a weight in a cell to a density
  float density_cost_;
  double wait_weight_;  ///< what a step of standing adds to a person's weight
  /// Against a constant, GCC takes the minimum with a branch.
  double most_people_in_one_ = 16;
  std::vector<Site> stairs_;
  Grid<float> free_costs_;                ///< empty if all floor is alike
  std::vector<std::vector<Site>> goals_;  ///< of each route
};

}  // namespace throng
