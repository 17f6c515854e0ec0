#include "analysis/examples.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <tuple>
#include <vector>

#include "base/input_error.h"

namespace throng::analysis {

ExampleRuns example_runs(const ResultFile& file, PointRange points, const Metric& metric) {
  const RunBlock block(file, points);
  std::vector<std::tuple<bool, double, std::uint64_t>> ranked;
  std::uint64_t run = block.runs().first;
  for (const Reading& observed : block.read(metric)) {
    const bool unfinished = observed.for_precision().lower_bound;
    if (!std::isnan(observed.value)) ranked.emplace_back(unfinished, observed.value, run);
    ++run;
  }
  if (ranked.empty()) {
    throw InputError("", fmt::format("none of these runs has a value of {}", metric.name),
                     "Choose another point, or continue the study.", {file.path().string()});
  }
  std::sort(ranked.begin(), ranked.end());
  const auto at_percent = [&ranked](std::size_t percent) {
    return std::get<2>(ranked[(ranked.size() * percent + 99) / 100 - 1]);
  };
  return {at_percent(50), at_percent(95), at_percent(100)};
}

}  // namespace throng::analysis
