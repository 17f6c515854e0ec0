#pragma once

#include <cstddef>
#include <cstdint>
#include <map>
#include <tuple>

#include "stats/estimate.h"
#include "stats/sample.h"

namespace throng::stats {

/// "The `quantile` of a metric is below `below`", to be decided with `confidence`.
struct QuantileLimit {
  double quantile = 0.95;
  double below = 0;
  double confidence = 0.95;
  /// How many limits must hold together. A pass needs all of them, so it is wrong no more often
  /// than one (Berger 1982). Any one can cause a fail, so they share that side's error equally.
  std::size_t criteria = 1;
};

/// A time is steps times the time step, so one that is meant to equal a limit may miss it by this.
inline double rounding_margin(double limit) { return 1e-12 * (limit < 0 ? -limit : limit); }

enum class Decision : std::uint8_t { pass, fail, undecided };

struct Verdict {
  Decision decision = Decision::undecided;
  /// Each end holds with the confidence by itself, since a verdict rests on only one of them.
  Estimate quantile;
  /// More runs that would decide if they fell on both sides of the limit as these did. Infinite if
  /// no number would.
  double runs_needed = 0;
  /// Runs that may lie on either side of the limit, and so count for neither.
  std::size_t cut_short = 0;
};

/// Decides from order statistics (Wilks 1941), and remembers its searches.
class Judge {
 public:
  Judge(QuantileLimit limit, Sampling sampling) : limit_(limit), sampling_(sampling) {}

  Verdict verdict(const OrderedSample& sample);

 private:
  /// Runs in all, those known to be below the limit, and those known not to be.
  using Tally = std::tuple<std::size_t, std::size_t, std::size_t>;

  [[nodiscard]] RankInterval ranks(std::size_t count) const;
  [[nodiscard]] Decision decide(const Tally& tally) const;
  [[nodiscard]] double runs_needed(const Tally& tally) const;

  QuantileLimit limit_;
  Sampling sampling_;
  std::map<Tally, std::tuple<RankInterval, Decision, double>> known_;
};

}  // namespace throng::stats
