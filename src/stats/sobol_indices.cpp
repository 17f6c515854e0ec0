#include "stats/sobol_indices.h"

#include <numeric>
#include <span>

namespace throng::stats {
namespace {

/// Every index is a ratio of means over base points. These are the terms of one estimator.
struct Columns {
  std::size_t square;  ///< (fA fA + fB fB) / 2
  std::size_t first;   ///< fB (fABj - fA) for each factor; Saltelli 2010
  std::size_t total;   ///< (fA - fABj)^2 / 2 for each factor; Jansen 1999
  std::size_t end;

  Columns(std::size_t begin, std::size_t factors)
      : square(begin), first(square + 1), total(first + factors), end(total + factors) {}
};

double replicate_mean(std::span<const double> x) {
  return std::accumulate(x.begin(), x.end(), 0.0) / static_cast<double>(x.size());
}

double product_of_means(std::span<const double> x, std::span<const double> y) {
  return replicate_mean(x) * replicate_mean(y);
}

/// The mean of x[r] y[s] over r != s. Different seeds are independent, so its expectation is the
/// product of the expectations, whatever the noise.
double product_across_seeds(std::span<const double> x, std::span<const double> y) {
  const auto count = static_cast<double>(x.size());
  const double same_seed = std::inner_product(x.begin(), x.end(), y.begin(), 0.0) / count;
  return (count * product_of_means(x, y) - same_seed) / (count - 1);
}

class SobolEstimator {
 public:
  SobolEstimator(const Responses& responses, const SaltelliLayout& layout)
      : responses_(responses),
        layout_(layout),
        plain_(level_column + 1, layout.factors),
        corrected_(plain_.end + pair_count(), layout.factors) {}

  [[nodiscard]] std::size_t pair_count() const {
    return layout_.second_order ? layout_.factors * (layout_.factors - 1) / 2 : 0;
  }
  [[nodiscard]] bool corrects() const { return responses_.replicates > 1; }

  [[nodiscard]] TermTable terms() const {
    const std::size_t runs = layout_.rows_per_base_point() * responses_.replicates;
    const double centre = responses_.mean();
    TermTable table(responses_.values.size() / runs,
                    corrects() ? corrected_.end : corrected_.square);
    std::vector<double> centred(runs);
    for (std::size_t base = 0; base < table.rows(); ++base) {
      for (std::size_t run = 0; run < runs; ++run) {
        centred[run] = responses_.values[base * runs + run] - centre;
      }
      fill({centred, responses_.replicates}, table.row(base));
    }
    return table;
  }

  /// In the order of the members of SobolIndices.
  [[nodiscard]] std::vector<double> indices(std::span<const double> means) const {
    std::vector<double> indices;
    const auto variance = [&](const Columns& columns) {
      return means[columns.square] - means[level_column] * means[level_column];
    };
    const auto add_shares = [&](const Columns& columns) {
      const double whole = variance(columns) > 0 ? variance(columns) : not_a_number;
      for (std::size_t k = columns.first; k < columns.end; ++k) indices.push_back(means[k] / whole);
    };
    add_shares(plain_);
    std::size_t pair = plain_.end;
    for (std::size_t j = 0; layout_.second_order && j < layout_.factors; ++j) {
      for (std::size_t k = j + 1; k < layout_.factors; ++k) {
        indices.push_back(means[pair++] / variance(plain_) - indices[j] - indices[k]);
      }
    }
    if (corrects()) {
      add_shares(corrected_);
      // A mean over R replicates keeps 1/R of the noise.
      const double noise = static_cast<double>(responses_.replicates) *
                           (means[plain_.square] - means[corrected_.square]);
      indices.push_back(noise / (noise + variance(corrected_)));
    }
    return indices;
  }

 private:
  static constexpr std::size_t level_column = 0;  ///< (fA + fB) / 2

  void fill(const Responses& rows, double* terms) const {
    const auto a = rows.row(0);
    const auto b = rows.row(rows.rows() - 1);
    terms[level_column] = (replicate_mean(a) + replicate_mean(b)) / 2;
    fill(rows, plain_, product_of_means, terms);
    if (corrects()) fill(rows, corrected_, product_across_seeds, terms);
    std::size_t pair = plain_.end;
    for (std::size_t j = 0; layout_.second_order && j < layout_.factors; ++j) {
      for (std::size_t k = j + 1; k < layout_.factors; ++k) {
        terms[pair++] = product_of_means(rows.row(1 + layout_.factors + j), rows.row(1 + k)) -
                        product_of_means(a, b);
      }
    }
  }

  template <class Product>
  void fill(const Responses& rows, const Columns& columns, Product product, double* terms) const {
    const auto a = rows.row(0);
    const auto b = rows.row(rows.rows() - 1);
    terms[columns.square] = (product(a, a) + product(b, b)) / 2;
    std::vector<double> change(a.size());
    for (std::size_t j = 0; j < layout_.factors; ++j) {
      for (std::size_t r = 0; r < a.size(); ++r) change[r] = rows.row(1 + j)[r] - a[r];
      terms[columns.first + j] = product(b, change);
      terms[columns.total + j] = product(change, change) / 2;
    }
  }

  Responses responses_;
  SaltelliLayout layout_;
  Columns plain_;  ///< followed by the pairs
  Columns corrected_;
};

}  // namespace

SobolIndices sobol_indices(const Responses& responses, const SaltelliLayout& layout,
                           const Resampling& resampling) {
  const SobolEstimator estimator(responses, layout);
  const std::vector<Estimate> estimates = bootstrap(
      estimator.terms(), [&](std::span<const double> means) { return estimator.indices(means); },
      resampling);

  std::span<const Estimate> left(estimates);
  const auto take = [&left](std::size_t count) {
    const auto taken = left.first(count);
    left = left.subspan(count);
    return std::vector<Estimate>(taken.begin(), taken.end());
  };
  SobolIndices indices;
  indices.first = take(layout.factors);
  indices.total = take(layout.factors);
  indices.second = take(estimator.pair_count());
  if (estimator.corrects()) {
    indices.first_corrected = take(layout.factors);
    indices.total_corrected = take(layout.factors);
    indices.seed_share = left.front();
  }
  return indices;
}

}  // namespace throng::stats
