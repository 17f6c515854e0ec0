#pragma once

#include <numeric>
#include <span>
#include <utility>

#include "engine/parts/part.h"

namespace throng {

/// Brings people in: those who are there at the start, and those who arrive later.
class Entrances : public Part {
 public:
  struct Own {
    Scratch<std::vector<Site>> free_sites;
  };

  static bool is_used(const Scenario& /*scenario*/) { return true; }

  Entrances(const Scenario& scenario, Layout& /*layout*/) : placing_order_(scenario.crowds.size()) {
    const auto area_size = [&](int crowd) {
      return scenario.crowds[crowd].area ? scenario.crowds[crowd].area->size() : 0;
    };
    std::iota(placing_order_.begin(), placing_order_.end(), 0);
    std::stable_sort(placing_order_.begin(), placing_order_.end(),
                     [&](int one, int other) { return area_size(one) < area_size(other); });
  }

  void end_step(Run& run, Own& own) const {
    if (run.state.step == 0) {
      place_at_start(run, own);
    } else if (run.state.step <= run.layout.last_arrival || run.state.tally.waiting_outside > 0) {
      admit_arrivals(run, own);
    }
  }

 private:
  void place_at_start(Run& run, Own& own) const {
    const std::vector<Crowd>& crowds = run.scenario.crowds;
    for (int crowd = 0; crowd < std::ssize(crowds); ++crowd) {
      for (const CellIndex cell : crowds[crowd].positions)
        run.enter(run.lattice.site_of(cell), crowd);
    }
    for (const int crowd : placing_order_) {
      run.state.tally.blocked_arrivals +=
          scatter(run, own, crowd, crowds[crowd].count,
                  [&](Site site) { return run.state.cells[site] == 0; });
    }
  }

  // Those who wait are alike until they enter, so a count keeps their order.
  void admit_arrivals(Run& run, Own& own) const {
    State& state = run.state;
    const ByteGrid& shut = run.terrain().shut;
    state.tally.outside_steps += state.tally.waiting_outside;
    for (const int index : placing_order_) {
      const Crowd& crowd = run.scenario.crowds[index];
      std::int64_t& waiting = state.crowds[index].waiting_outside;
      const std::int64_t count =
          waiting + crowd.arrived_by(state.step) - crowd.arrived_by(state.step - 1);
      const std::int64_t blocked = scatter(run, own, index, count, [&](Site site) {
        return state.cells[site] == 0 && (shut.empty() || shut[site] == 0);
      });
      if (crowd.when_blocked == WhenBlocked::drop) {
        state.tally.blocked_arrivals += blocked;
      } else {
        state.tally.waiting_outside += blocked - std::exchange(waiting, blocked);
      }
    }
  }

  /// Places people on uniformly drawn cells of the crowd's area that are `free`. Returns how many
  /// found none.
  template <class Free>
  static std::int64_t scatter(Run& run, Own& own, int crowd, std::int64_t count, Free free) {
    if (count == 0) return 0;
    const Cells& area = *run.scenario.crowds[crowd].area;
    RandomStream random = run.state.draws.stream(Purpose::placement, run.state.step, crowd);
    const auto draw_index = [&](std::size_t size) {
      return random.below(static_cast<std::uint32_t>(size));
    };

    // Trying cells at random is quickest until few are free. Then it pays to list those.
    constexpr int most_misses = 32;
    for (int misses = 0; count > 0 && misses < most_misses && !area.empty();) {
      // All the tries that are sure to be made are drawn first, so that their cache misses overlap.
      std::array<Site, most_misses> sites;
      const std::span tries(sites.data(), std::min<std::int64_t>(most_misses - misses, count));
      for (Site& site : tries) site = static_cast<Site>(area[draw_index(area.size())]);
      for (Site& site : tries) {
        site = run.lattice.site_of(static_cast<CellIndex>(site));
        __builtin_prefetch(&run.state.cells[site]);
      }
      for (const Site site : tries) {
        if (free(site)) {
          run.enter(site, crowd);
          --count;
          misses = 0;
        } else {
          ++misses;
        }
      }
    }
    if (count == 0) return 0;

    std::vector<Site>& sites = own.free_sites;
    sites.clear();
    for (const CellIndex cell : area) {
      const Site site = run.lattice.site_of(cell);
      if (free(site)) sites.push_back(site);
    }
    for (; count > 0 && !sites.empty(); --count) {
      std::swap(sites[draw_index(sites.size())], sites.back());
      run.enter(sites.back(), crowd);
      sites.pop_back();
    }
    return count;
  }

  std::vector<int> placing_order_;  ///< smallest area first
};

}  // namespace throng
