#include "engine/trace.h"

#include <cmath>

#include "engine/parallel.h"

namespace throng {

Trace::Trace(RunState& run, InstructionSet instruction_set)
    : run_(run),
      kind_(trace_in_use(run.rules)),
      kernels_(kernels::kernels_for(instruction_set, run.rules.trace_neighbours)) {
  const auto layer = [&] {
    return Layer{Grid<float>::of_sites(run.lattice), ByteGrid::of_spans(run.lattice)};
  };
  if (kind_ != TraceKind::none) current_ = layer();
  if (kind_ == TraceKind::continuous) next_ = layer();
}

void Trace::reset() {
  for (Layer* layer : {&current_, &next_}) {
    layer->values.fill(0);
    layer->live.fill(0);
  }
  particles_.clear();
}

void Trace::relax() {
  if (kind_ == TraceKind::continuous) {
    for (int pass = 0; pass < run_.terrain->trace.passes; ++pass) relax_continuous();
  } else if (kind_ == TraceKind::particles) {
    relax_particles();
  }
}

void Trace::after_moves() {
  if (kind_ == TraceKind::none) return;
  std::uint8_t* live = current_.live.data();
  for (const Move& move : run_.late_moves) {
    current_.values[move.from] += 1;
    live[span_of(move.from)] = 1;
  }
  if (kind_ == TraceKind::particles) {
    std::size_t count = particles_.size();
    particles_.resize(count + run_.move_count());
    run_.for_each_move([&, sites = particles_.data()](Move move) {
      sites[count++] = static_cast<std::uint32_t>(move.from);
    });
  } else {
    // Every move began in a span that is awake.
    const std::uint8_t* awake = run_.awake.data();
    for (int span = 0, end = run_.lattice.spans; span < end; ++span) live[span] |= awake[span];
  }
  run_.lattice.fill_ghosts(current_.values.data());
}

void Trace::relax_continuous() {
  // Trace that leaves by one end of a periodic plan enters a span that is not next to it.
  if (run_.lattice.ghosts > 0) current_.live.fill(1);
  const TraceLayout& layout = run_.terrain->trace;
  const kernels::RelaxJob job{.from = current_.values.data(),
                              .to = next_.values.data(),
                              .from_live = current_.live.data(),
                              .to_live = next_.live.data(),
                              .stride = run_.lattice.stride,
                              .spread = layout.spread,
                              .keep = layout.keep,
                              .cutoffs = layout.cutoffs.data(),
                              .keeps = layout.keeps.data()};
  share_tasks(run_.bands.size(), run_.threads,
              [&](std::size_t band, int) { kernels_.relax(job, run_.bands[band].spans); });
  relax_screened(job);
  std::swap(current_, next_);
  run_.lattice.fill_ghosts(current_.values.data());
}

void Trace::relax_screened(const kernels::RelaxJob& job) const {
  for (const TraceLayout::Screened& screened : run_.terrain->trace.screened) {
    const Site site = screened.site;
    const auto from = [&](int direction) {
      return (screened.linked >> direction & 1U) != 0
                 ? job.from[site + run_.lattice.offsets[direction]]
                 : 0.0F;
    };
    const auto pair = [&](int direction) { return from(direction) + from(direction + 1); };
    const float around = (pair(0) + pair(2)) + (pair(4) + pair(6));
    const float value = screened.keep * job.from[site] + job.spread * around;
    job.to[site] = std::abs(value) > kernels::trace_cutoff ? value : 0;
    if (job.to[site] != 0) job.to_live[span_of(site)] = 1;
  }
}

void Trace::relax_particles() {
  const std::size_t count = particles_.size();
  for (auto* list : {&particles_, &ranks_, &decay_words_, &hop_words_}) {
    if (list->size() < count + kernels::max_lanes) list->resize(count + kernels::max_lanes);
  }
  // The particles of a site are alike, so numbering them by site makes their order irrelevant.
  float* counts = current_.values.data();
  std::uint32_t* sites = particles_.data();
  for (std::size_t i = 0; i < count; ++i)
    ranks_[i] = static_cast<std::uint32_t>(counts[sites[i]] -= 1);

  constexpr std::size_t chunk = 4096;
  const kernels::SiteKey key = run_.draws.site_keys(Purpose::particles, run_.step)[0];
  share_tasks((count + chunk - 1) / chunk, run_.threads, [&](std::size_t task, int) {
    const std::size_t first = task * chunk;
    kernels_.draw(key, sites + first, &ranks_[first], std::min(chunk, count - first),
                  &decay_words_[first], &hop_words_[first]);
  });

  const std::uint32_t decay = chance_threshold(run_.rules.decay);
  const std::uint32_t diffusion = chance_threshold(run_.rules.diffusion);
  const std::uint8_t* links = run_.terrain->trace.hops.data();
  const Lattice& lattice = run_.lattice;
  std::size_t kept = 0;
  for (std::size_t i = 0; i < count; ++i) {
    const std::uint32_t direction = hop_words_[i] % 4;
    const std::uint32_t hops = static_cast<std::uint32_t>(hop_words_[i] / 4 * 2 < diffusion) &
                               links[sites[i]] >> direction;
    sites[kept] = sites[i] + hops * static_cast<std::uint32_t>(lattice.offsets[direction]);
    kept += static_cast<std::size_t>(decay_words_[i] / 2 >= decay);
  }
  particles_.resize(kept);
  for (std::uint32_t& site : particles_) {
    site = static_cast<std::uint32_t>(lattice.wrap(static_cast<Site>(site)));
    counts[site] += 1;
  }
  lattice.fill_ghosts(counts);
}

}  // namespace throng
