#include "kernels/kernels.h"

#include <gtest/gtest.h>

#include <algorithm>
#include <cmath>
#include <map>
#include <memory>
#include <numeric>

#include "base/random.h"

// Each kernel, on each instruction set, against a plain loop.
namespace throng::kernels {
namespace {

using Words = std::vector<std::uint32_t>;

constexpr int stride = 37;
constexpr int spans = 70;
constexpr int site_count = spans * span_sites;
constexpr int margin = 4096;
constexpr std::array<int, 8> offsets{1,          -1,          stride,     -stride,
                                     stride + 1, -stride - 1, stride - 1, 1 - stride};

template <class T>
struct Padded {
  std::vector<T> all = std::vector<T>(site_count + 2 * margin);
  T* data() { return all.data() + margin; }
  T& operator[](std::int64_t site) { return data()[site]; }
};

struct Build {
  InstructionSet set;
  int neighbours;
};

class Kernel : public testing::TestWithParam<Build> {
 protected:
  Kernel() {
    for (int site = 0; site < site_count; ++site) {
      state[site] = std::array<std::uint8_t, 4>{0, 0, state_occupied,
                                                state_occupied | state_ready}[random.below(4)];
      passable[site] = static_cast<std::uint8_t>((random.word() | random.word()) & all_directions);
    }
  }

  /// A batch of an awkward size, with no utility yet.
  Batch& batch_of(std::size_t count) {
    sites.assign(count + max_lanes, 0);
    open.assign(count + max_lanes, 0);
    for (std::size_t i = 0; i < count; ++i)
      sites[i] = static_cast<std::uint32_t>(17 * i + random.below(17));
    batch = std::make_unique<Batch>(Batch{count, stride, sites.data(), open.data()});
    return *batch;
  }
  [[nodiscard]] std::int64_t beside(std::size_t i, int direction, int distance = 1) const {
    return std::int64_t{sites[i]} + std::int64_t{distance} * offsets[direction];
  }

  const int neighbours = GetParam().neighbours;
  const unsigned all_directions = (1U << neighbours) - 1;
  const Kernels& kernels = kernels_for(GetParam().set, neighbours);
  RandomStream random{5};
  Padded<std::uint8_t> state, passable;
  Padded<Intent> intent;
  Words sites, open;
  std::unique_ptr<Batch> batch;
};

TEST_P(Kernel, DrawsAreThoseOfPhilox) {
  batch_of(21);
  std::iota(open.begin(), open.end(), 0);
  Words first(sites.size());
  Words second(sites.size());
  kernels.draw({11, 0xFFFFFFFA}, sites.data(), open.data(), 21, first.data(), second.data());
  for (std::uint32_t i = 0; i < 21; ++i) {
    EXPECT_EQ((std::array{first[i], second[i]}), philox2x32({sites[i], 0xFFFFFFFA + i}, 11));
  }
}

TEST_P(Kernel, RelaxingSkipsOnlyWhatIsZero) {
  Padded<float> from, to;
  Padded<std::uint8_t> from_live, to_live;
  std::array<SpanKeeps, 2> keeps;
  for (int i = 0; i < span_sites; ++i) {
    keeps[0].of_site[i] = i % 11 == 0 ? std::nanf("") : 0.5F;
    keeps[1].of_site[i] = -0.25F;
  }
  Words keeps_of_span(spans);
  keeps_of_span[1] = keeps_of_span[31] = 1;
  for (const int site : {63, 64, 1000, 2047, 4095, site_count - 1}) {
    from[site] = 1;
    from_live[site / span_sites] = 1;
  }
  from[1010] = 3e-6F;
  to[3000] = 5;
  to_live[3000 / span_sites] = 1;
  (neighbours == 8 ? kernels.relax_8 : kernels.relax_4)(
      {from.data(), to.data(), from_live.data(), to_live.data(), stride, 0.125F, keeps.data(),
       keeps_of_span.data()},
      {0, spans, false});
  for (int site = 0; site < site_count; ++site) {
    float expected =
        keeps[keeps_of_span[site / span_sites]].of_site[site % span_sites] * from[site];
    for (int direction = 0; direction < neighbours; ++direction)
      expected += 0.125F * from[site + offsets[direction]];
    if (std::abs(expected) <= trace_cutoff || std::isnan(expected)) expected = 0;
    ASSERT_EQ(to[site], expected) << site;
    ASSERT_TRUE(expected == 0 || to_live[site / span_sites] != 0);
  }
  EXPECT_EQ(to_live[3000 / span_sites], 0);
}

TEST_P(Kernel, ValuesBetweenTwoBoundsAreFound) {
  Words values(5 * max_lanes);
  for (auto& value : values) value = random.below(9) == 0 ? 0x7FFFFFFE : random.below(8);
  for (const auto [least, most] : {std::array{0U, 0U}, {0U, 4U}, {3U, 3U}, {9U, 0x7FFFFFFDU}}) {
    Words expected;
    for (std::uint32_t i = 0; i < values.size(); ++i) {
      if (values[i] >= least && values[i] <= most) expected.push_back(i);
    }
    Words found(values.size());
    found.resize(kernels.find_between(values, least, most, found.data()) - found.data());
    EXPECT_EQ(found, expected);
  }
}

TEST_P(Kernel, SitesWithTheFirstKeyAreTakenInOrder) {
  for (const std::size_t count : {1, 16, 53}) {
    batch_of(count);
    Words keys(sites.size());
    for (auto& key : keys) key = random.below(3);
    Words like, others, other_keys, taken(sites.size());
    for (std::size_t i = 0; i < count; ++i) {
      (keys[i] == keys[0] ? like : others).push_back(sites[i]);
      if (keys[i] != keys[0]) other_keys.push_back(keys[i]);
    }
    taken.resize(kernels.take_like_first(sites.data(), keys.data(), count, taken.data()));
    sites.resize(others.size());
    keys.resize(others.size());
    EXPECT_EQ(std::tie(taken, sites, keys), std::tie(like, others, other_keys));
  }
}

TEST_P(Kernel, TheScanListsWhoIsReadyAndHasAFreeNeighbour) {
  Words ready;
  for (int site = span_sites; site < site_count - span_sites; ++site) {
    if ((state[site] & state_ready) != 0) ready.push_back(site);
  }
  const std::size_t ready_count = ready.size();
  for (const bool thin : {false, true}) {
    if (thin) std::reverse(ready.begin(), ready.end());
    Words padded = ready;
    padded.resize(ready_count + max_lanes, ready.front());
    Padded<std::uint8_t> awake;
    std::fill_n(awake.data(), spans, 1);
    std::fill_n(intent.data(), site_count, 1);
    sites.resize(site_count + max_lanes);
    open.resize(site_count + max_lanes);
    const ScanJob job{state.data(), passable.data(), awake.data(), intent.data(),
                      stride,       false,           sites.data(), open.data()};
    const std::size_t listed = thin ? kernels.scan_thinly(job, {padded.data(), ready_count})
                                    : kernels.scan_densely(job, {1, spans - 2, false});
    std::size_t next = 0;
    for (const std::int64_t site : ready) {
      ASSERT_EQ(awake[site / span_sites], 1);
      unsigned free = 0;
      for (int direction = 0; direction < neighbours; ++direction) {
        if (state[site + offsets[direction]] == 0) free |= 1U << direction & passable[site];
      }
      if (free == 0) continue;
      ASSERT_EQ(sites[next], site);
      ASSERT_EQ(open[next++], free);
    }
    EXPECT_EQ(listed, next);
    EXPECT_EQ(std::count(intent.data(), intent.data() + site_count, 1),
              thin ? site_count : 2 * span_sites);
  }
}

TEST_P(Kernel, TermsAreDifferencesFromTheOwnSite) {
  Padded<std::uint32_t> distance;
  Padded<float> trace;
  for (auto& value : distance.all) value = 0xF0000000 + 3 * random.below(6);
  for (auto& value : trace.all) value = static_cast<float>(random.below(100));
  for (const std::size_t count : {1, 9, 255}) {
    batch_of(count);
    Words flagged(sites.size());

    const Words other_list = sites;
    const std::uint32_t* places = count == 9 ? other_list.data() : sites.data();
    kernels.set_floor_terms(*batch, {{distance.data(), places}, {2}, 0.5F, trace.data(), 1});
    kernels.add_field_term(*batch, trace.data(), {2});
    kernels.find_flagged(*batch, state.data(), state_occupied, passable.data(), flagged.data());
    kernels.add_flat_term(*batch, flagged.data(), -1000);

    for (std::size_t i = 0; i < count; ++i) {
      for (int direction = 0; direction < neighbours; ++direction) {
        const auto gain =
            static_cast<float>(std::int64_t{distance[sites[i]]} - distance[beside(i, direction)]);
        const bool reachable = (passable[sites[i]] >> direction & 1U) != 0;

        ASSERT_EQ(batch->utility[direction][i],
                  gain * (direction < 4 ? 2.0F : 1.0F) +
                      3 * (trace[beside(i, direction)] - trace[sites[i]]) -
                      (reachable && state[beside(i, direction)] != 0 ? 1000.0F : 0.0F));
      }
    }
  }
}

TEST_P(Kernel, DensityAheadIsKiriksSum) {
  std::array<Padded<std::uint64_t>, 4> bits;
  std::vector<SightLines> axes;
  for (int direction = 0; direction < 8; direction += 2) {
    SightLines& lines = axes.emplace_back(offsets[direction], site_count);
    lines.bits = bits[direction / 2].data();
    for (int site = 0; site < site_count; ++site) {
      if (state[site] != 0)
        lines.bits[lines.position(site) / 64] |= 1ULL << lines.position(site) % 64;
    }
  }
  for (const int sight : {1, 7, 8, 10, 23, max_sight}) {
    Words lengths(std::size_t{2} * site_count + margin);
    const auto lengths_at = [&](std::size_t site, int direction) -> std::uint32_t& {
      return lengths[site * (neighbours / 4) + direction / 4];
    };
    batch_of(37);
    for (const std::uint32_t site : sites) {
      for (int direction = neighbours - 1; direction >= 0; --direction) {
        std::uint32_t& four = lengths_at(site, direction);
        const int to_edge = (offsets[direction] > 0 ? site_count - 1 - static_cast<int>(site)
                                                    : static_cast<int>(site)) /
                            std::abs(offsets[direction]);
        const std::uint32_t length = random.below(std::min(sight, to_edge) + 1);
        four = four << 8 | length | (length > 0 ? random.below(2) * sight_open_beyond : 0);
      }
    }
    const std::vector<std::uint8_t> steepest(site_count, 0x55);
    const bool with_taken = sight % 2 == 0;
    for (std::size_t i = 0; i < batch->count; ++i) open[i] = random.word() & all_directions;
    kernels.add_sight_terms(*batch, {axes.data(), lengths.data(), steepest.data(), sites.data(),
                                     with_taken, sight, false, 2, 3});
    for (std::size_t i = 0; i < batch->count; ++i) {
      for (int direction = 0; direction < neighbours; ++direction) {
        const int code =
            static_cast<int>(lengths_at(sites[i], direction) >> direction % 4 * 8 & 0xFF);
        const double n = code >= sight_open_beyond ? sight : code;
        double density = 0;
        for (int m = 1; m <= code % sight_open_beyond; ++m) {
          const double z = m * std::sqrt(5.0) / (n + 1);
          if (state[beside(i, direction, m)] != 0) density += 4.4742 * (0.335 - 0.067 * z * z) / n;
        }
        if (!with_taken && (open[i] >> direction & 1U) == 0) density = 0;
        ASSERT_NEAR(batch->utility[direction][i],
                    -2 * density - (direction % 2 == 0 ? 3 * (1 - n / sight) : 0), 1e-5);
      }
    }
  }
}

TEST_P(Kernel, AMoveFlipsBothOfItsEndsInEachAxis) {
  batch_of(150);
  Words origins = sites;
  Words targets = sites;
  for (std::size_t i = 0; i < batch->count; ++i) {
    origins[i] = 8 * sites[i] + 2;
    targets[i] += stride;
  }
  std::array<Padded<std::uint64_t>, 4> bits, expected;
  std::vector<SightLines> axes;
  for (std::size_t axis = 0; 2 * static_cast<int>(axis) < neighbours; ++axis) {
    axes.emplace_back(offsets[2 * axis], site_count).bits = bits[axis].data();
    for (std::size_t i = 0; i < batch->count; ++i) {
      for (const std::uint32_t site : {sites[i], targets[i]})
        expected[axis][axes[axis].position(site) / 64] ^= 1ULL << axes[axis].position(site) % 64;
    }
  }
  kernels.flip_moves(axes.data(), {origins.data(), targets.data(), batch->count});
  for (std::size_t axis = 0; axis < 4; ++axis) EXPECT_EQ(bits[axis].all, expected[axis].all);
}

TEST_P(Kernel, AMoveFlipsBothOfItsEndsInEveryWindowThatShowsThem) {
  batch_of(150);
  Words origins = sites;
  Words targets = sites;
  Padded<std::uint8_t> flipped;
  for (std::size_t i = 0; i < batch->count; ++i) {
    origins[i] = 8 * sites[i] + 2;
    targets[i] += stride;
    flipped[sites[i]] ^= 1U;
    flipped[targets[i]] ^= 1U;
  }
  const Strips strips{stride, Divisor(stride), site_count / stride + window_side + 1};
  std::vector<std::uint16_t> plane(std::size_t{strips.strip_pitch} * stride);
  kernels.flip_in_strips(strips, plane.data(), {origins.data(), targets.data(), batch->count});
  for (int site = 0; site < site_count; ++site) {
    const Strips::Place place = strips.window_at(site);
    for (int y = -window_reach; y <= window_reach; ++y) {
      for (int x = -window_reach; x <= window_reach; ++x) {
        const int column = site % stride + x;
        ASSERT_EQ(plane[place.row + y + window_reach] >> (place.bit + x + window_reach) & 1U,
                  column >= 0 && column < stride ? flipped[site + y * stride + x] : 0);
      }
    }
  }
}

TEST_P(Kernel, ASiteCostsMoreWithItsDensityUpToALimit) {
  Padded<std::uint32_t> sums, times;
  Padded<float> per_bell, free_costs;
  for (int site = 0; site < site_count; ++site) {
    sums[site] = random.below(4096);
    per_bell[site] = 0x1p-9F;
    free_costs[site] = 0x1p16F * static_cast<float>(1 + random.below(3));
  }
  for (const float* free : {free_costs.data(), static_cast<float*>(nullptr)}) {
    kernels.lay_costs({sums.data(), per_bell.data(), free, 4, 0.5, 20 << 16, 7}, site_count,
                      times.data());
    for (int site = 0; site < site_count; ++site) {
      const double factor = 1 + 4 * std::max(0.0, sums[site] / 512.0 - 0.5);
      ASSERT_EQ(times[site], 7 + std::min(factor * (free ? free[site] : 0x1p16), 20 * 0x1p16));
    }
  }
}

TEST_P(Kernel, APickFallsWhereItsRandomWordSays) {
  for (const float scale : {3.0F, 1e6F}) {
    batch_of(251);
    for (std::size_t i = 0; i < batch->count; ++i) {
      open[i] = random.word() & all_directions;
      for (auto& utility : batch->utility)
        utility[i] = scale * static_cast<float>(2 * random.uniform() - 1);
    }
    Words origins(sites.size());
    Words targets(sites.size());
    MoveList claims{origins.data(), targets.data(), 0};
    kernels.pick(*batch, {Pick::sample, true, false, 0, intent.data(), {3, 4}}, claims);
    std::size_t next = 0;
    for (std::size_t i = 0; i < batch->count; ++i) {
      std::vector<double> weights(neighbours + 1);
      for (int d = 0; d < neighbours; ++d)
        weights[d] = (open[i] >> d & 1U) != 0 ? batch->utility[d][i] : -1e30;
      const double largest = *std::max_element(weights.begin(), weights.end());
      for (double& weight : weights) weight = std::exp2(weight - largest);
      std::partial_sum(weights.begin(), weights.end(), weights.begin());
      const auto words = philox2x32({sites[i], 4}, 3);
      const double drawn = words[0] * 0x1p-32 * weights.back();
      const int direction = static_cast<int>(
          std::upper_bound(weights.begin(), weights.end(), drawn) - weights.begin());
      ASSERT_EQ(batch->chosen[i], 1U << direction & all_directions);
      if (direction == neighbours) continue;
      ASSERT_EQ(intent[sites[i]], (words[1] & ~0xFFU) | batch->chosen[i]);
      ASSERT_EQ(origins[next], sites[i] * 8 + direction);
      ASSERT_EQ(targets[next++], static_cast<std::uint32_t>(beside(i, direction)));
    }
    EXPECT_EQ(claims.count, next);
  }
}

TEST_P(Kernel, EachClaimedSiteGoesToTheDrawnClaimantOrToNobody) {
  Words origins, targets;
  std::map<std::uint32_t, std::map<int, std::uint32_t>> claimants;
  for (std::uint32_t site = 2 * stride; site < 2500; ++site) {
    const int direction = static_cast<int>(random.below(neighbours));
    if (state[site] == 0) continue;
    intent[site] = random.word() << 8 | 1U << direction;
    origins.push_back(site * 8 + direction);
    targets.push_back(site + offsets[direction]);
    claimants[targets.back()][direction] = origins.back();
  }
  Words expected;
  std::size_t conflicts = 0;
  for (const auto& [target, by_direction] : claimants) {
    std::uint32_t combined = 0;
    for (const auto& [direction, origin] : by_direction) combined ^= intent[origin / 8] >> 8;
    double rank = 0;
    const double fraction =
        std::modf(combined * 0x1p-24 * static_cast<double>(by_direction.size()), &rank);
    conflicts += static_cast<std::size_t>(by_direction.size() > 1);
    if (by_direction.size() > 1 && fraction < 0.25) continue;
    expected.push_back(std::next(by_direction.begin(), static_cast<int>(rank))->second);
  }
  const std::size_t count = origins.size();
  origins.resize(count + max_lanes);
  targets.resize(count + max_lanes);
  MoveList claims{origins.data(), targets.data(), count};
  EXPECT_EQ(kernels.resolve({intent.data(), stride, 1U << 29}, claims), conflicts);
  origins.resize(claims.count);
  std::sort(origins.begin(), origins.end());
  std::sort(expected.begin(), expected.end());
  EXPECT_EQ(origins, expected);
}

std::vector<Build> builds() {
  std::vector<Build> all;
  for (const InstructionSet set : available_instruction_sets())
    all.insert(all.end(), {{set, 4}, {set, 8}});
  return all;
}

INSTANTIATE_TEST_SUITE_P(EverySet, Kernel, testing::ValuesIn(builds()),
                         [](const testing::TestParamInfo<Build>& build) {
                           return std::string(name_of(build.param.set)) + "_" +
                                  std::to_string(build.param.neighbours);
                         });

}  // namespace
}  // namespace throng::kernels
