#pragma once

#include <numeric>
#include <span>
#include <unordered_set>
#include <utility>

#include "engine/arrivals.h"
#include "engine/parts/part.h"

namespace throng {

/// Brings people in: those who are there at the start, and those who arrive later.
class Entrances : public Part {
 public:
  struct Own {
    std::vector<std::int64_t>
        early;  ///< for each crowd, those who came with a group before their time
    std::vector<Arrivals> arrivals;  ///< of each crowd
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
      if (run.scenario.any_crowd([](const Crowd& crowd) { return crowd.timetable.people > 0; })) {
        admit_arrivals(run, own);
      }
    } else if (run.state.step <= run.layout.last_arrival || run.state.tally.waiting_outside > 0) {
      admit_arrivals(run, own);
    }
    if (!run.work.newcomers.empty()) run.welcome_newcomers();
  }

 private:
  [[gnu::noinline]] void place_at_start(Run& run, Own& own) const {
    const std::vector<Crowd>& crowds = run.scenario.crowds;
    own.early.assign(crowds.size(), 0);
    own.arrivals.assign(crowds.size(), {});
    for (int crowd = 0; crowd < std::ssize(crowds); ++crowd) {
      for (const CellIndex cell : crowds[crowd].positions)
        run.enter(run.lattice.site_of(cell), crowd);
    }
    for (const int crowd : placing_order_) {
      RandomStream random = run.state.draws.stream(Purpose::placement, 0, crowd);
      crowds[crowd].for_each_quota([&](const Crowd::Quota& quota) {
        run.state.tally.blocked_arrivals +=
            place(run, own, crowd, quota, 0, random,
                  [&](Site site) { return run.state.cells[site] == 0; });
      });
    }
  }

  // Those who wait are alike until they enter, so a count keeps their order.
  [[gnu::noinline]] void admit_arrivals(Run& run, Own& own) const {
    State& state = run.state;
    const ByteGrid& shut = run.terrain().shut;
    state.tally.outside_steps += state.tally.waiting_outside;
    const Step time = state.step == 0 ? -1 : state.step;  // the draws of time 0 placed the others
    for (const int index : placing_order_) {
      const Crowd& crowd = run.scenario.crowds[index];
      std::int64_t& waiting = state.crowds[index].waiting_outside;
      Arrivals& arrivals = own.arrivals[index];
      const std::int64_t count =
          waiting +
          arrivals.due(crowd, state.step, state.draws.stream(Purpose::arrivals, time, index));
      const std::int64_t to_come = arrivals.to_come(crowd, state.step);
      RandomStream random = state.draws.stream(Purpose::placement, time, index);
      const std::int64_t blocked = place(
          run, own, index, {crowd.area.get(), count}, to_come, random,
          [&](Site site) { return state.cells[site] == 0 && (shut.empty() || shut[site] == 0); });
      if (crowd.when_blocked == WhenBlocked::drop) {
        state.tally.blocked_arrivals += blocked;
      } else {
        state.tally.waiting_outside += blocked - std::exchange(waiting, blocked);
      }
    }
  }

  /// Brings in people, alone or in groups. Returns how many found no `free` cell. A group
  /// comes when its first member is due, and takes the others from those `to_come`.
  template <class Free>
  static std::int64_t place(Run& run, Own& own, int crowd, Crowd::Quota quota, std::int64_t to_come,
                            RandomStream& random, Free free) {
    const Cells* area = quota.area;
    std::int64_t count = quota.count;
    const std::optional<Distribution>& group_size = run.scenario.crowds[crowd].group_size;
    if (!group_size)
      return scatter(run, own, area, count, random, free,
                     [&](Site site) { run.enter(site, crowd); });

    for (count -= own.early[crowd]; count > 0;) {
      const auto group = static_cast<std::uint32_t>(run.state.tally.entered);
      const double drawn =
          group_size->quantile(run.state.draws.stream(Purpose::group, 0, group).uniform());
      std::int64_t missing = std::clamp<std::int64_t>(std::llround(drawn), 1, count + to_come);
      Site last = 0;
      const auto join = [&](Site site) {
        run.enter(last = site, crowd, group);
        --missing;
        --count;
      };
      if (scatter(run, own, area, 1, random, free, join) > 0) break;
      gather_round(run, last, *area, missing, random, free, join);
      scatter(run, own, area, missing, random, free, join);
    }
    own.early[crowd] = std::max<std::int64_t>(0, -count);
    return std::max<std::int64_t>(0, count);
  }

  /// Takes up to `count` free cells of the crowd's area, those nearest to `first` by foot.
  template <class Free, class Enter>
  static void gather_round(const Run& run, Site first, const Cells& area, std::int64_t count,
                           RandomStream& random, Free free, Enter enter) {
    const auto most_visits = static_cast<std::size_t>(50 * count);
    std::vector<Site> queue{first};
    std::unordered_set<Site> seen{first};
    for (std::size_t next = 0; next < std::min(queue.size(), most_visits); ++next) {
      const std::uint32_t turn = random.below(4);
      for (std::uint32_t side = 0; side < 4; ++side) {
        const auto direction = static_cast<int>((side + turn) % 4);
        if (!has_direction(run.terrain().passable[queue[next]], direction)) continue;
        const Site site = run.lattice.neighbour(queue[next], direction);
        if (!seen.insert(site).second) continue;
        queue.push_back(site);
        if (!free(site) || !std::binary_search(area.begin(), area.end(), run.lattice.cell_of(site)))
          continue;
        enter(site);
        if (--count == 0) return;
      }
    }
  }

  /// Takes uniformly drawn cells of the crowd's area that are `free`. Returns how many are lacking.
  template <class Free, class Enter>
  static std::int64_t scatter(Run& run, Own& own, const Cells* cells, std::int64_t count,
                              RandomStream& random, Free free, Enter enter) {
    if (count == 0) return 0;
    const Cells& area = *cells;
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
          enter(site);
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
      enter(sites.back());
      sites.pop_back();
    }
    return count;
  }

  std::vector<int> placing_order_;  ///< smallest area first
};

}  // namespace throng
