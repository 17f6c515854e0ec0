#pragma once

#include <algorithm>
#include <cmath>
#include <cstdint>

#include "points/search_request.h"

// The numbers of runs that follow from a search's criteria, for its method and for its budget.
namespace throng {

/// The share of runs that the strictest criterion lets be late.
inline double strictest_share(const SearchRequest& request) {
  double share = 1;
  for (const Requirement& criterion : request.criteria) {
    share = std::min(share, 1 - criterion.quantile);
  }
  return share;
}

/// At one value, while a threshold is located: enough to expect five late runs at the limit.
inline std::uint64_t probe_runs(const SearchRequest& request) {
  return static_cast<std::uint64_t>(std::max(100.0, std::round(5 / strictest_share(request))));
}

/// The fresh runs that confirm a threshold.
inline std::uint64_t confirming_runs(const SearchRequest& request) {
  return 10 * probe_runs(request);
}

}  // namespace throng
