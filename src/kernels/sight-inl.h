// The terms that look along lines of sight: the density ahead and the wall ahead. Each step is a
// short loop of its own, so that a vector's sites stay in registers.

using WordColumn = Batch::Column<std::uint32_t>;

// The next two give the occupancy of the `sight_chunk` sites beyond each person's place in `state`,
// the nearest in bit 0.

/// Along a row, one gather brings twelve sites, and a product lines up the bits of four.
HWY_NOINLINE void look_along_row(const Batch& batch, const std::uint8_t* state, int offset,
                                 WordColumn& seen) {
  static_assert(state_occupied == 2 && sight_chunk <= 12);
  const bool eastwards = offset > 0;
  const std::uint8_t* first = state + (eastwards ? 1 : -12);
  const WordVec line_up = word(eastwards ? 0x08102040 : 0x40201008);
  const auto four = [&](WordVec states) {
    return hn::ShiftRight<28>(hn::Mul(hn::And(states, word(0x02020202)), line_up));
  };
  const std::uint32_t* sites = batch.sites;
  for (std::size_t i = 0, count = batch.count; i < count; i += lanes) {
    const Triple row = gather_triples(first, sites + i);
    const WordVec ends = hn::Or(hn::ShiftLeftSame(four(row.first), eastwards ? 0 : 8),
                                hn::ShiftLeftSame(four(row.third), eastwards ? 8 : 0));
    hn::StoreU(hn::Or(ends, hn::ShiftLeft<4>(four(row.second))), words, &seen[i]);
  }
}

HWY_NOINLINE void look_across_rows(const Batch& batch, const std::uint8_t* state,
                                   std::ptrdiff_t offset, WordColumn& seen) {
  const std::uint32_t* sites = batch.sites;
  for (std::size_t i = 0, count = batch.count; i < count; i += lanes) {
    WordVec bits = word(0);
    const std::uint8_t* row = state + sight_chunk * offset;
    HWY_UNROLL(10)
    for (int distance = sight_chunk; distance > 0; --distance, row -= offset) {
      bits =
          hn::Add(hn::Add(bits, bits), hn::And(gather_words(row, sites + i), word(state_occupied)));
    }
    hn::StoreU(hn::ShiftRight<1>(bits), words, &seen[i]);
  }
}

HWY_INLINE WordVec length_code(const WordColumn& lengths, std::size_t i, int direction) {
  return hn::ShiftRightSame(hn::LoadU(words, &lengths[i]), direction % 4 * 8);
}

HWY_NOINLINE void hide_beyond_walls(std::size_t count, const WordColumn& lengths, int direction,
                                    std::uint32_t skipped, WordColumn& seen) {
  for (std::size_t i = 0; i < count; i += lanes) {
    const WordVec visible =
        hn::And(length_code(lengths, i, direction), word(sight_open_beyond - 1));
    const WordVec within =
        hn::Min(hn::Sub(hn::Max(visible, word(skipped)), word(skipped)), word(sight_chunk));
    hn::StoreU(hn::AndNot(hn::Shl(word(~0U), within), hn::LoadU(words, &seen[i])), words, &seen[i]);
  }
}

HWY_NOINLINE void add_sums(std::size_t count, const WordColumn& seen, int chunk, WordColumn& sums) {
  const WordVec carried = word(chunk > 0 ? ~0U : 0);
  for (std::size_t i = 0; i < count; i += lanes) {
    const WordVec before = hn::And(hn::LoadU(words, &sums[i]), carried);
    hn::StoreU(hn::Add(before, gather_words(sight_sums[chunk].data(), &seen[i])), words, &sums[i]);
  }
}

/// Over the occupied sites in view, at distances m: 256 * sum m^2 + count.
HWY_INLINE void look_ahead(const Batch& batch, const SightJob& job, const WordColumn& lengths,
                           int direction, WordColumn& sums) {
  const int offset = offsets_of(batch.stride)[direction];
  const std::size_t count = batch.count;
  WordColumn seen;
  for (int skipped = 0; skipped < job.sight; skipped += sight_chunk) {
    const std::uint8_t* state = job.state + std::ptrdiff_t{skipped} * offset;
    if (direction < 2) {
      look_along_row(batch, state, offset, seen);
    } else {
      look_across_rows(batch, state, offset, seen);
    }
    hide_beyond_walls(count, lengths, direction, static_cast<std::uint32_t>(skipped), seen);
    add_sums(count, seen, skipped / sight_chunk, sums);
  }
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

HWY_NOINLINE void subtract_sight_terms(Batch& batch, const SightJob job, const WordColumn& lengths,
                                       const WordColumn& sums, int direction) {
  const FloatVec sight = real(static_cast<float>(job.sight));
  const FloatVec wall_weight = hn::Div(real(job.wall_weight), sight);
  for (std::size_t i = 0, count = batch.count; i < count; i += lanes) {
    const WordVec code = length_code(lengths, i, direction);
    // `sight_open_beyond` exceeds any sight.
    const FloatVec length = hn::Min(to_float(hn::And(code, word(0xFF))), sight);
    FloatVec penalty = hn::Mul(real(job.density_weight),
                               density_ahead(hn::LoadU(words, &sums[i]), length, job.normalised));
    if (job.steepest != nullptr) {
      const auto direct = has_direction(hn::LoadU(words, job.steepest + i), direction);
      penalty = hn::Add(penalty,
                        hn::IfThenElseZero(direct, hn::Mul(wall_weight, hn::Sub(sight, length))));
    }
    add_utility(batch, direction, i, hn::Neg(penalty));
  }
}

template <int Neighbours>
void add_sight_terms(Batch& batch, const SightJob& job) {
  WordColumn lengths;
  WordColumn sums{};
  for (int direction = 0; direction < Neighbours; ++direction) {
    if (direction % 4 == 0) {
      const std::uint32_t* grid = direction == 0 ? job.edge_lengths : job.diagonal_lengths;
      for (std::size_t i = 0; i < batch.count; i += lanes) {
        hn::StoreU(gather_words(grid, batch.sites + i), words, &lengths[i]);
      }
    }
    if (job.density_weight != 0) look_ahead(batch, job, lengths, direction, sums);
    subtract_sight_terms(batch, job, lengths, sums, direction);
  }
}
