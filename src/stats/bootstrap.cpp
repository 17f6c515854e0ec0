#include "stats/bootstrap.h"

#include <algorithm>
#include <cmath>
#include <cstdint>

#include "base/random.h"
#include "stats/sample.h"

namespace throng::stats {
namespace {

constexpr std::size_t batch_size = 25;
constexpr std::size_t terms_worth_threads = 250'000;

/// How often a resample holds each row. The chance of exceeding 255 is below 1e-500.
using RowCounts = std::vector<std::uint8_t>;

RowCounts draw_counts(std::size_t rows, std::size_t resample) {
  RowCounts counts(rows);
  RandomStream random(resample);
  for (std::size_t draw = 0; draw < rows; ++draw) {
    ++counts[random.below(static_cast<std::uint32_t>(rows))];
  }
  return counts;
}

/// Four rows a pass, since loading and storing the sums costs more than the arithmetic.
void add_rows(const TermTable& terms, const RowCounts& counts, std::size_t row, std::size_t end,
              double* __restrict sums) {
  const std::size_t width = terms.columns();
  for (; row + 4 <= end; row += 4) {
    const double* first = terms.row(row);
    const double a = counts[row];
    const double b = counts[row + 1];
    const double c = counts[row + 2];
    const double d = counts[row + 3];
    for (std::size_t k = 0; k < width; ++k) {
      sums[k] += (a * first[k] + b * first[width + k]) +
                 (c * first[2 * width + k] + d * first[3 * width + k]);
    }
  }
  for (; row < end; ++row) {
    for (std::size_t k = 0; k < width; ++k) sums[k] += counts[row] * terms.row(row)[k];
  }
}

/// The column means of several resamples, which share each block of rows while it is in cache.
std::vector<std::vector<double>> column_means(const TermTable& terms,
                                              const std::vector<RowCounts>& batch) {
  constexpr std::size_t block = 64;
  std::vector<std::vector<double>> means(batch.size(), std::vector<double>(terms.columns()));
  for (std::size_t row = 0; row < terms.rows(); row += block) {
    for (std::size_t member = 0; member < batch.size(); ++member) {
      add_rows(terms, batch[member], row, std::min(row + block, terms.rows()),
               means[member].data());
    }
  }
  for (auto& sums : means) {
    for (double& sum : sums) sum /= static_cast<double>(terms.rows());
  }
  return means;
}

/// A resample in which the statistic does not exist could have had any value.
void set_percentile_interval(std::vector<double>& draws, double confidence, Estimate& estimate) {
  const auto total = static_cast<double>(draws.size());
  std::erase_if(draws, [](double draw) { return !std::isfinite(draw); });
  const auto kept = static_cast<double>(draws.size());
  const double tail = (total * (1 - confidence) / 2 - (total - kept)) / kept;
  std::sort(draws.begin(), draws.end());
  estimate.low = tail >= 0 ? quantile_of_sorted(draws, tail) : -infinity;
  estimate.high = tail >= 0 ? quantile_of_sorted(draws, 1 - tail) : infinity;
}

}  // namespace

std::vector<Estimate> bootstrap(const TermTable& terms, const StatisticsOfMeans& statistics,
                                const Resampling& resampling) {
  const std::vector<double> values =
      statistics(column_means(terms, {RowCounts(terms.rows(), 1)}).front());
  // All resamples of one row are alike, and would feign an interval of no width.
  const std::size_t resamples = terms.rows() > 1 ? resampling.resamples : 0;
  std::vector<std::vector<double>> draws(values.size(), std::vector<double>(resamples));
#pragma omp parallel for schedule(dynamic) if (terms.rows() * terms.columns() > terms_worth_threads)
  for (std::size_t first = 0; first < resamples; first += batch_size) {
    std::vector<RowCounts> batch(std::min(batch_size, resamples - first));
    for (std::size_t member = 0; member < batch.size(); ++member) {
      batch[member] = draw_counts(terms.rows(), first + member);
    }
    std::size_t resample = first;
    for (const auto& means : column_means(terms, batch)) {
      const std::vector<double> drawn = statistics(means);
      for (std::size_t index = 0; index < drawn.size(); ++index)
        draws[index][resample] = drawn[index];
      ++resample;
    }
  }

  std::vector<Estimate> estimates(values.size());
  for (std::size_t index = 0; index < values.size(); ++index) {
    if (!std::isfinite(values[index])) continue;
    estimates[index].value = values[index];
    set_percentile_interval(draws[index], resampling.confidence, estimates[index]);
  }
  return estimates;
}

}  // namespace throng::stats
