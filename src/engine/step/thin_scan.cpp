#include "engine/step/thin_scan.h"

#include "engine/step/prefetcher.h"

namespace throng {

void review_scan(Run& run) {
  Workspace& work = run.work;
  work.next_review = run.state.tick + 32;
  // A dense scan clears the intents only in spans that are awake, so it leaves none behind here.
  std::uint8_t* awake = run.state.awake.data();
  for (int span = 0; !work.thin && span < run.lattice.spans; ++span) {
    if (awake[span] != 0)
      std::fill_n(&work.intent[std::ptrdiff_t{span} * kernels::span_sites], kernels::span_sites, 0);
  }
  run.state.awake.fill(0);
  std::size_t spans = 0;
  for (const std::uint32_t site : work.ready)
    spans += 1U - std::exchange(awake[site / kernels::span_sites], 1);
  // A dense scan goes in order, which counts where the plan does not fit the cache.
  const bool is_large = run.lattice.sites() > 8 * Prefetcher::cached_sites;
  const std::size_t people_as_dear_as_a_span = is_large ? 2 : 6;
  work.thin = work.ready.size() <= people_as_dear_as_a_span * spans;
}

void share_out_ready_list(Workspace& work) {
  const kernels::Divisor by_band(static_cast<std::uint32_t>(work.bands.front().spans.count) *
                                 kernels::span_sites);
  for (Band& band : work.bands) band.ready = {};
  for (const std::uint32_t site : work.ready) {
    Band& band = work.bands[by_band.divide(site)];
    band.ready_room[band.ready.size()] = site;
    band.ready = {band.ready_room, band.ready.size() + 1};
  }
  for (Band& band : work.bands) {
    // A band's own first site, since another thread may be writing to any other's.
    std::fill_n(band.ready_room + band.ready.size(), kernels::max_lanes,
                band.spans.first * kernels::span_sites);
  }
}

}  // namespace throng
