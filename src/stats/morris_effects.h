#pragma once

#include <cstddef>
#include <optional>
#include <span>
#include <vector>

#include "stats/bootstrap.h"
#include "stats/estimate.h"
#include "stats/responses.h"

namespace throng::stats {

/// What changes from one row of a trajectory to the next.
struct MorrisStep {
  std::size_t factor = 0;
  double change = 0;  ///< with its sign, as a share of the factor's whole range
};

/// One estimate for each factor, of the effect over its whole range on the mean over replicates.
struct MorrisEffects {
  std::vector<Estimate> mu_star;
  std::vector<Estimate> mu;
  std::vector<Estimate> sigma;

  /// These need two replicates. The first is the mu* that chance gives a factor with no effect.
  std::vector<Estimate> mu_star_chance;
  std::optional<Estimate> seed_share;
};

/// A trajectory is factors + 1 rows of `responses` and `factors` of the `steps`.
MorrisEffects morris_effects(const Responses& responses, std::size_t factors,
                             std::span<const MorrisStep> steps, const Resampling& resampling);

}  // namespace throng::stats
