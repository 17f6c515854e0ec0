#pragma once

#include <algorithm>

#include "engine/lattice.h"

namespace throng {

/// Fetches the part of a large plan that comes next, while a batch of people is worked out.
/// Left to itself, the CPU would wait for memory in some loops and leave it idle in the others.
class Prefetcher {
 public:
  Prefetcher(const Lattice& lattice, int band_spans)
      : lead_(2 * band_spans * kernels::span_sites + lattice.stride),
        limit_(lattice.sites() > cached_sites ? lattice.sites() : 0) {}

  /// Whether there is anything to fetch. In a sparse crowd most of the plan is never read.
  bool aim(const kernels::Batch& batch) {
    if (limit_ == 0) return false;
    first_ = static_cast<Site>(batch.sites[0]) + lead_;
    end_ = std::min(static_cast<Site>(batch.sites[batch.count - 1]) + lead_ + 1, limit_);
    return end_ - first_ <= most_sites_per_person * static_cast<Site>(batch.count);
  }

  template <class... Elements>
  void fetch(const Elements*... grids) const {
    (fetch_grid(grids), ...);
  }

 private:
  static constexpr Site cached_sites = 1 << 16;
  static constexpr Site most_sites_per_person = 32;

  template <class Element>
  void fetch_grid(const Element* grid) const {
    if (grid == nullptr) return;
    for (Site site = first_; site < end_; site += 64 / sizeof(Element))
      __builtin_prefetch(grid + site);
  }

  const Site lead_;
  const Site limit_;
  Site first_ = 0;
  Site end_ = 0;
};

}  // namespace throng
