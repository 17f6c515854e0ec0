#include "design/design.h"

#include <array>
#include <bit>
#include <numeric>
#include <stdexcept>
#include <utility>

#include "base/mix.h"
#include "base/random.h"
#include "design/sobol_sequence.h"

namespace throng {
namespace {

/// Keeps a design's draws apart from the seeds of runs, which have the same master seed.
RandomStream draws_of_sample(const DesignSpec& spec, std::uint64_t sample) {
  return RandomStream(mix(spec.seed, static_cast<std::uint64_t>(spec.method)), 0, 0,
                      static_cast<std::uint32_t>(sample));
}

/// Where a random permutation of 0 .. count - 1 takes `index`: a Feistel network on the next power
/// of four, applied until the result falls below `count`.
std::uint64_t permuted(std::uint64_t index, std::uint64_t count, std::uint64_t key) {
  const int half = static_cast<int>(std::bit_width(count - 1) + 1) / 2;
  const std::uint64_t mask = (std::uint64_t{1} << half) - 1;
  do {
    std::uint64_t left = index >> half;
    std::uint64_t right = index & mask;
    for (std::uint64_t round = 0; round < 6; ++round) {
      left = std::exchange(right, left ^ (mix(key + round, right) & mask));
    }
    index = left << half | right;
  } while (index >= count);
  return index;
}

bool comes_from_b(const DesignSpec& spec, std::uint64_t row, std::uint64_t factor) {
  const auto factors = static_cast<std::uint64_t>(spec.factors);
  if (row <= factors) return row == factor + 1;
  return !spec.second_order || row != factors + factor + 1;
}

struct Trajectory {
  std::vector<int> first_levels;
  std::vector<int> order;
};

/// Every level is as likely at the start. A factor then moves half the levels up, or down if it
/// began in the upper half.
Trajectory draw_trajectory(const DesignSpec& spec, std::uint64_t sample) {
  RandomStream random = draws_of_sample(spec, sample);
  const auto factors = static_cast<std::uint32_t>(spec.factors);
  Trajectory trajectory{std::vector<int>(factors), std::vector<int>(factors)};
  for (int& level : trajectory.first_levels) {
    level = static_cast<int>(random.below(static_cast<std::uint32_t>(spec.levels)));
  }
  std::iota(trajectory.order.begin(), trajectory.order.end(), 0);
  for (std::uint32_t left = factors; left > 1; --left) {
    std::swap(trajectory.order[left - 1], trajectory.order[random.below(left)]);
  }
  return trajectory;
}

void morris_coordinates(const DesignSpec& spec, std::uint64_t sample, std::uint64_t row,
                        std::span<double> unit) {
  const Trajectory trajectory = draw_trajectory(spec, sample);
  for (std::size_t step = 0; step < unit.size(); ++step) {
    const auto factor = static_cast<std::size_t>(trajectory.order[step]);
    const int jump = step < row ? spec.levels / 2 : 0;
    unit[factor] = (trajectory.first_levels[factor] + jump) % spec.levels / (spec.levels - 1.0);
  }
}

void latin_coordinates(const DesignSpec& spec, std::uint64_t sample, std::span<double> unit) {
  RandomStream random = draws_of_sample(spec, sample);
  for (std::size_t factor = 0; factor < unit.size(); ++factor) {
    const std::uint64_t stratum = permuted(sample, spec.samples, mix(spec.seed, factor));
    // Twenty bits, so that the sum is exact and stays inside its stratum.
    const double within = ((random.word() >> 12) + 0.5) * 0x1p-20;
    unit[factor] = (static_cast<double>(stratum) + within) / static_cast<double>(spec.samples);
  }
}

}  // namespace

std::string_view name_of(DesignMethod method) {
  constexpr std::array<std::string_view, 5> names{"sobol", "morris", "lhs", "random", "table"};
  return names.at(static_cast<std::size_t>(method));
}

Design::Design(const DesignSpec& spec) : spec_(spec) {
  if (spec.method == DesignMethod::sobol) {
    directions_ = sobol_directions(2 * static_cast<std::size_t>(spec.factors));
  }
}

std::uint64_t Design::rows_per_sample() const {
  const auto factors = static_cast<std::uint64_t>(spec_.factors);
  if (spec_.method == DesignMethod::sobol) return (spec_.second_order ? 2 : 1) * factors + 2;
  return spec_.method == DesignMethod::morris ? factors + 1 : 1;
}

void Design::coordinates(std::uint64_t point, std::span<double> unit) const {
  const std::uint64_t sample = point / rows_per_sample();
  const std::uint64_t row = point % rows_per_sample();
  switch (spec_.method) {
    case DesignMethod::sobol:
      for (std::size_t factor = 0; factor < unit.size(); ++factor) {
        const std::size_t dimension = factor + (comes_from_b(spec_, row, factor) ? unit.size() : 0);
        const std::uint32_t plain = sobol_coordinate(
            {&directions_[dimension * sobol_bits], sobol_bits}, static_cast<std::uint32_t>(sample));
        unit[factor] = (owen_scramble(plain, mix(spec_.seed, dimension)) + 0.5) * 0x1p-32;
      }
      return;
    case DesignMethod::morris:
      morris_coordinates(spec_, sample, row, unit);
      return;
    case DesignMethod::lhs:
      latin_coordinates(spec_, sample, unit);
      return;
    case DesignMethod::random: {
      RandomStream random = draws_of_sample(spec_, sample);
      for (double& coordinate : unit) coordinate = random.uniform();
      return;
    }
    case DesignMethod::table:
      throw std::logic_error("a table design has no coordinates");
  }
}

std::vector<MorrisStep> Design::morris_steps(std::uint64_t sample) const {
  const Trajectory trajectory = draw_trajectory(spec_, sample);
  const double jump = spec_.levels / (2.0 * (spec_.levels - 1));
  std::vector<MorrisStep> steps;
  for (const int factor : trajectory.order) {
    const bool rises = trajectory.first_levels[static_cast<std::size_t>(factor)] < spec_.levels / 2;
    steps.push_back({factor, rises ? jump : -jump});
  }
  return steps;
}

}  // namespace throng
