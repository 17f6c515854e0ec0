#pragma once

#include <cstdint>
#include <optional>
#include <span>

#include "stats/estimate.h"

// When a point has had enough seeds. Every answer is a function of its arguments alone and has the
// same bits on every machine, so ranks, threads and restarts cannot move the stopping point.
namespace throng::stats {

struct StoppingRule {
  std::optional<double> quantile;  ///< the statistic that must be precise; none for the mean
  double tolerance = 0;            ///< both ends of the interval lie this near the estimate
  bool relative = false;           ///< `tolerance` is a share of the estimate
  double confidence = 0.95;
  std::uint64_t min_seeds = 2;
  std::uint64_t max_seeds = 2;
  bool share = false;  ///< the metric is 0 or 1, so its mean has an exact interval

  /// The first number of replicates above `count` that has an interim analysis: `min_seeds`, then
  /// a quarter more each time, and last `max_seeds`, which is also the answer from there on.
  [[nodiscard]] std::uint64_t next_interim_analysis(std::uint64_t count) const;

  /// Whether the statistic of replicates 0 .. n - 1, in that order, is within the tolerance.
  /// Never true for a mean over a censored run, nor where a value is not finite, nor for a
  /// relative tolerance on an estimate of 0: the first event may be yet to come.
  [[nodiscard]] bool is_precise(std::span<const Observation> replicates) const;

  /// The first look at which a point with these first replicates stops, because it is precise or
  /// has `max_seeds`. None if it needs more: run it up to
  /// `next_interim_analysis(replicates.size())`.
  [[nodiscard]] std::optional<std::uint64_t> stopping_point(
      std::span<const Observation> replicates) const;
};

/// The level at which to draw an interval from `count` replicates, so that it holds with
/// `confidence` although the replicates themselves decided when to stop.
double confidence_at_look(double confidence, std::uint64_t count);

}  // namespace throng::stats
