#pragma once

#include <cstddef>
#include <functional>
#include <span>
#include <vector>

#include "stats/estimate.h"

namespace throng::stats {

struct Resampling {
  std::size_t resamples = 1000;
  double confidence = 0.95;
};

/// One row of terms for each independent unit of a sample.
class TermTable {
 public:
  TermTable(std::size_t rows, std::size_t columns)
      : rows_(rows), columns_(columns), terms_(rows * columns) {}

  [[nodiscard]] std::size_t rows() const { return rows_; }
  [[nodiscard]] std::size_t columns() const { return columns_; }
  [[nodiscard]] double* row(std::size_t index) { return &terms_[index * columns_]; }
  [[nodiscard]] const double* row(std::size_t index) const { return &terms_[index * columns_]; }

 private:
  std::size_t rows_;
  std::size_t columns_;
  std::vector<double> terms_;
};

using StatisticsOfMeans = std::function<std::vector<double>(std::span<const double> column_means)>;

/// Statistics that depend on the columns' means alone, with percentile intervals from resampling
/// the rows. The resamples are the same in every call. Several threads may call `statistics`.
std::vector<Estimate> bootstrap(const TermTable& terms, const StatisticsOfMeans& statistics,
                                const Resampling& resampling);

}  // namespace throng::stats
