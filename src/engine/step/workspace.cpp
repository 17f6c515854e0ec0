#include "engine/step/workspace.h"

namespace throng {
namespace {

/// Enough spans to keep the vectors full and few enough to stay in cache, and several bands for
/// each thread. A conflict looks two rows ahead, which must not pass a band.
int spans_per_band(const Scenario& scenario, const Lattice& lattice, int threads) {
  constexpr std::int64_t people_per_band = 1024;
  constexpr std::int64_t fewest_spans = 64;
  constexpr std::int64_t most_spans = 65536;
  std::int64_t people = 1;
  for (const Crowd& crowd : scenario.crowds) people += crowd.count + std::ssize(crowd.positions);
  // People take about one turn in a step, however many ticks it has.
  std::int64_t spans =
      std::clamp(lattice.spans * people_per_band * scenario.rules.ticks_per_step / people,
                 fewest_spans, most_spans);
  if (threads > 1) spans = std::min<std::int64_t>(spans, lattice.spans / (4 * threads));
  return std::min(std::max(static_cast<int>(spans), lattice.halo / kernels::span_sites),
                  lattice.spans);
}

std::vector<Band> make_bands(const Scenario& scenario, const Lattice& lattice, int threads) {
  std::vector<Band> bands;
  const int size = spans_per_band(scenario, lattice, threads);
  for (int first = 0; first < lattice.spans; first += size) {
    const int count = std::min(size, lattice.spans - first);
    const std::size_t capacity =
        static_cast<std::size_t>(count) * kernels::span_sites + 2 * kernels::max_lanes;
    Buffer<std::uint32_t> storage(4 * capacity);
    std::uint32_t* lists = storage.data();
    bands.push_back({{first, count, threads == 1 || first + count == lattice.spans},
                     std::move(storage),
                     {lists, lists + capacity, 0},
                     reinterpret_cast<Site*>(lists + 2 * capacity),
                     lists + 3 * capacity});
  }
  return bands;
}

}  // namespace

Workspace::Workspace(const Scenario& scenario, const Lattice& lattice, int thread_count)
    : intent(Grid<kernels::Intent>::of_sites(lattice)),
      bands(make_bands(scenario, lattice, thread_count)),
      sweep(static_cast<int>(bands.size()), thread_count),
      threads(thread_count) {}

void Workspace::clear() {
  intent.fill(0);
  for (Band& band : bands) {
    band.moves.count = 0;
    band.failure = nullptr;
  }
  thin = false;
  next_review = 0;
  ready.clear();
  late_moves.clear();
  departures.clear();
  entries.clear();
  newcomers.clear();
}

}  // namespace throng
