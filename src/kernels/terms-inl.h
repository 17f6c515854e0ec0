// The terms of the utility, each for a whole batch.

HWY_INLINE FloatVec weight_at(Weight weight, std::size_t i) {
  return weight.each != nullptr ? hn::LoadU(floats, weight.each + i) : real(weight.all);
}

HWY_INLINE void add_utility(Batch& batch, int direction, std::size_t i, FloatVec term) {
  float* utility = &batch.utility[direction][i];
  hn::Store(hn::Add(hn::Load(floats, utility), term), floats, utility);
}

template <int Neighbours>
void set_static_term(Batch& batch, FieldView field, Weight weight, float diagonal_factor) {
  const int stride = batch.stride;
  for (std::size_t i = 0, count = batch.count; i < count; i += lanes) {
    const auto distance =
        gather_neighbourhood<Neighbours>(field.distance, stride, field.places + i);
    const FloatVec edge_weight = weight_at(weight, i);
    const FloatVec diagonal_weight = hn::Mul(edge_weight, real(diagonal_factor));
    for_each_direction<Neighbours>([&](int direction) {
      const FloatVec gain = to_float(hn::Sub(distance.own, distance.around[direction]));
      hn::Store(hn::Mul(gain, direction < 4 ? edge_weight : diagonal_weight), floats,
                &batch.utility[direction][i]);
    });
  }
}

template <int Neighbours>
void add_field_term(Batch& batch, const float* field, Weight weight) {
  const int stride = batch.stride;
  const std::uint32_t* sites = batch.sites;
  for (std::size_t i = 0, count = batch.count; i < count; i += lanes) {
    const FloatVec factor = weight_at(weight, i);
    if (weight.each != nullptr && hn::AllTrue(floats, hn::Eq(factor, real(0)))) continue;
    const auto values = gather_neighbourhood<Neighbours>(field, stride, sites + i);
    for_each_direction<Neighbours>([&](int direction) {
      const FloatVec gain =
          hn::Sub(hn::BitCast(floats, values.around[direction]), hn::BitCast(floats, values.own));
      add_utility(batch, direction, i, hn::Mul(gain, factor));
    });
  }
}

template <int Neighbours>
void add_flat_term(Batch& batch, const std::uint32_t* directions, float term) {
  for (std::size_t i = 0, count = batch.count; i < count; i += lanes) {
    const WordVec affected = hn::LoadU(words, directions + i);
    for_each_direction<Neighbours>([&](int direction) {
      add_utility(batch, direction, i,
                  hn::IfThenElseZero(has_direction(affected, direction), real(term)));
    });
  }
}

/// The occupancy of the `sight_chunk` sites beyond the first `skipped`, the nearest in bit 0.
HWY_INLINE WordVec occupancy_ahead(const std::uint8_t* state, const std::uint32_t* sites,
                                   int offset, int skipped) {
  static_assert(state_occupied == 2 && sight_chunk <= 12);
  if (offset == 1 || offset == -1) {
    // Along a row, one gather brings twelve sites, and a product lines up the bits of four.
    const Triple row = gather_triples(state + (offset > 0 ? skipped + 1 : -skipped - 12), sites);
    const auto four = [&](WordVec states) {
      return hn::ShiftRight<28>(
          hn::Mul(hn::And(states, word(0x02020202)), word(offset > 0 ? 0x08102040 : 0x40201008)));
    };
    return hn::Or(
        hn::Or(four(offset > 0 ? row.first : row.third), hn::ShiftLeft<4>(four(row.second))),
        hn::ShiftLeft<8>(four(offset > 0 ? row.third : row.first)));
  }
  WordVec bits = word(0);
  state += std::ptrdiff_t{skipped + sight_chunk} * offset;
  HWY_UNROLL(10)
  for (int i = 0; i < sight_chunk; ++i, state -= offset) {
    bits = hn::Add(hn::Add(bits, bits), hn::And(gather_words(state, sites), word(state_occupied)));
  }
  return hn::ShiftRight<1>(bits);
}

/// Over the occupied sites among the `visible` ones ahead, at distances m: 256 * sum m^2 + count.
HWY_INLINE WordVec look_ahead(const SightJob& job, const std::uint32_t* sites, int offset,
                              WordVec visible) {
  WordVec sums = word(0);
  for (int chunk = 0; chunk * sight_chunk < job.sight; ++chunk) {
    const WordVec within = hn::Min(visible, word(sight_chunk));
    visible = hn::Sub(visible, within);
    std::array<std::uint32_t, lanes> seen;
    hn::StoreU(hn::And(occupancy_ahead(job.state, sites, offset, chunk * sight_chunk),
                       hn::Sub(hn::Shl(word(1), within), word(1))),
               words, seen.data());
    sums = hn::Add(sums, gather_words(sight_sums[chunk].data(), seen.data()));
  }
  return sums;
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

template <int Neighbours>
void add_sight_terms(Batch& batch, const SightJob& shared_job) {
  const SightJob job = shared_job;
  const int stride = batch.stride;
  const std::array<int, 8> offsets{1,          -1,          stride,     -stride,
                                   stride + 1, -stride - 1, stride - 1, 1 - stride};
  const FloatVec sight = real(static_cast<float>(job.sight));
  const FloatVec wall_weight = hn::Div(real(job.wall_weight), sight);
  for (std::size_t i = 0, count = batch.count; i < count; i += lanes) {
    const std::uint32_t* sites = batch.sites + i;
    WordVec lengths = gather_words(job.edge_lengths, sites);
    for_each_direction<Neighbours>([&](int direction) {
      if (direction == 4) lengths = gather_words(job.diagonal_lengths, sites);
      const WordVec visible = hn::And(lengths, word(sight_open_beyond - 1));
      const FloatVec length =
          hn::IfThenElse(hn::RebindMask(floats, hn::TestBit(lengths, word(sight_open_beyond))),
                         sight, to_float(visible));
      lengths = hn::ShiftRight<8>(lengths);
      FloatVec penalty = real(0);
      if (job.density_weight != 0) {
        const WordVec sums = look_ahead(job, sites, offsets[direction], visible);
        penalty = hn::Mul(real(job.density_weight), density_ahead(sums, length, job.normalised));
      }
      if (job.steepest != nullptr) {
        const auto direct = has_direction(hn::LoadU(words, job.steepest + i), direction);
        penalty = hn::Add(penalty,
                          hn::IfThenElseZero(direct, hn::Mul(wall_weight, hn::Sub(sight, length))));
      }
      add_utility(batch, direction, i, hn::Neg(penalty));
    });
  }
}

template <int Neighbours>
void find_steepest(const Batch& batch, FieldView field, const std::uint8_t* passable,
                   std::uint32_t* out) {
  for (std::size_t i = 0, count = batch.count; i < count; i += lanes) {
    const auto distance =
        gather_neighbourhood<Neighbours>(field.distance, batch.stride, field.places + i);
    const WordVec allowed = gather_bytes(passable, batch.sites + i);
    std::array<FloatVec, Neighbours> gains;
    FloatVec largest = real(-0x1p40F);
    for_each_direction<Neighbours>([&](int direction) {
      gains[direction] = hn::IfThenElse(has_direction(allowed, direction),
                                        to_float(hn::Sub(distance.own, distance.around[direction])),
                                        real(-0x1p41F));
      largest = hn::Max(largest, gains[direction]);
    });
    // Equal distances may have been rounded to neighbouring units.
    const FloatVec enough = hn::Sub(largest, real(1));
    WordVec steepest = word(0);
    for_each_direction<Neighbours>([&](int direction) {
      const WordMask among = hn::RebindMask(words, hn::Ge(gains[direction], enough));
      steepest = hn::Or(steepest, hn::IfThenElseZero(among, word(1U << direction)));
    });
    hn::StoreU(steepest, words, out + i);
  }
}

inline void find_flagged(const Batch& batch, const std::uint8_t* grid, std::uint8_t bits,
                         const std::uint8_t* passable, std::uint32_t* out) {
  // In each byte that has any of `bits`, keeps that byte of `directions`.
  const auto flagged = [&](WordVec row, std::uint32_t directions) {
    const WordVec low = word(0x7F7F7F7F);
    const WordVec masked = hn::And(row, word(bits * 0x01010101U));
    const WordVec tops = hn::AndNot(low, hn::Or(masked, hn::Add(hn::And(masked, low), low)));
    return hn::And(hn::Or(tops, hn::Sub(tops, hn::ShiftRight<7>(tops))), word(directions));
  };
  for (std::size_t i = 0, count = batch.count; i < count; i += lanes) {
    const ByteRows rows = gather_byte_rows(grid, batch.stride, batch.sites + i);
    const WordVec found =
        hn::Or(flagged(rows.middle, row_of(west, 0, east)),
               hn::Or(flagged(rows.south, row_of(south_west, south, south_east)),
                      flagged(rows.north, row_of(north_west, north, north_east))));
    hn::StoreU(hn::And(fold_row(found), gather_words(passable, batch.sites + i)), words, out + i);
  }
}
