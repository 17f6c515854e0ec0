#include "stats/stopping.h"

#include <algorithm>
#include <cmath>

#include "stats/sample.h"

namespace throng::stats {

std::uint64_t StoppingRule::next_interim_analysis(std::uint64_t count) const {
  std::uint64_t look = min_seeds;
  while (look <= count && look < max_seeds) look += std::max<std::uint64_t>(look / 4, 1);
  return std::min(look, max_seeds);
}

bool StoppingRule::is_precise(std::span<const Observation> replicates) const {
  const auto is_finite = [](const Observation& run) { return std::isfinite(run.value); };
  if (!std::all_of(replicates.begin(), replicates.end(), is_finite)) return false;

  Estimator estimator(confidence, Sampling::sequential);
  const Estimate estimate = quantile ? estimator.quantile(OrderedSample(replicates), *quantile)
                            : share  ? estimator.share(Moments(replicates))
                                     : estimator.mean(replicates);
  if (relative && estimate.value == 0) return false;
  const double allowed = relative ? tolerance * std::abs(estimate.value) : tolerance;
  return estimate.high - estimate.value <= allowed && estimate.value - estimate.low <= allowed;
}

std::optional<std::uint64_t> StoppingRule::stopping_point(
    std::span<const Observation> replicates) const {
  for (std::uint64_t look = next_interim_analysis(0); look <= replicates.size();
       look = next_interim_analysis(look)) {
    if (look == max_seeds || is_precise(replicates.first(look))) return look;
  }
  return std::nullopt;
}

// The rule looks at the interval's width and not at its place, so in the limit stopping costs no
// coverage (Chow and Robbins 1965). It does among few runs, whose spread may be small by luck.
// Hence the error allowed is halved, and cut further the fewer runs there are.
double confidence_at_look(double confidence, std::uint64_t count) {
  const auto runs = static_cast<double>(count);
  return 1 - (1 - confidence) / 2 * runs / (runs + 100);
}

}  // namespace throng::stats
