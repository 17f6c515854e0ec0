#pragma once

#include <cstddef>
#include <optional>
#include <vector>

#include "stats/bootstrap.h"
#include "stats/estimate.h"
#include "stats/responses.h"

namespace throng::stats {

/// Saltelli's scheme: each base point has the rows A, AB1 .. ABd, then BA1 .. BAd if second order
/// is wanted, and last B.
struct SaltelliLayout {
  std::size_t factors = 0;
  bool second_order = false;

  [[nodiscard]] std::size_t rows_per_base_point() const {
    return (second_order ? 2 : 1) * factors + 2;
  }
};

struct SobolIndices {
  /// Of the means over replicates, as SALib computes them.
  std::vector<Estimate> first;
  std::vector<Estimate> total;
  std::vector<Estimate> second;  ///< of the pairs (0, 1), (0, 2), ..., (1, 2), ...

  /// Of the expected response, free of chance. They need two replicates, and are empty without.
  std::vector<Estimate> first_corrected;
  std::vector<Estimate> total_corrected;
  /// The share of one run's variance that remains when all factors are fixed.
  std::optional<Estimate> seed_share;
};

/// Rows of a base point may share their seeds, replicate by replicate.
SobolIndices sobol_indices(const Responses& responses, const SaltelliLayout& layout,
                           const Resampling& resampling);

}  // namespace throng::stats
