#pragma once

#include "base/open_list.h"
#include "engine/formulas/evaluator.h"
#include "engine/parts/part.h"

namespace throng {

/// A study's rules for cells that several claim. Friction may stop them all. Otherwise those of
/// less than the highest priority withdraw, and the stepper draws among the rest.
class OwnConflicts : public Part {
  struct Rival {
    std::uint32_t origin;  ///< as in `kernels::MoveList`
    kernels::Intent all;   ///< the intents of all claimants, combined
  };

 public:
  struct Own {
    Evaluator friction, priority;
    Scratch<PerPerson<float>> priorities;  ///< in this step
    Scratch<SiteList> sites;
    Scratch<OpenList<kernels::Intent>> intents;
    Scratch<std::vector<Rival>> rivals;
    Scratch<std::vector<float>> claims;
  };

  static bool is_used(const Scenario& scenario) {
    return scenario.own && !scenario.own->friction.empty();
  }

  static void declare(const Scenario& scenario, Needs& needs) {
    needs.people |= scenario.own->needs_people();
    needs.all_claims = needs.own_friction = true;
  }

  OwnConflicts(const Scenario& scenario, Layout& /*layout*/) : model_(*scenario.own) {}

  [[gnu::noinline]] void begin_step(Run& run, Own& own) const {
    if (model_.priority.empty()) return;
    own.sites.list_people(run);
    own.priority.for_each(run, model_.priority, people_at(own.sites), Evaluator::Range::finite,
                          [&](Site site, std::size_t, float value) {
                            own.priorities.give(run.slot_at(site), value);
                          });
  }

  [[gnu::noinline]] void after_claims(Run& run, Own& own) const {
    list_rivals(run, own);
    bool withdrawn = false;
    own.friction.for_each(
        run, model_.friction, conflicts(own), Evaluator::Range::chance,
        [&](Site target, std::size_t index, float friction) {
          const auto [origin, all] = own.rivals[index];
          const unsigned claimants = all & 0xFF;
          // The same random fraction as in the resolve kernel.
          const std::uint32_t fraction = (all >> 8) * std::popcount(claimants) & 0xFFFFFF;
          const unsigned kept =
              fraction < threshold(friction) >> 7 ? 0 : favoured(run, own, target, claimants);
          const int direction = static_cast<int>(origin % 8);
          // The stepper counts the conflicts that are left.
          if (std::popcount(kept) < 2 && direction == std::countr_zero(claimants))
            ++run.state.tally.conflicts;
          if (has_direction(kept, direction)) return;
          run.work.intent[origin / 8] = 0;
          withdrawn = true;
        });
    if (withdrawn) run.drop_withdrawn_claims();
  }

  [[gnu::noinline]] void judge(Run& run, Own& own, LateConflict& conflict) const {
    own.sites.clear();
    own.sites.add(conflict.claims.front().to);
    own.claims.assign(1, static_cast<float>(conflict.claims.size()));
    own.friction.for_each(
        run, model_.friction, conflicts(own), Evaluator::Range::chance,
        [&](Site, std::size_t, float friction) { conflict.friction = threshold(friction); });
    unsigned claimants = 0;
    for (const Move& claim : conflict.claims) claimants |= 1U << claim.direction;
    const unsigned kept = favoured(run, own, conflict.claims.front().to, claimants);
    std::stable_partition(conflict.claims.begin(), conflict.claims.end(),
                          [&](const Move& claim) { return has_direction(kept, claim.direction); });
    conflict.favoured = std::popcount(kept);
  }

 private:
  static std::uint32_t threshold(float friction) {
    return chance_threshold(std::clamp(friction, 0.0F, 1.0F));
  }

  static Subjects conflicts(const Own& own) {
    return {.count = own.sites.size(), .sites = own.sites.data(), .claims = own.claims.data()};
  }

  static void list_rivals(Run& run, Own& own) {
    own.sites.clear();
    own.rivals.clear();
    own.claims.clear();
    run.carry_intents_over_seams();
    for (const Band& band : run.work.bands) {
      kernels::Intent* const intents = own.intents.room_for(band.moves.count + kernels::max_lanes);
      run.kernels.find_rivals({run.work.intent.data(), run.lattice.stride}, band.moves, intents);
      for (std::size_t i = 0; i < band.moves.count; ++i) {
        const kernels::Intent all = intents[i];
        if (std::has_single_bit(all & 0xFF)) continue;
        own.sites.add(run.lattice.wrap(static_cast<Site>(band.moves.target[i])));
        own.rivals.push_back({band.moves.origin[i], all});
        own.claims.push_back(static_cast<float>(std::popcount(all & 0xFF)));
      }
    }
  }

  /// Of the directions in which people would move to `target`, those with the highest priority.
  [[nodiscard]] unsigned favoured(const Run& run, const Own& own, Site target,
                                  unsigned claimants) const {
    if (model_.priority.empty()) return claimants;
    float highest = -std::numeric_limits<float>::infinity();
    unsigned kept = 0;
    for_each_direction(claimants, [&](int direction) {
      const float priority =
          own.priorities[run.slot_at(run.lattice.neighbour(target, direction ^ 1))];
      if (priority > highest) kept = 0;
      if (priority >= highest) kept |= 1U << direction;
      highest = std::max(highest, priority);
    });
    return kept;
  }

  const language::OwnModel& model_;
};

}  // namespace throng
