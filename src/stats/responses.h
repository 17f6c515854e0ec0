#pragma once

#include <cstddef>
#include <numeric>
#include <span>

namespace throng::stats {

/// One metric over a design: row after row, each with the same number of replicates.
struct Responses {
  std::span<const double> values;
  std::size_t replicates = 1;

  [[nodiscard]] std::size_t rows() const { return values.size() / replicates; }
  [[nodiscard]] std::span<const double> row(std::size_t index) const {
    return values.subspan(index * replicates, replicates);
  }
  [[nodiscard]] double mean() const {
    return std::accumulate(values.begin(), values.end(), 0.0) / static_cast<double>(values.size());
  }
};

}  // namespace throng::stats
