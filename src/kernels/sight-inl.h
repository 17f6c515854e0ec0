// The terms that look along lines of sight: the density ahead and the wall ahead. Each step is a
// short loop of its own, so that a vector's sites stay in registers.

using WordList = std::array<std::uint32_t, batch_size + max_lanes>;

/// Lines of sight in one direction.
struct Rays {
  std::size_t count;
  const std::uint32_t* sites;
  WordList lengths;  ///< the byte of `SightJob`, and above it the index of the person
};

/// `SightLines::position` of each site.
HWY_INLINE WordVec position_of(WordVec sites, const SightLines& lines) {
  const WordVec along = divide(sites, lines.by_offset);
  return hn::Sub(hn::Mul(sites, word(lines.length)), hn::Mul(along, word(lines.rewind)));
}

HWY_INLINE void find_positions(const Rays& rays, const SightLines lines, WordList& positions) {
  const std::uint32_t* sites = rays.sites;
  for (std::size_t i = 0, count = rays.count; i < count; i += lanes) {
    hn::StoreU(position_of(hn::LoadU(words, sites + i), lines), words, &positions[i]);
  }
}

template <int Neighbours>
void flip_moves(const SightLines* shared_lines, const MoveList& moves) {
  static_assert(std::endian::native == std::endian::little);
  constexpr std::size_t axes = Neighbours / 2;
  constexpr std::size_t together = 64;
  std::array<std::uint8_t*, axes> bits;
  for (std::size_t axis = 0; axis < axes; ++axis)
    bits[axis] = reinterpret_cast<std::uint8_t*>(shared_lines[axis].bits);
  for (std::size_t first = 0; first < moves.count; first += together) {
    const std::size_t count = std::min(together, moves.count - first);
    alignas(64) std::array<std::array<std::uint32_t, together>, 2 * axes> places;
    alignas(64) std::array<std::array<std::uint32_t, together>, 2 * axes> masks;
    for (std::size_t i = 0; i < count; i += lanes) {
      const std::array ends{hn::ShiftRight<3>(hn::LoadU(words, moves.origin + first + i)),
                            hn::LoadU(words, moves.target + first + i)};
      for_each_direction<Neighbours>([&](int end) {
        // Along the rows, a site is its own position.
        const WordVec position =
            end < 2 ? ends[end] : position_of(ends[end % 2], shared_lines[end / 2]);
        hn::Store(hn::ShiftRight<3>(position), words, &places[end][i]);
        hn::Store(hn::Shl(word(1), hn::And(position, word(7))), words, &masks[end][i]);
      });
    }
    for (std::size_t i = 0; i < count; ++i) {
      for_each_direction<Neighbours>([&](int end) {
        bits[end / 2][places[end][i]] ^= static_cast<std::uint8_t>(masks[end][i]);
      });
    }
  }
}

/// The bytes of `SightJob::lengths` for the directions 0 to 3, and for 4 to 7.
template <int Neighbours>
HWY_INLINE std::array<WordVec, 2> gather_lengths(const SightJob& job, const std::uint32_t* sites) {
  using OfSite = std::array<std::uint32_t, Neighbours / 4>;
  const Triple lengths =
      gather_triples(std::array{reinterpret_cast<const OfSite*>(job.lengths)}, sites)[0];
  return {lengths.first, lengths.second};
}

/// Adds up one piece of each ray: over the occupied sites in view, at distances m,
/// 256 * sum m^2 + count. Odd directions run backwards through the bits.
template <bool Backwards>
HWY_NOINLINE void look_ahead(const Rays& rays, const std::uint64_t* bit_words,
                             const WordList& positions, int piece, WordList& sums) {
  const auto* bits = reinterpret_cast<const std::uint8_t*>(bit_words);
  constexpr std::uint32_t whole = (1U << sight_piece) - 1;
  const std::size_t count = rays.count;
  const int skipped = piece * sight_piece;
  // Looking backwards starts some whole bytes early, so that no position is negative.
  constexpr int lead = Backwards ? (max_sight + sight_piece + 7) / 8 : 0;
  const WordVec first_bit =
      word(static_cast<std::uint32_t>(Backwards ? 8 * lead - skipped - sight_piece : skipped + 1));
  WordList places;
  for (std::size_t i = 0; i < count; i += lanes) {
    hn::StoreU(hn::ShiftRight<3>(hn::Add(hn::LoadU(words, &positions[i]), first_bit)), words,
               &places[i]);
  }
  const WordVec passed = word(static_cast<std::uint32_t>(skipped));
  for (std::size_t i = 0; i < count; i += lanes) {
    const WordVec odd_bits = hn::And(hn::Add(hn::LoadU(words, &positions[i]), first_bit), word(7));
    const WordVec seen =
        hn::And(hn::Shr(gather_words(bits - lead, &places[i]), odd_bits), word(whole));
    const WordVec visible =
        hn::And(hn::LoadU(words, &rays.lengths[i]), word(sight_open_beyond - 1));
    const WordVec within = hn::Min(hn::Sub(hn::Max(visible, passed), passed), word(sight_piece));
    const WordVec hidden = Backwards ? hn::Shr(word(whole), within) : hn::Shl(word(whole), within);
    hn::StoreU(hn::AndNot(hidden, seen), words, &places[i]);
  }
  const std::uint32_t* table = sight_sums[piece][Backwards ? 1 : 0].data();
  for (std::size_t i = 0; i < count; i += lanes) {
    const WordVec before = piece > 0 ? hn::LoadU(words, &sums[i]) : word(0);
    hn::StoreU(hn::Add(before, gather_words(table, &places[i])), words, &sums[i]);
  }
}

HWY_INLINE void sum_rays(const Rays& rays, const SightJob& job, int direction, WordList& positions,
                         WordList& sums) {
  for (int piece = 0; piece * sight_piece < job.sight; ++piece) {
    (direction % 2 != 0 ? look_ahead<true> : look_ahead<false>)(rays, job.lines[direction / 2].bits,
                                                                positions, piece, sums);
  }
}

/// `sight_open_beyond` exceeds any sight.
HWY_INLINE FloatVec sight_length(WordVec code, int sight) {
  return to_float(hn::Min(hn::And(code, word(0xFF)), word(static_cast<std::uint32_t>(sight))));
}

/// Kirik's kernel is a parabola, 4.4742 * 0.335 * (1 - (m / (n + 1))^2), so two sums suffice.
HWY_INLINE FloatVec density_ahead(WordVec sums, FloatVec length, bool normalised) {
  const FloatVec n = hn::Max(length, real(1));
  const FloatVec beyond = hn::Add(n, real(1));
  const FloatVec weighted =
      hn::Sub(to_float(hn::And(sums, word(0xFF))),
              hn::Div(to_float(hn::ShiftRight<8>(sums)), hn::Mul(beyond, beyond)));
  if (!normalised) return hn::Div(hn::Mul(weighted, real(4.4742F * 0.335F)), n);
  const FloatVec full_line =
      hn::Sub(n, hn::Div(hn::Mul(n, hn::Add(n, beyond)), hn::Mul(real(6), beyond)));
  return hn::Div(weighted, full_line);
}

/// When taken sites are candidates, nearly every ray counts, and all are followed.
HWY_INLINE void subtract_all_densities(Batch& batch, const SightJob job, const WordList& lengths,
                                       int axis_direction) {
  Rays rays;
  rays.count = batch.count;
  rays.sites = batch.sites;
  WordList positions;
  WordList sums;
  find_positions(rays, job.lines[axis_direction / 2], positions);
  for (const int direction : {axis_direction, axis_direction + 1}) {
    for (std::size_t i = 0; i < rays.count; i += lanes) {
      hn::StoreU(hn::ShiftRightSame(hn::LoadU(words, &lengths[i]), direction % 4 * 8), words,
                 &rays.lengths[i]);
    }
    sum_rays(rays, job, direction, positions, sums);
    for (std::size_t i = 0; i < rays.count; i += lanes) {
      const FloatVec length = sight_length(hn::LoadU(words, &rays.lengths[i]), job.sight);
      add_utility(batch, direction, i,
                  hn::Mul(real(-job.density_weight),
                          density_ahead(hn::LoadU(words, &sums[i]), length, job.normalised)));
    }
  }
}

/// Otherwise only the rays through free sites count, and in a crowd those are few.
HWY_INLINE void subtract_open_densities(Batch& batch, const SightJob job, const WordList& lengths,
                                        int direction) {
  WordList sites;
  Rays rays;
  std::size_t count = 0;
  const std::uint32_t* all_sites = batch.sites;
  const std::uint32_t* open = batch.open;
  WordVec person = hn::ShiftLeft<8>(lane_numbers());
  for (std::size_t i = 0, end = batch.count; i < end; i += lanes) {
    const Packer packer(hn::TestBit(hn::LoadU(words, open + i), word(1U << direction)));
    const WordVec length = hn::ShiftRightSame(hn::LoadU(words, &lengths[i]), direction % 4 * 8);
    packer.store(hn::LoadU(words, all_sites + i), &sites[count]);
    packer.store(hn::Or(hn::And(length, word(0xFF)), person), &rays.lengths[count]);
    count += packer.count();
    person = hn::Add(person, word(lanes << 8));
  }
  hn::StoreU(word(0), words, &sites[count]);
  hn::StoreU(word(0), words, &rays.lengths[count]);
  rays.count = count;
  rays.sites = sites.data();

  WordList positions;
  WordList sums;
  std::array<float, batch_size + max_lanes> terms;
  find_positions(rays, job.lines[direction / 2], positions);
  sum_rays(rays, job, direction, positions, sums);
  for (std::size_t i = 0; i < count; i += lanes) {
    const FloatVec length = sight_length(hn::LoadU(words, &rays.lengths[i]), job.sight);
    hn::StoreU(hn::Mul(real(-job.density_weight),
                       density_ahead(hn::LoadU(words, &sums[i]), length, job.normalised)),
               floats, &terms[i]);
  }
  float* utility = batch.utility[direction].data();
  for (std::size_t i = 0; i < count; ++i) utility[rays.lengths[i] >> 8] += terms[i];
}

/// One word holds both rays along an axis, and a table the density for every pattern of people.
template <int Neighbours>
HWY_INLINE void subtract_short_densities(Batch& batch, const SightJob job) {
  constexpr std::size_t axes = Neighbours / 2;
  constexpr std::uint32_t ray = (1U << short_sight) - 1;
  const std::size_t count = batch.count;
  // A word that starts a byte before one's own holds the sites behind, one's own and those ahead.
  alignas(64) std::array<WordList, axes> around;
  for (std::size_t axis = 0; axis < axes; ++axis) {
    const SightLines lines = job.lines[axis];
    alignas(64) WordList positions;
    for (std::size_t i = 0; i < count; i += lanes) {
      const WordVec site = hn::LoadU(words, batch.sites + i);
      const WordVec position = axis == 0 ? site : position_of(site, lines);
      hn::Store(position, words, &positions[i]);
      hn::Store(hn::ShiftRight<3>(position), words, &around[axis][i]);
    }
    const auto* bits = reinterpret_cast<const std::uint8_t*>(lines.bits) - 1;
    for (std::size_t i = 0; i < count; i += lanes) {
      hn::Store(hn::Shr(gather_words(bits, &around[axis][i]),
                        hn::And(hn::Load(words, &positions[i]), word(7))),
                words, &around[axis][i]);
    }
  }
  // Those with nobody on any ray read the lengths of site 0, which spares a cache miss.
  alignas(64) WordList watchful;
  std::array<bool, batch_size / lanes> all_alone;
  for (std::size_t i = 0; i < count; i += lanes) {
    WordVec anyone = word(0);
    for (const WordList& axis : around) anyone = hn::Or(anyone, hn::Load(words, &axis[i]));
    const WordMask alone = hn::Eq(hn::And(anyone, word(ray | ray << (short_sight + 1))), word(0));
    hn::Store(hn::IfThenZeroElse(alone, hn::LoadU(words, batch.sites + i)), words, &watchful[i]);
    all_alone[i / lanes] = hn::AllTrue(words, alone);
  }
  // The rays that meet anyone: the index of the utility, above that in `short_densities`.
  std::array<std::uint32_t, Neighbours * batch_size + max_lanes> found;
  std::uint32_t* end = found.data();
  for (std::size_t i = 0; i < count; i += lanes) {
    if (all_alone[i / lanes]) continue;
    const WordVec candidates = job.with_taken ? word(0xFF) : hn::LoadU(words, batch.open + i);
    const WordVec person =
        hn::ShiftLeft<16>(hn::Add(lane_numbers(), word(static_cast<std::uint32_t>(i))));
    const auto lengths = gather_lengths<Neighbours>(job, &watchful[i]);
    for_each_direction<Neighbours>([&](int direction) {
      const auto backwards = static_cast<std::uint32_t>(direction % 2);
      const WordVec code =
          hn::And(hn::ShiftRightSame(lengths[direction / 4], direction % 4 * 8), word(0xFF));
      const WordVec visible = hn::And(code, word(sight_open_beyond - 1));
      const WordVec bits = hn::Load(words, &around[direction / 2][i]);
      const WordVec seen =
          hn::And(word(ray), backwards != 0 ? hn::AndNot(hn::Shr(word(ray), visible), bits)
                                            : hn::AndNot(hn::Shl(word(ray), visible),
                                                         hn::ShiftRight<short_sight + 1>(bits)));
      const Packer packer(
          hn::And(hn::TestBit(candidates, word(1U << direction)), less(word(0), seen)));
      const WordVec length = hn::Min(code, word(static_cast<std::uint32_t>(job.sight)));
      // A ray that meets anyone has a length of at least 1.
      const std::uint32_t table =
          (static_cast<std::uint32_t>(direction) * std::uint32_t{batch_size} << 16) +
          ((backwards * short_sight - 1) << 8);
      packer.store(hn::Add(hn::Or(hn::Or(person, seen), hn::ShiftLeft<8>(length)), word(table)),
                   end);
      end += packer.count();
    });
  }
  const float* densities = short_densities[job.normalised ? 1 : 0].data();
  const float weight = -job.density_weight;
  float* utility = reinterpret_cast<float*>(&batch.utility);
  HWY_UNROLL(4)
  for (const std::uint32_t entry : std::span(found.data(), end)) {
    utility[entry >> 16] += weight * densities[entry & 0xFFFF];
  }
}

HWY_INLINE void subtract_wall_terms(Batch& batch, const SightJob job, const WordList& lengths,
                                    int first_direction) {
  const FloatVec sight = real(static_cast<float>(job.sight));
  const FloatVec weight = hn::Div(real(job.wall_weight), sight);
  for (std::size_t i = 0, count = batch.count; i < count; i += lanes) {
    const WordVec steepest =
        hn::ShiftRightSame(gather_words(job.steepest, job.places + i), first_direction);
    for_each_direction<4>([&](int direction) {
      const FloatVec length =
          sight_length(hn::ShiftRightSame(hn::LoadU(words, &lengths[i]), 8 * direction), job.sight);
      add_utility(batch, first_direction + direction, i,
                  hn::IfThenElseZero(has_direction(steepest, direction),
                                     hn::Mul(weight, hn::Sub(length, sight))));
    });
  }
}

template <int Neighbours>
void add_sight_terms(Batch& batch, const SightJob& job) {
  const bool is_short = job.lines != nullptr && job.sight <= int{short_sight};
  if (is_short) subtract_short_densities<Neighbours>(batch, job);
  if (is_short && job.steepest == nullptr) return;
  std::array<WordList, 2> all_lengths;
  for (std::size_t i = 0; i < batch.count; i += lanes) {
    const auto gathered = gather_lengths<Neighbours>(job, batch.sites + i);
    for (int half = 0; half < Neighbours / 4; ++half)
      hn::StoreU(gathered[half], words, &all_lengths[half][i]);
  }
  for (int first = 0; first < Neighbours; first += 4) {
    const WordList& lengths = all_lengths[first / 4];
    for (int direction = first; job.lines != nullptr && !is_short && direction < first + 4;
         ++direction) {
      if (!job.with_taken) {
        subtract_open_densities(batch, job, lengths, direction);
      } else if (direction % 2 == 0) {
        subtract_all_densities(batch, job, lengths, direction);
      }
    }
    if (job.steepest != nullptr) subtract_wall_terms(batch, job, lengths, first);
  }
}
