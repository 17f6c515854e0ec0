#include "engine/sight.h"

namespace throng {
namespace {

void flip_bit(std::uint64_t* bits, std::uint32_t position) {
  static_assert(std::endian::native == std::endian::little, "the kernels read these as bytes");
  bits[position / 64] ^= std::uint64_t{1} << position % 64;
}

}  // namespace

Sight::Sight(const RunState& run) : run_(run) {
  if (run.rules.k_p == 0) return;
  const auto sites = static_cast<std::uint32_t>(run.lattice.sites());
  for (int direction = 0; direction < run.rules.neighbours; direction += 2) {
    const auto offset = static_cast<std::uint32_t>(run.lattice.offsets[direction]);
    axes_.emplace_back(offset, sites).bits =
        storage_.emplace_back((sites + offset) / 64 + 1, kernels::SightLines::margin).data();
  }
}

void Sight::reset() {
  for (auto& bits : storage_) bits.fill(0);
}

void Sight::flip(Site site) const {
  const Lattice& lattice = run_.lattice;
  const int x = lattice.x_of(site);
  for (const kernels::SightLines& lines : axes_) {
    flip_bit(lines.bits, lines.position(site));
    if (x < lattice.ghosts) flip_bit(lines.bits, lines.position(site + lattice.width));
    if (x >= lattice.width - lattice.ghosts)
      flip_bit(lines.bits, lines.position(site - lattice.width));
  }
}

void Sight::add_entries() {
  if (axes_.empty()) return;
  for (const Site site : run_.entries) flip(site);
}

void Sight::end_tick() {
  if (run_.lattice.ghosts > 0) {
    run_.for_each_move([&](Move move) {
      flip(move.from);
      flip(move.to);
    });
  } else {
    // Along the rows, a site is its own position.
    run_.for_each_move([bits = axes_[0].bits](Move move) {
      flip_bit(bits, move.from);
      flip_bit(bits, move.to);
    });
    for (std::size_t axis = 1; axis < axes_.size(); ++axis) {
      run_.for_each_move([lines = axes_[axis]](Move move) {
        flip_bit(lines.bits, lines.position(move.from));
        flip_bit(lines.bits, lines.position(move.to));
      });
    }
  }
  for (const Departure& departure : run_.departures) flip(departure.site);
}

}  // namespace throng
