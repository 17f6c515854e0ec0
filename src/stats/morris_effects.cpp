#include "stats/morris_effects.h"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "stats/sample.h"

namespace throng::stats {
namespace {

// A trajectory's terms: these for each factor, then those of the trajectory as a whole.
enum EffectTerm : std::size_t { magnitude, effect, effect_square, chance, terms_per_factor };
enum TrajectoryTerm : std::size_t { level, level_square, seed_variance, terms_per_trajectory };

/// The mean size of a normal error with this standard error. A sample deviation is too small on
/// average, by the factor c4, for which c4(n) c4(n + 1) = sqrt((n - 1) / n).
double mean_absolute_error(const Moments& replicates) {
  const double mean_absolute_normal = std::sqrt(2 / std::numbers::pi);
  double c4 = mean_absolute_normal;
  for (std::size_t n = 2; n < replicates.count(); ++n) {
    c4 = std::sqrt(static_cast<double>(n - 1) / static_cast<double>(n)) / c4;
  }
  return mean_absolute_normal / c4 *
         std::sqrt(replicates.variance() / static_cast<double>(replicates.count()));
}

void fill_effect(std::span<const double> before, std::span<const double> after, double change,
                 double* terms) {
  Moments effects;
  for (std::size_t r = 0; r < before.size(); ++r) effects.add({(after[r] - before[r]) / change});
  terms[magnitude] = std::abs(effects.mean());
  terms[effect] = effects.mean();
  terms[effect_square] = effects.mean() * effects.mean();
  terms[chance] = effects.count() > 1 ? mean_absolute_error(effects) : 0;
}

void add_spread(std::span<const double> row, double centre, double weight, double* terms) {
  Moments runs;
  for (const double value : row) {
    runs.add({value});
    terms[level_square] +=
        weight * (value - centre) * (value - centre) / static_cast<double>(row.size());
  }
  terms[level] += weight * (runs.mean() - centre);
  terms[seed_variance] += runs.count() > 1 ? weight * runs.variance() : 0;
}

TermTable trajectory_terms(const Responses& responses, std::size_t factors,
                           std::span<const MorrisStep> steps) {
  const double centre = responses.mean();
  TermTable table(steps.size() / factors, factors * terms_per_factor + terms_per_trajectory);
  for (std::size_t trajectory = 0; trajectory < table.rows(); ++trajectory) {
    double* terms = table.row(trajectory);
    for (std::size_t place = 0; place <= factors; ++place) {
      const std::size_t row = trajectory * (factors + 1) + place;
      add_spread(responses.row(row), centre, 1 / static_cast<double>(factors + 1),
                 terms + factors * terms_per_factor);
      if (place == factors) break;
      const MorrisStep& step = steps[trajectory * factors + place];
      fill_effect(responses.row(row), responses.row(row + 1), step.change,
                  terms + step.factor * terms_per_factor);
    }
  }
  return table;
}

}  // namespace

MorrisEffects morris_effects(const Responses& responses, std::size_t factors,
                             std::span<const MorrisStep> steps, const Resampling& resampling) {
  const TermTable table = trajectory_terms(responses, factors, steps);
  const auto count = static_cast<double>(table.rows());
  // Each factor's statistics take the places of its terms, with sigma for the square.
  const auto statistics = [&](std::span<const double> means) {
    const auto whole = means.last(terms_per_trajectory);
    std::vector<double> values(means.begin(), means.end() - terms_per_trajectory);
    for (std::size_t k = 0; k < values.size(); k += terms_per_factor) {
      const double spread = means[k + effect_square] - means[k + effect] * means[k + effect];
      values[k + effect_square] = std::sqrt(std::max(spread, 0.0) * count / (count - 1));
    }
    values.push_back(whole[seed_variance] / (whole[level_square] - whole[level] * whole[level]));
    return values;
  };
  const std::vector<Estimate> estimates = bootstrap(table, statistics, resampling);

  MorrisEffects effects;
  for (std::size_t k = 0; k < factors * terms_per_factor; k += terms_per_factor) {
    effects.mu_star.push_back(estimates[k + magnitude]);
    effects.mu.push_back(estimates[k + effect]);
    effects.sigma.push_back(estimates[k + effect_square]);
    if (responses.replicates > 1) effects.mu_star_chance.push_back(estimates[k + chance]);
  }
  if (responses.replicates > 1) effects.seed_share = estimates.back();
  return effects;
}

}  // namespace throng::stats
