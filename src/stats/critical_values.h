#pragma once

#include <cstddef>

// Critical values, with the same bits on every machine because they decide when a point stops.
namespace throng::stats {

/// The value that Student's t exceeds with probability `tail`, for 0 < tail <= 1/2.
double student_critical_value(double tail, std::size_t degrees_of_freedom);

/// Ranks, counted from 1, of the order statistics that limit a quantile. A `low` of 0 or a `high`
/// of count + 1 means that the sample is too small to limit it on that side.
struct RankInterval {
  std::size_t low = 0;
  std::size_t high = 0;
};

/// Whatever the distribution, each end errs with a probability of at most `tail`.
RankInterval quantile_ranks(std::size_t count, double probability, double tail);

/// The greatest probability under which `events` or fewer in `count` trials have a chance of `tail`
/// (Clopper and Pearson 1934).
double greatest_probability(std::size_t events, std::size_t count, double tail);

}  // namespace throng::stats
