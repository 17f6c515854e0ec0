#include "stats/pareto.h"

#include <algorithm>
#include <numeric>
#include <tuple>
#include <utility>

#include "base/random.h"
#include "stats/bootstrap.h"

namespace throng::stats {
namespace {

using Indices = std::vector<std::size_t>;

bool dominates(const double* a, const double* b, std::size_t objectives) {
  bool better = false;
  for (std::size_t k = 0; k < objectives; ++k) {
    if (a[k] > b[k]) return false;
    better = better || a[k] < b[k];
  }
  return better;
}

bool is_dominated(const double* scores, const TermTable& table, const Indices& rivals) {
  return std::any_of(rivals.rbegin(), rivals.rend(), [&](std::size_t rival) {
    return dominates(table.row(rival), scores, table.columns());
  });
}

/// In lexicographic order a row can be dominated only by an earlier one.
Indices front_of(const TermTable& table, Indices rows) {
  const std::size_t width = table.columns();
  std::sort(rows.begin(), rows.end(), [&](std::size_t a, std::size_t b) {
    return std::lexicographical_compare(table.row(a), table.row(a) + width, table.row(b),
                                        table.row(b) + width);
  });
  Indices front;
  for (const std::size_t row : rows) {
    // With two objectives the latest member is the best so far in the second.
    const bool beaten = width <= 2 && !front.empty()
                            ? dominates(table.row(front.back()), table.row(row), width)
                            : is_dominated(table.row(row), table, front);
    if (!beaten) front.push_back(row);
  }
  return front;
}

/// Spares the sort most rows, by first trying a few members of the last front against them.
Indices next_front(const TermTable& table, Indices rows, const Indices& last_front) {
  Indices rivals;
  for (std::size_t at = 0; at < last_front.size(); at += last_front.size() / 8 + 1) {
    rivals.push_back(last_front[at]);
  }
  std::erase_if(rows, [&](std::size_t row) { return is_dominated(table.row(row), table, rivals); });
  return front_of(table, std::move(rows));
}

/// Leaves out those whose best run is beaten by another's worst, since no resample can save them.
Indices hopeful_contenders(const std::vector<Contender>& contenders, std::size_t objectives) {
  TermTable best(contenders.size(), objectives);
  TermTable worst(contenders.size(), objectives);
  for (std::size_t index = 0; index < contenders.size(); ++index) {
    const std::vector<double>& values = contenders[index].values;
    for (std::size_t k = 0; k < objectives; ++k) {
      double& least = best.row(index)[k] = values[k];
      double& most = worst.row(index)[k] = values[k];
      for (std::size_t at = k; at < values.size(); at += objectives) {
        least = std::min(least, values[at]);
        most = std::max(most, values[at]);
      }
    }
  }
  Indices hopeful(contenders.size());
  std::iota(hopeful.begin(), hopeful.end(), 0);
  const Indices rivals = front_of(worst, hopeful);
  std::erase_if(hopeful,
                [&](std::size_t index) { return is_dominated(best.row(index), worst, rivals); });
  return hopeful;
}

void set_means(const Contender& contender, const std::vector<double>& weights,
               std::size_t objectives, double* means) {
  for (std::size_t k = 0; k < objectives; ++k) {
    double sum = 0;
    for (std::size_t run = 0; run < weights.size(); ++run) {
      sum += weights[run] * contender.values[run * objectives + k];
    }
    means[k] = sum / static_cast<double>(weights.size());
  }
}

std::vector<double> draw_weights(std::uint64_t group, std::size_t count, std::size_t resample) {
  std::vector<double> weights(count);
  RandomStream random(group, 0, static_cast<std::uint32_t>(resample));
  for (std::size_t draw = 0; draw < count; ++draw) {
    ++weights[random.below(static_cast<std::uint32_t>(count))];
  }
  return weights;
}

}  // namespace

ParetoSet pareto_set(const std::vector<Contender>& contenders, std::size_t objectives,
                     std::size_t resamples) {
  const auto draws_of = [&](std::size_t index) {
    return std::tuple(contenders[index].seed_group, contenders[index].values.size() / objectives);
  };
  Indices hopeful = hopeful_contenders(contenders, objectives);
  std::stable_sort(hopeful.begin(), hopeful.end(),
                   [&](std::size_t a, std::size_t b) { return draws_of(a) < draws_of(b); });

  ParetoSet set{std::vector<bool>(contenders.size()), std::vector<double>(contenders.size())};
  TermTable means(contenders.size(), objectives);
  for (const std::size_t index : hopeful) {
    set_means(contenders[index], std::vector<double>(std::get<1>(draws_of(index)), 1), objectives,
              means.row(index));
  }
  Indices front = front_of(means, hopeful);
  for (const std::size_t index : front) set.member[index] = true;

  std::vector<double> weights;
  for (std::size_t resample = 0; resample < resamples; ++resample) {
    for (std::size_t place = 0; place < hopeful.size(); ++place) {
      const auto [group, count] = draws_of(hopeful[place]);
      if (place == 0 || draws_of(hopeful[place - 1]) != draws_of(hopeful[place])) {
        weights = draw_weights(group, count, resample);
      }
      set_means(contenders[hopeful[place]], weights, objectives, means.row(hopeful[place]));
    }
    front = next_front(means, hopeful, front);
    for (const std::size_t index : front) ++set.probability[index];
  }
  for (double& count : set.probability) count /= static_cast<double>(resamples);
  return set;
}

}  // namespace throng::stats
