#include "engine/run_state.h"

namespace throng {
namespace {

/// Enough spans to keep the vectors full and few enough to stay in cache, and several bands for
/// each thread. A contest looks two rows ahead, which must not pass a band.
int spans_per_band(const Scenario& scenario, const Lattice& lattice, int threads) {
  constexpr std::int64_t people_per_band = 1024;
  constexpr std::int64_t fewest_spans = 64;
  constexpr std::int64_t most_spans = 8192;
  std::int64_t people = 1;
  for (const Crowd& crowd : scenario.crowds) people += crowd.count + std::ssize(crowd.positions);
  std::int64_t spans =
      std::clamp(lattice.spans * people_per_band / people, fewest_spans, most_spans);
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
    Buffer<std::uint32_t> storage(3 * capacity);
    std::uint32_t* lists = storage.data();
    bands.push_back({{first, count, threads == 1 || first + count == lattice.spans},
                     std::move(storage),
                     {lists, lists + capacity, 0},
                     reinterpret_cast<Site*>(lists + 2 * capacity)});
  }
  return bands;
}

}  // namespace

RunState::RunState(const Model& model, int threads, bool keep_people)
    : scenario(model.scenario()),
      rules(scenario.rules),
      layout(model.layout()),
      lattice(layout.lattice),
      state(ByteGrid::of_sites(lattice)),
      awake(ByteGrid::of_spans(lattice)),
      intent(Grid<kernels::Intent>::of_sites(lattice)),
      bands(make_bands(scenario, lattice, threads)),
      sweep(static_cast<int>(bands.size()), threads) {
  if (keep_people || needs_people(scenario)) slots = Grid<Slot>::of_sites(lattice);
}

void RunState::reset(std::uint64_t seed) {
  draws = Draws(seed);
  move_key = draws.site_key(Purpose::moves, 0);
  terrain = &layout.terrains.front();
  step = 0;
  tick = -1;
  state.fill(0);
  awake.fill(0);
  intent.fill(0);
  people.clear();
  free_slots.clear();
  for (Band& band : bands) band.moves.count = 0;
  late_moves.clear();
  departures.clear();
  tally = {};
  exit_counts.assign(scenario.plan->exits.size(), 0);
  crowd_inside.assign(scenario.crowds.size(), 0);
  crowd_last_left.assign(scenario.crowds.size(), 0);
  entry_times = 0;
  exit_times = 0;
}

void RunState::claim(Site from, int direction) {
  kernels::MoveList& claims = bands[span_of(from) / bands.front().spans.count].moves;
  claims.origin[claims.count] = static_cast<std::uint32_t>(from) * 8 + direction;
  claims.target[claims.count++] = static_cast<std::uint32_t>(from + lattice.offsets[direction]);
  const std::uint32_t random =
      philox2x32({static_cast<std::uint32_t>(from), move_key.salt}, move_key.key)[1];
  intent[from] = (random & ~0xFFU) | 1U << direction;
  awake[span_of(from)] = 1;  // so that the next scan clears the intent
}

void RunState::put_late(std::uint8_t person_state, Slot slot, Move move) {
  state[move.to] = (state[move.to] & ~state_of_person) | (person_state & state_of_person);
  awake[span_of(move.to)] = 1;
  slots[move.to] = slot;
  Person& person = people[slot];
  person.site = move.to;
  person.last_move = static_cast<std::int8_t>(move.direction);
  person.moved_at = static_cast<std::int32_t>(tick);
  late_moves.push_back(move);
  ++tally.moves;
}

void RunState::move_late(Move move) {
  put_late(state[move.from], slots[move.from], move);
  state[move.from] &= static_cast<std::uint8_t>(~state_of_person);
}

void RunState::swap_late(Site from, int direction) {
  const Site to = lattice.neighbour(from, direction);
  const std::uint8_t other_state = state[to];
  const Slot other = slots[to];
  put_late(state[from], slots[from], {from, to, direction});
  put_late(other_state, other, {to, from, direction ^ 1});
  ++tally.swaps;
}

}  // namespace throng
