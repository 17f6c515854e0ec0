// Building blocks of the kernels. kernels.cpp includes this once for each instruction set.
// Only operations that give the same bits on all of them are used: no fused multiply-add, no
// approximate reciprocal and no sum across lanes.

using Words = hn::CappedTag<std::uint32_t, max_lanes>;
using Integers = hn::Rebind<std::int32_t, Words>;
using Floats = hn::Rebind<float, Words>;
using Bytes = hn::CappedTag<std::uint8_t, span_sites>;
using WordVec = hn::Vec<Words>;
using FloatVec = hn::Vec<Floats>;
using WordMask = hn::Mask<Words>;

inline constexpr Words words;
inline constexpr Integers integers;
inline constexpr Floats floats;
inline constexpr Bytes bytes;
inline constexpr std::size_t lanes = hn::MaxLanes(words);
inline constexpr int byte_lanes = static_cast<int>(hn::MaxLanes(bytes));

/// Calls `body` with each direction as a constant.
template <int Neighbours, class Body>
HWY_INLINE void for_each_direction(Body body) {
  HWY_UNROLL(8)
  for (int direction = 0; direction < Neighbours; ++direction) body(direction);
}

HWY_INLINE WordVec word(std::uint32_t value) { return hn::Set(words, value); }
HWY_INLINE FloatVec real(float value) { return hn::Set(floats, value); }

/// 0, 1, 2 and so on. Highway's Iota stores each lane by itself.
HWY_INLINE WordVec lane_numbers() {
  alignas(64) static constexpr std::array<std::uint32_t, max_lanes> numbers{
      0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15};
  return hn::Load(words, numbers.data());
}

HWY_INLINE FloatVec to_float(WordVec signed_value) {
  return hn::ConvertTo(floats, hn::BitCast(integers, signed_value));
}

HWY_INLINE WordVec load_bytes(const std::uint8_t* first) {
  return hn::PromoteTo(words, hn::LoadU(hn::Rebind<std::uint8_t, Words>(), first));
}

HWY_INLINE hn::Mask<Floats> has_direction(WordVec directions, int direction) {
  return hn::RebindMask(floats, hn::TestBit(directions, word(1U << direction)));
}

HWY_INLINE FloatVec if_direction(WordVec directions, int direction, FloatVec yes, FloatVec no) {
  const auto sign = hn::BitCast(integers, hn::ShiftLeftSame(directions, 31 - direction));
  return hn::BitCast(
      floats, hn::IfNegativeThenElse(sign, hn::BitCast(integers, yes), hn::BitCast(integers, no)));
}

/// For values below 2^31, which need no costly unsigned comparison.
HWY_INLINE WordMask less(WordVec left, WordVec right) {
  return hn::RebindMask(words, hn::Lt(hn::BitCast(integers, left), hn::BitCast(integers, right)));
}

template <class Tag>
HWY_INLINE std::uint64_t bits_of(Tag tag, hn::Mask<Tag> mask) {
  std::array<std::uint8_t, 8> stored{};
  hn::StoreMaskBits(tag, mask, stored.data());
  std::uint64_t bits = 0;
  std::memcpy(&bits, stored.data(), (hn::MaxLanes(tag) + 7) / 8);
  return bits;
}

// Gathers. One short load for each lane and a transposition fetch three neighbours in less time
// than a gather instruction takes for one.

/// Three consecutive 32-bit words for each lane.
struct Triple {
  WordVec first, second, third;
};

#if HWY_TARGET != HWY_SCALAR
inline constexpr std::size_t blocks = lanes / 4;

/// In each 128-bit block b, the 16 bytes at &grid[places[b]].
template <class Element>
HWY_INLINE WordVec load_blocks(const Element* grid, const std::array<std::size_t, blocks>& places) {
  const hn::CappedTag<std::uint32_t, 4> quad;
  const auto block = [&](std::size_t index) {
    return hn::BitCast(quad,
                       hn::LoadU(hn::Repartition<std::uint8_t, decltype(quad)>(),
                                 reinterpret_cast<const std::uint8_t*>(grid + places[index])));
  };
#if HWY_TARGET == HWY_AVX3
  // Half the instructions that Highway's Combine takes.
  __m512i all = _mm512_zextsi128_si512(block(0).raw);
  all = _mm512_inserti32x4(all, block(1).raw, 1);
  all = _mm512_inserti32x4(all, block(2).raw, 2);
  return WordVec{_mm512_inserti32x4(all, block(3).raw, 3)};
#elif HWY_TARGET == HWY_AVX2
  return hn::Combine(words, block(1), block(0));
#else
  return block(0);
#endif
}

HWY_INLINE Triple transpose(WordVec row0, WordVec row1, WordVec row2, WordVec row3) {
  const hn::Repartition<std::uint64_t, Words> pairs;
  const auto low01 = hn::BitCast(pairs, hn::InterleaveLower(words, row0, row1));
  const auto low23 = hn::BitCast(pairs, hn::InterleaveLower(words, row2, row3));
  const auto high01 = hn::BitCast(pairs, hn::InterleaveUpper(words, row0, row1));
  const auto high23 = hn::BitCast(pairs, hn::InterleaveUpper(words, row2, row3));
  return {hn::BitCast(words, hn::InterleaveLower(pairs, low01, low23)),
          hn::BitCast(words, hn::InterleaveUpper(pairs, low01, low23)),
          hn::BitCast(words, hn::InterleaveLower(pairs, high01, high23))};
}
#endif

/// For each of the grids and each lane, the words that begin at &grid[places[lane]].
template <class Element, std::size_t Count>
HWY_INLINE std::array<Triple, Count> gather_triples(std::array<const Element*, Count> grids,
                                                    const std::uint32_t* places) {
  std::array<Triple, Count> triples;
#if HWY_TARGET == HWY_SCALAR
  for (std::size_t grid = 0; grid < Count; ++grid) {
    std::array<std::uint32_t, 3> values;
    std::memcpy(values.data(), grids[grid] + *places, sizeof(values));
    triples[grid] = {word(values[0]), word(values[1]), word(values[2])};
  }
#else
  // Hides how the grids were computed, or compilers redo that sum for every lane.
  HWY_UNROLL(4)
  for (const Element*& grid : grids) asm("" : "+r"(grid));
  std::array<std::array<WordVec, 4>, Count> rows;
  HWY_UNROLL(4)
  for (std::size_t row = 0; row < 4; ++row) {
    std::array<std::size_t, blocks> some;
    HWY_UNROLL(4)
    for (std::size_t block = 0; block < blocks; ++block) some[block] = places[4 * block + row];
    HWY_UNROLL(4)
    for (std::size_t grid = 0; grid < Count; ++grid)
      rows[grid][row] = load_blocks(grids[grid], some);
    // Or GCC loads all places first, and runs out of registers.
    asm volatile("");
  }
  HWY_UNROLL(4)
  for (std::size_t grid = 0; grid < Count; ++grid) {
    triples[grid] = transpose(rows[grid][0], rows[grid][1], rows[grid][2], rows[grid][3]);
  }
#endif
  return triples;
}

template <class Element>
HWY_INLINE WordVec gather_words(const Element* grid, const std::uint32_t* places) {
  return gather_triples(std::array{grid}, places)[0].first;
}

HWY_INLINE WordVec gather_bytes(const std::uint8_t* grid, const std::uint32_t* places) {
  return hn::And(gather_words(grid, places), word(0xFF));
}

template <int Neighbours>
struct Neighbourhood {
  WordVec own;
  std::array<WordVec, Neighbours> around;
};

/// The 32-bit elements at each place and in each direction from it.
template <int Neighbours, class Element>
HWY_INLINE Neighbourhood<Neighbours> gather_neighbourhood(const Element* grid, int stride,
                                                          const std::uint32_t* places) {
  constexpr int corner = Neighbours == 8 ? 1 : 0;
  const auto [row, north, south] =
      gather_triples(std::array{grid - 1, grid + stride - corner, grid - stride - corner}, places);
  if constexpr (Neighbours == 4) {
    return {row.second, {row.third, row.first, north.first, south.first}};
  } else {
    return {row.second,
            {row.third, row.first, north.second, south.second, north.third, south.first,
             north.first, south.third}};
  }
}

/// Rows of three bytes round each place, the western one lowest.
struct ByteRows {
  WordVec south, middle, north;
};

HWY_INLINE ByteRows gather_byte_rows(const std::uint8_t* grid, int stride,
                                     const std::uint32_t* places) {
  const auto rows =
      gather_triples(std::array{grid - stride - 1, grid - 1, grid + stride - 1}, places);
  return {rows[0].first, rows[1].first, rows[2].first};
}

constexpr std::uint32_t row_of(std::uint32_t west, std::uint32_t centre, std::uint32_t east) {
  return west | centre << 8 | east << 16;
}

HWY_INLINE WordVec fold_row(WordVec row) {
  return hn::And(hn::Or(row, hn::Or(hn::ShiftRight<8>(row), hn::ShiftRight<16>(row))), word(0xFF));
}

// Compression

/// Packs some lanes to the front of a list. Whole vectors are written.
class Packer {
 public:
  /// One bit for each lane; higher bits are ignored.
  explicit Packer(std::uint64_t chosen)
      : chosen_(static_cast<std::uint32_t>(chosen) & ((1U << lanes) - 1)) {}
  explicit Packer(WordMask mask) : Packer(bits_of(words, mask)) {}

  void store(WordVec values, std::uint32_t* list) const { hn::StoreU(pack(values), words, list); }
  [[nodiscard]] std::size_t count() const { return hwy::PopCount(chosen_); }

 private:
  [[nodiscard]] WordVec pack(WordVec values) const {
#if HWY_TARGET == HWY_AVX3
    // Highway's zeroing form waits for its output register on Zen 4 and 5.
    return WordVec{
        _mm512_mask_compress_epi32(values.raw, static_cast<__mmask16>(chosen_), values.raw)};
#elif HWY_TARGET == HWY_SCALAR
    return values;
#else
    // Highway's own table is copied on every call by some compilers.
    return hn::TableLookupLanes(
        values, hn::IndicesFromVec(words, hn::Load(words, bit_positions[chosen_].data())));
#endif
  }

  std::uint32_t chosen_;
};

HWY_INLINE void append_moves(MoveList& list, WordMask keep, WordVec origin, WordVec target) {
  const Packer packer(keep);
  packer.store(origin, list.origin + list.count);
  packer.store(target, list.target + list.count);
  list.count += packer.count();
}

// Arithmetic

/// 2^x for x <= 0, with a relative error below 3e-6. From x = -127 down it is exactly 0.
HWY_INLINE FloatVec power_of_two(FloatVec x) {
  x = hn::Max(x, real(-127));
  // Adding 1.5 * 2^23 rounds to a whole number and leaves it in the low bits.
  const FloatVec shifted = hn::Add(x, real(0x1.8p23F));
  const FloatVec rest = hn::Sub(x, hn::Sub(shifted, real(0x1.8p23F)));
  FloatVec sum = hn::Add(hn::Mul(rest, real(0.00958285345F)), real(0.0559064276F));
  sum = hn::Add(hn::Mul(rest, sum), real(0.240240986F));
  sum = hn::Add(hn::Mul(rest, sum), real(0.693124193F));
  sum = hn::Add(hn::Mul(rest, sum), real(1));
  return hn::BitCast(
      floats, hn::Add(hn::BitCast(words, sum), hn::ShiftLeft<23>(hn::BitCast(words, shifted))));
}

template <int Neighbours>
HWY_INLINE WordVec count_directions(WordVec directions) {
#if HWY_TARGET == HWY_SCALAR
  return hn::PopulationCount(directions);
#else
  alignas(16) static constexpr std::array<std::uint8_t, 16> bits_set{0, 1, 1, 2, 1, 2, 2, 3,
                                                                     1, 2, 2, 3, 2, 3, 3, 4};
  const auto table = hn::LoadDup128(hn::Repartition<std::uint8_t, Words>(), bits_set.data());
  if constexpr (Neighbours == 4) return hn::TableLookupBytes(table, directions);
  return hn::Add(hn::TableLookupBytes(table, hn::And(directions, word(15))),
                 hn::TableLookupBytes(table, hn::ShiftRight<4>(directions)));
#endif
}

/// One of 0 .. count - 1, for counts up to 255.
HWY_INLINE WordVec draw_below(WordVec random, WordVec count) {
  return hn::ShiftRight<24>(hn::Mul(hn::ShiftRight<8>(random), count));
}

/// The upper half of each 64-bit product.
HWY_INLINE WordVec high_product(WordVec values, std::uint32_t factor) {
#if HWY_TARGET == HWY_SCALAR
  return word(static_cast<std::uint32_t>(std::uint64_t{hn::GetLane(values)} * factor >> 32));
#else
  const hn::Repartition<std::uint64_t, Words> pairs;
  const WordVec odd = hn::BitCast(words, hn::ShiftRight<32>(hn::BitCast(pairs, values)));
  return hn::OddEven(hn::BitCast(words, hn::MulEven(odd, word(factor))),
                     hn::BitCast(words, hn::ShiftRight<32>(hn::MulEven(values, word(factor)))));
#endif
}

struct RandomWords {
  WordVec first, second;
};

/// `philox2x32` in every lane.
HWY_INLINE RandomWords philox(WordVec sites, WordVec salts, std::uint32_t key) {
#if HWY_TARGET == HWY_SCALAR
  const auto result = philox2x32({hn::GetLane(sites), hn::GetLane(salts)}, key);
  return {word(result[0]), word(result[1])};
#else
  // Even and odd lanes each work in the low halves of 64-bit lanes; the high halves are ignored.
  const hn::Repartition<std::uint64_t, Words> pairs;
  const auto high_to_low = [&](WordVec value) {
    return hn::BitCast(words, hn::ShiftRight<32>(hn::BitCast(pairs, value)));
  };
  const auto round = [&](RandomWords counter, WordVec round_key) {
    const WordVec product =
        hn::BitCast(words, hn::MulEven(counter.first, word(philox2_multiplier)));
    return RandomWords{hn::Xor(high_to_low(product), hn::Xor(counter.second, round_key)), product};
  };
  const auto join = [&](WordVec even_lanes, WordVec odd_lanes) {
    return hn::OddEven(hn::BitCast(words, hn::ShiftLeft<32>(hn::BitCast(pairs, odd_lanes))),
                       even_lanes);
  };
  RandomWords even{sites, salts};
  RandomWords odd{high_to_low(sites), high_to_low(salts)};
  HWY_UNROLL(10)
  for (int index = 0; index < philox_rounds; ++index) {
    const WordVec round_key = word(key + static_cast<std::uint32_t>(index) * philox_key_step);
    even = round(even, round_key);
    odd = round(odd, round_key);
  }
  return {join(even.first, odd.first), join(even.second, odd.second)};
#endif
}

inline void draw(SiteKey key, const std::uint32_t* sites, const std::uint32_t* numbers,
                 std::size_t count, std::uint32_t* first, std::uint32_t* second) {
  for (std::size_t i = 0; i < count; i += lanes) {
    const RandomWords random =
        philox(hn::LoadU(words, sites + i), hn::Add(hn::LoadU(words, numbers + i), word(key.salt)),
               key.key);
    hn::StoreU(random.first, words, first + i);
    hn::StoreU(random.second, words, second + i);
  }
}
