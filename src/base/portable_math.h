#pragma once

#include <span>

// Elementary functions made of + - * / and sqrt alone. Those of C libraries differ in their last
// bits, so anything that can decide a move, a setting or a stored value uses these instead.
namespace throng::portable {

double exp(double x);
double log(double x);
double atan2(double y, double x);
double sin(double radians);
double cos(double radians);

double normal_cdf(double z);
/// The inverse of `normal_cdf`, for 0 < p < 1.
double normal_quantile(double p);
/// The same bits for each of some probabilities, in their place, and several times as fast.
void normal_quantiles(std::span<double> values);

}  // namespace throng::portable
