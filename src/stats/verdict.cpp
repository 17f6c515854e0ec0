#include "stats/verdict.h"

#include <algorithm>

#include "stats/stopping.h"

namespace throng::stats {
namespace {

std::size_t count_below(std::span<const double> sorted, double limit) {
  const double least_equal = limit - rounding_margin(limit);
  return static_cast<std::size_t>(std::lower_bound(sorted.begin(), sorted.end(), least_equal) -
                                  sorted.begin());
}

}  // namespace

RankInterval Judge::ranks(std::size_t count) const {
  const double confidence = sampling_ == Sampling::sequential
                                ? confidence_at_look(limit_.confidence, count)
                                : limit_.confidence;
  const double error = 1 - confidence;
  return {quantile_ranks(count, limit_.quantile, error / static_cast<double>(limit_.criteria)).low,
          quantile_ranks(count, limit_.quantile, error).high};
}

Decision Judge::decide(const Tally& tally) const {
  const auto [count, below, not_below] = tally;
  const RankInterval interval = ranks(count);
  if (interval.high <= below) return Decision::pass;
  if (interval.low > count - not_below) return Decision::fail;
  return Decision::undecided;
}

double Judge::runs_needed(const Tally& tally) const {
  constexpr std::size_t most_runs = 100'000'000;
  const std::size_t count = std::get<0>(tally);
  if (count == 0) return not_a_number;
  const auto decides = [&](std::size_t runs) {
    const Tally scaled{runs, std::get<1>(tally) * runs / count, std::get<2>(tally) * runs / count};
    return decide(scaled) != Decision::undecided;
  };
  std::size_t too_few = count;
  std::size_t enough = count;
  while (!decides(enough)) {
    if (enough > most_runs) return infinity;
    too_few = enough;
    enough *= 2;
  }
  while (enough - too_few > 1) {
    const std::size_t middle = (too_few + enough) / 2;
    (decides(middle) ? enough : too_few) = middle;
  }
  return static_cast<double>(enough - count);
}

Verdict Judge::verdict(const OrderedSample& sample) {
  const std::size_t below = count_below(sample.greatest(), limit_.below);
  const std::size_t perhaps_below = count_below(sample.least(), limit_.below);
  const Tally tally{sample.size(), below, sample.size() - perhaps_below};
  const auto [known, is_new] = known_.try_emplace(tally);
  if (is_new) known->second = {ranks(sample.size()), decide(tally), runs_needed(tally)};
  const auto [interval, decision, needed] = known->second;
  return {decision, quantile_between(sample, limit_.quantile, interval), needed,
          perhaps_below - below};
}

}  // namespace throng::stats
