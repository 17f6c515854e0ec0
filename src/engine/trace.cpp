#include "engine/trace.h"

#include <cmath>

#include "engine/parallel.h"

namespace throng {
namespace {

/// Less than this share of a deposit is 0. That keeps denormals out and lets spans fall idle.
constexpr float cutoff_share = 0x1p-20F;
constexpr int substeps = 8;

}  // namespace

Trace::Trace(RunState& run, InstructionSet instruction_set)
    : run_(run),
      kind_(trace_in_use(run.rules)),
      kernels_(kernels::kernels_for(instruction_set, run.rules.trace_neighbours)),
      amount_(kind_ == TraceKind::particles ? 1 : static_cast<float>(run.rules.deposit)) {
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
    const int passes = run_.rules.trace_update == TraceUpdate::substep ? substeps : 1;
    for (int pass = 0; pass < passes; ++pass) relax_continuous();
  } else if (kind_ == TraceKind::particles) {
    relax_particles();
  }
}

void Trace::after_moves() {
  if (kind_ == TraceKind::none) return;
  for (const Move& move : run_.late_moves) {
    current_.values[move.from] += amount_;
    current_.live[span_of(move.from)] = 1;
  }
  if (kind_ == TraceKind::particles) {
    run_.for_each_move(
        [&](Move move) { particles_.push_back(static_cast<std::uint32_t>(move.from)); });
  }
  run_.lattice.fill_ghosts(current_.values.data());
}

void Trace::relax_continuous() {
  const Rules& rules = run_.rules;
  const double share = rules.trace_update == TraceUpdate::substep ? 1.0 / substeps : 1;
  const double survival = 1 - rules.decay * share;
  const double spread = rules.trace_update == TraceUpdate::product
                            ? survival * rules.diffusion / rules.trace_neighbours
                            : rules.diffusion * share;
  // Trace that leaves by one end of a periodic plan enters a span that is not next to it.
  if (run_.lattice.ghosts > 0) current_.live.fill(1);
  const kernels::RelaxJob job{
      .from = current_.values.data(),
      .to = next_.values.data(),
      .from_live = current_.live.data(),
      .to_live = next_.live.data(),
      .links = run_.terrain->trace_links.data(),
      .stride = run_.lattice.stride,
      .keep = static_cast<float>(survival -
                                 (rules.walls_absorb_trace ? spread * rules.trace_neighbours : 0)),
      .loss_per_link = static_cast<float>(rules.walls_absorb_trace ? 0 : spread),
      .spread = static_cast<float>(spread),
      .cutoff = amount_ * cutoff_share};
  share_tasks(run_.bands.size(), run_.threads,
              [&](std::size_t band, int) { kernels_.relax(job, run_.bands[band].spans); });
  relax_screened(job);
  std::swap(current_, next_);
  run_.lattice.fill_ghosts(current_.values.data());
}

void Trace::relax_screened(const kernels::RelaxJob& job) const {
  for (const ScreenedSite& screened : run_.terrain->screened) {
    const Site site = screened.site;
    const auto from = [&](int direction) {
      return (screened.linked >> direction & 1U) != 0
                 ? job.from[site + run_.lattice.offsets[direction]]
                 : 0.0F;
    };
    const auto pair = [&](int direction) { return from(direction) + from(direction + 1); };
    const float around = (pair(0) + pair(2)) + (pair(4) + pair(6));
    const float keep = job.keep - job.loss_per_link * static_cast<float>(job.links[site] - 1);
    const float value = keep * job.from[site] + job.spread * around;
    job.to[site] = std::abs(value) >= job.cutoff ? value : 0;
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
  const std::uint8_t* links = run_.terrain->trace_links.data();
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
