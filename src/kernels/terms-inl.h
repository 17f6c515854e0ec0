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

inline void find_blocked(const Batch& batch, const std::uint8_t* passable, std::uint32_t* out) {
  const std::uint32_t* sites = batch.sites;
  const std::uint32_t* open = batch.open;
  for (std::size_t i = 0, count = batch.count; i < count; i += lanes) {
    hn::StoreU(hn::AndNot(hn::LoadU(words, open + i), gather_bytes(passable, sites + i)), words,
               out + i);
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
