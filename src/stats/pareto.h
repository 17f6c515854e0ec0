#pragma once

#include <cstddef>
#include <cstdint>
#include <vector>

namespace throng::stats {

/// A point that competes for the Pareto set. Less is better in every objective.
struct Contender {
  std::vector<double> values;    ///< replicate after replicate, each with all its objectives
  std::uint64_t seed_group = 0;  ///< contenders of one group had the same seeds
};

struct ParetoSet {
  /// Whether no other contender's means are as good in all objectives and better in one.
  std::vector<bool> member;
  /// The share of resamples in which that holds. A group's replicates are resampled together.
  std::vector<double> probability;
};

/// Every contender needs at least one replicate.
ParetoSet pareto_set(const std::vector<Contender>& contenders, std::size_t objectives,
                     std::size_t resamples);

}  // namespace throng::stats
