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
/// In each 128-bit block b, the 16 bytes at base + Scale * places[4 b].
template <std::size_t Scale, class Tag>
HWY_INLINE hn::Vec<Tag> load_blocks(Tag tag, const std::uint8_t* base,
                                    const std::uint32_t* places) {
  if constexpr (hn::MaxLanes(Tag()) == 4) {
    return hn::BitCast(tag,
                       hn::LoadU(hn::Repartition<std::uint8_t, Tag>(), base + Scale * *places));
  } else {
    const hn::Half<Tag> half;
    return hn::Combine(tag, load_blocks<Scale>(half, base, places + hn::MaxLanes(half)),
                       load_blocks<Scale>(half, base, places));
  }
}
#endif

/// For each lane, the words that begin at &grid[places[lane]].
template <class Element>
HWY_INLINE Triple gather_triples(const Element* grid, const std::uint32_t* places) {
#if HWY_TARGET == HWY_SCALAR
  std::array<std::uint32_t, 3> values;
  std::memcpy(values.data(), grid + *places, sizeof(values));
  return {word(values[0]), word(values[1]), word(values[2])};
#else
  const hn::Repartition<std::uint64_t, Words> pairs;
  const auto* base = reinterpret_cast<const std::uint8_t*>(grid);
  // Hides how the base was computed, or compilers redo that sum for every lane.
  asm("" : "+r"(base));
  const auto row0 = load_blocks<sizeof(Element)>(words, base, places);
  const auto row1 = load_blocks<sizeof(Element)>(words, base, places + 1);
  const auto row2 = load_blocks<sizeof(Element)>(words, base, places + 2);
  const auto row3 = load_blocks<sizeof(Element)>(words, base, places + 3);
  const auto low01 = hn::BitCast(pairs, hn::InterleaveLower(words, row0, row1));
  const auto low23 = hn::BitCast(pairs, hn::InterleaveLower(words, row2, row3));
  const auto high01 = hn::BitCast(pairs, hn::InterleaveUpper(words, row0, row1));
  const auto high23 = hn::BitCast(pairs, hn::InterleaveUpper(words, row2, row3));
  return {hn::BitCast(words, hn::InterleaveLower(pairs, low01, low23)),
          hn::BitCast(words, hn::InterleaveUpper(pairs, low01, low23)),
          hn::BitCast(words, hn::InterleaveLower(pairs, high01, high23))};
#endif
}

template <class Element>
HWY_INLINE WordVec gather_words(const Element* grid, const std::uint32_t* places) {
  return gather_triples(grid, places).first;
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
  const Triple row = gather_triples(grid - 1, places);
  if constexpr (Neighbours == 4) {
    return {row.second,
            {row.third, row.first, gather_words(grid + stride, places),
             gather_words(grid - stride, places)}};
  } else {
    const Triple north = gather_triples(grid + stride - 1, places);
    const Triple south = gather_triples(grid - stride - 1, places);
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
  return {gather_words(grid - stride - 1, places), gather_words(grid - 1, places),
          gather_words(grid + stride - 1, places)};
}

constexpr std::uint32_t row_of(std::uint32_t west, std::uint32_t centre, std::uint32_t east) {
  return west | centre << 8 | east << 16;
}

HWY_INLINE WordVec fold_row(WordVec row) {
  return hn::And(hn::Or(row, hn::Or(hn::ShiftRight<8>(row), hn::ShiftRight<16>(row))), word(0xFF));
}

// Compression

/// Packs the lanes of a mask to the front of a list. Whole vectors are written.
class Packer {
 public:
#if HWY_TARGET == HWY_AVX2
  // Highway's own table is copied on every call by some compilers.
  explicit Packer(WordMask mask)
      : bits_(static_cast<std::uint32_t>(bits_of(words, mask))),
        order_(hn::IndicesFromVec(words, hn::Load(words, bit_positions[bits_].data()))) {}
  void store(WordVec values, std::uint32_t* list) const {
    hn::StoreU(hn::TableLookupLanes(values, order_), words, list);
  }
  [[nodiscard]] std::size_t count() const { return hwy::PopCount(bits_); }

 private:
  std::uint32_t bits_;
  decltype(hn::IndicesFromVec(words, WordVec())) order_;
#else
  explicit Packer(WordMask mask) : mask_(mask) {}
  void store(WordVec values, std::uint32_t* list) const {
    hn::StoreU(hn::Compress(values, mask_), words, list);
  }
  [[nodiscard]] std::size_t count() const { return hn::CountTrue(words, mask_); }

 private:
  WordMask mask_;
#endif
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

HWY_INLINE WordVec count_directions(WordVec directions) {
#if HWY_TARGET == HWY_SCALAR
  return hn::PopulationCount(directions);
#else
  return hn::BitCast(
      words, hn::PopulationCount(hn::BitCast(hn::Repartition<std::uint8_t, Words>(), directions)));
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
