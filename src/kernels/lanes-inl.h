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

/// Calls `body` with each number below `Count` as a constant.
template <int Count, class Body>
HWY_INLINE void for_each_of(Body body) {
  HWY_UNROLL(9)
  for (int number = 0; number < Count; ++number) body(number);
}

template <int Neighbours, class Body>
HWY_INLINE void for_each_direction(Body body) {
  for_each_of<Neighbours>(body);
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
  /// Of the chosen lanes, packed.
  [[nodiscard]] WordVec numbers() const {
    if constexpr (lanes > 8) return pack(lane_numbers());
    return hn::Load(words, bit_positions[chosen_ & 0xFF].data());
  }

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
#if HWY_TARGET == HWY_AVX3
  const FloatVec rest{_mm512_reduce_ps(x.raw, _MM_FROUND_NO_EXC)};  // the same, in one instruction
#else
  const FloatVec rest = hn::Sub(x, hn::Sub(shifted, real(0x1.8p23F)));
#endif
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

HWY_INLINE WordVec divide(WordVec values, Divisor divisor) {
  return hn::ShiftRightSame(high_product(values, divisor.reciprocal), divisor.shift);
}
