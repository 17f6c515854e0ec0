#include "engine/trace.h"

#include <cmath>
#include <span>

namespace throng {

Trace::Trace(RunState& run, InstructionSet instruction_set)
    : run_(run),
      kind_(trace_in_use(run.rules)),
      kernels_(kernels::kernels_for(instruction_set, run.rules.trace_neighbours)) {
  const auto layer = [&] {
    return Layer{Grid<float>::of_sites(run.lattice), ByteGrid::of_spans(run.lattice)};
  };
  if (kind_ != TraceKind::none) *current_ = layer();
  if (kind_ == TraceKind::continuous) *previous_ = layer();
}

void Trace::reset() {
  for (Layer& layer : layers_) {
    layer.values.fill(0);
    layer.live.fill(0);
  }
  particles_.clear();
}

void Trace::relax() {
  if (kind_ == TraceKind::particles) return relax_particles();
  if (kind_ == TraceKind::none) return;
  for (int pass = 0; pass < run_.terrain->trace.passes; ++pass) {
    // Trace that leaves by one end of a periodic plan enters a span that is not next to it.
    if (run_.lattice.ghosts > 0) current_->live.fill(1);
    begin_relaxing();
    run_.sweep.run(0, 0, [&](int, int band, int) { relax_band(run_.bands[band]); });
    run_.lattice.fill_ghosts(current_->values.data());
  }
}

bool Trace::relaxes_band_by_band() const {
  return kind_ == TraceKind::continuous && run_.layout.terrains.front().trace.passes == 1 &&
         run_.lattice.ghosts == 0;
}

void Trace::after_moves() {
  if (kind_ == TraceKind::none) return;
  std::uint8_t* live = current_->live.data();
  for (const Move& move : run_.late_moves) {
    current_->values[move.from] += 1;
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
    std::array<std::uint8_t, 16> block;  // the last reaches into the margin
    for (int span = 0, end = run_.lattice.spans; span < end; span += block.size()) {
      std::transform(live + span, live + span + block.size(), awake + span, block.begin(),
                     std::bit_or());
      std::copy(block.begin(), block.end(), live + span);
    }
  }
  run_.lattice.fill_ghosts(current_->values.data());
}

void Trace::relax_band(const Band& band) const {
  const TraceLayout& layout = run_.terrain->trace;
  const kernels::RelaxJob job{.from = previous_->values.data(),
                              .to = current_->values.data(),
                              .from_live = previous_->live.data(),
                              .to_live = current_->live.data(),
                              .stride = run_.lattice.stride,
                              .spread = layout.spread,
                              .keeps = layout.keeps.data(),
                              .keeps_of_span = layout.keeps_of_span.data()};
  kernels_.relax(job, band.spans);
  if (!layout.screened.empty()) relax_screened(job, band.spans);
}

void Trace::relax_screened(const kernels::RelaxJob& job, kernels::SpanRange spans) const {
  const std::vector<TraceLayout::Screened>& all = run_.terrain->trace.screened;
  const auto first_in = [&](int span) {
    return std::partition_point(all.begin(), all.end(), [&](const TraceLayout::Screened& screened) {
      return span_of(screened.site) < span;
    });
  };
  for (const TraceLayout::Screened& screened :
       std::span(first_in(spans.first), first_in(spans.first + spans.count))) {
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
  float* counts = current_->values.data();
  std::uint32_t* sites = particles_.data();
  for (std::size_t i = 0; i < count; ++i)
    ranks_[i] = static_cast<std::uint32_t>(counts[sites[i]] -= 1);

  const kernels::SiteKey key = run_.draws.site_key(Purpose::particles, run_.step);
  // Each band draws for an equal part of the list, in whole vectors.
  const std::size_t share =
      (count / run_.bands.size() / kernels::max_lanes + 1) * kernels::max_lanes;
  run_.sweep.run(0, 0, [&](int, int band, int) {
    const std::size_t first = band * share;
    if (first >= count) return;
    kernels_.draw(key, sites + first, &ranks_[first], std::min(share, count - first),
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
