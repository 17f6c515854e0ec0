// Users' formulas, one operation at a time over a column of people or cells. Instruction sets
// differ in what their own minimum and comparisons make of NaN, so those are spelled out here.

using FloatMask = hn::Mask<Floats>;

inline constexpr float no_number = std::numeric_limits<float>::quiet_NaN();
inline constexpr float endless = std::numeric_limits<float>::infinity();

HWY_INLINE FloatMask is_zero(FloatVec x) { return hn::Eq(x, real(0)); }
HWY_INLINE FloatVec truth(FloatMask holds) { return hn::IfThenElseZero(holds, real(1)); }

/// `result` where both are numbers.
HWY_INLINE FloatVec if_numbers(FloatVec a, FloatVec b, FloatVec result) {
  return hn::IfThenElse(hn::And(hn::Eq(a, a), hn::Eq(b, b)), result, real(no_number));
}

/// Horner's rule, highest power first.
template <class... Rest>
HWY_INLINE FloatVec polynomial(FloatVec x, float highest, Rest... rest) {
  FloatVec sum = real(highest);
  ((sum = hn::Add(hn::Mul(sum, x), real(rest))), ...);
  return sum;
}

// ln 2 in two parts, of which the first times a small whole number is exact.
inline constexpr float ln2_high = 0.693359375F;
inline constexpr float ln2_low = -2.12194440e-4F;

/// e^x = 2^n e^r with |r| <= ln(2) / 2, and a Taylor series in r. Below -87 it is 0.
HWY_INLINE FloatVec exponential(FloatVec x) {
  const FloatMask in_range = hn::And(hn::Ge(x, real(-87)), hn::Le(x, real(88)));
  const FloatVec safe = hn::IfThenElseZero(in_range, x);
  // Adding 1.5 * 2^23 rounds to a whole number and leaves it in the low bits.
  const FloatVec shifted =
      hn::Add(hn::Mul(safe, real(std::numbers::log2e_v<float>)), real(0x1.8p23F));
  const FloatVec n = hn::Sub(shifted, real(0x1.8p23F));
  const FloatVec r = hn::Sub(hn::Sub(safe, hn::Mul(n, real(ln2_high))), hn::Mul(n, real(ln2_low)));
  const FloatVec series =
      polynomial(r, 1.0F / 720, 1.0F / 120, 1.0F / 24, 1.0F / 6, 0.5F, 1.0F, 1.0F);
  const FloatVec scaled = hn::BitCast(
      floats, hn::Add(hn::BitCast(words, series), hn::ShiftLeft<23>(hn::BitCast(words, shifted))));
  return hn::IfThenElse(in_range, scaled,
                        hn::IfThenZeroElse(hn::Lt(x, real(0)), hn::Add(x, real(endless))));
}

/// ln x = n ln 2 + 2 artanh((m - 1) / (m + 1)), for x = 2^n m with m within a factor sqrt(2) of 1.
HWY_INLINE FloatVec logarithm(FloatVec x) {
  constexpr std::uint32_t bits_of_half_sqrt2 = 0x3F3504F3;
  const WordVec offset = hn::Sub(hn::BitCast(words, x), word(bits_of_half_sqrt2));
  const FloatVec n = hn::ConvertTo(floats, hn::ShiftRight<23>(hn::BitCast(integers, offset)));
  const FloatVec m =
      hn::BitCast(floats, hn::Add(hn::And(offset, word(0x7FFFFF)), word(bits_of_half_sqrt2)));
  const FloatVec s = hn::Div(hn::Sub(m, real(1)), hn::Add(m, real(1)));
  const FloatVec series =
      hn::Mul(s, polynomial(hn::Mul(s, s), 2.0F / 9, 2.0F / 7, 0.4F, 2.0F / 3, 2.0F));
  const FloatVec result =
      hn::Add(hn::Mul(n, real(ln2_high)), hn::Add(series, hn::Mul(n, real(ln2_low))));
  const FloatVec at_ends = hn::IfThenElse(
      hn::Ge(x, real(0)), hn::IfThenElse(hn::Gt(x, real(1)), x, real(-endless)), real(no_number));
  return hn::IfThenElse(
      hn::And(hn::Ge(x, real(std::numeric_limits<float>::min())), hn::Lt(x, real(endless))), result,
      at_ends);
}

/// Whole powers below 128 multiply, so they are exact where they can be and allow a negative base.
HWY_INLINE FloatVec power(FloatVec base, FloatVec exponent) {
  const FloatVec size = hn::Abs(exponent);
  const WordVec count = hn::BitCast(
      words, hn::ConvertTo(integers, hn::IfThenElseZero(hn::Lt(size, real(128)), size)));
  FloatVec product = real(1);
  FloatVec square = base;
  for (int bit = 0; bit < 7; ++bit) {
    product = hn::IfThenElse(has_direction(count, bit), hn::Mul(product, square), product);
    square = hn::Mul(square, square);
  }
  product = hn::IfThenElse(hn::Lt(exponent, real(0)), hn::Div(real(1), product), product);
  const FloatMask whole = hn::Eq(to_float(count), size);
  if (hn::AllTrue(floats, whole)) return product;
  return hn::IfThenElse(whole, product, exponential(hn::Mul(exponent, logarithm(base))));
}

template <Op op>
HWY_INLINE FloatVec operate(FloatVec a, FloatVec b, FloatVec c) {
  if constexpr (op == Op::add) return hn::Add(a, b);
  if constexpr (op == Op::subtract) return hn::Sub(a, b);
  if constexpr (op == Op::multiply) return hn::Mul(a, b);
  if constexpr (op == Op::divide) return hn::Div(a, b);
  if constexpr (op == Op::power) return power(a, b);
  if constexpr (op == Op::min) return if_numbers(a, b, hn::IfThenElse(hn::Lt(a, b), a, b));
  if constexpr (op == Op::max) return if_numbers(a, b, hn::IfThenElse(hn::Lt(a, b), b, a));
  if constexpr (op == Op::less) return if_numbers(a, b, truth(hn::Lt(a, b)));
  if constexpr (op == Op::less_equal) return if_numbers(a, b, truth(hn::Le(a, b)));
  if constexpr (op == Op::equal) return if_numbers(a, b, truth(hn::Eq(a, b)));
  if constexpr (op == Op::not_equal) return if_numbers(a, b, truth(hn::Not(hn::Eq(a, b))));
  if constexpr (op == Op::both)
    return if_numbers(a, b, truth(hn::Not(hn::Or(is_zero(a), is_zero(b)))));
  if constexpr (op == Op::either)
    return if_numbers(a, b, truth(hn::Not(hn::And(is_zero(a), is_zero(b)))));
  if constexpr (op == Op::negate) return hn::Sub(real(0), a);
  if constexpr (op == Op::abs) return hn::Abs(a);
  if constexpr (op == Op::sqrt)
    return hn::IfThenElse(hn::Ge(a, real(0)), hn::Sqrt(hn::Abs(a)), real(no_number));
  if constexpr (op == Op::exp) return exponential(a);
  if constexpr (op == Op::log) return logarithm(a);
  if constexpr (op == Op::select) return if_numbers(a, a, hn::IfThenElse(is_zero(a), c, b));
}

template <Op op>
void operate_on_columns(Instruction instruction, float* columns, std::size_t count) {
  const float* a = columns + instruction.a * batch_size;
  const float* b = columns + instruction.b * batch_size;
  const float* c = columns + instruction.c * batch_size;
  float* result = columns + instruction.result * batch_size;
  for (std::size_t i = 0; i < count; i += lanes) {
    hn::Store(
        operate<op>(hn::Load(floats, a + i), hn::Load(floats, b + i), hn::Load(floats, c + i)),
        floats, result + i);
  }
}

template <std::size_t... op>
constexpr auto operations(std::index_sequence<op...> /*all*/) {
  return std::array{&operate_on_columns<static_cast<Op>(op)>...};
}

inline void evaluate(std::span<const Instruction> code, float* columns, std::size_t count) {
  static constexpr auto loops =
      operations(std::make_index_sequence<static_cast<std::size_t>(Op::select) + 1>());
  for (const Instruction& instruction : code) {
    loops[static_cast<std::size_t>(instruction.op)](instruction, columns, count);
  }
}

inline void gather(const void* grid, const std::uint32_t* places, std::size_t count,
                   float* column) {
  for (std::size_t i = 0; i < count; i += lanes) {
    hn::Store(
        hn::BitCast(floats, gather_words(static_cast<const std::uint32_t*>(grid), places + i)),
        floats, column + i);
  }
}

template <int Neighbours>
void gather_around(const void* grid, int stride, const std::uint32_t* places, std::size_t count,
                   float* columns) {
  for (std::size_t i = 0; i < count; i += lanes) {
    const auto values = gather_neighbourhoods<Neighbours>(
        stride, places + i, static_cast<const std::uint32_t*>(grid))[0];
    hn::Store(hn::BitCast(floats, values.own), floats, columns + i);
    for_each_direction<Neighbours>([&](int direction) {
      hn::Store(hn::BitCast(floats, values.around[direction]), floats,
                columns + (direction + 1) * batch_size + i);
    });
  }
}

inline bool add_difference(Batch& batch, int direction, const float* there, const float* here) {
  FloatVec faults = real(0);
  const std::uint32_t* open = batch.open;
  for (std::size_t i = 0, count = batch.count; i < count; i += lanes) {
    const FloatMask counts = hn::And(
        has_direction(hn::Or(hn::LoadU(words, open + i), hn::Load(words, &batch.taken[i])),
                      direction),
        hn::RebindMask(floats, less(lane_numbers(), word(static_cast<std::uint32_t>(count - i)))));
    const FloatVec rise = hn::IfThenElseZero(
        counts, hn::Sub(hn::Load(floats, there + i), hn::Load(floats, here + i)));
    faults = hn::IfThenElse(hn::Lt(hn::Abs(rise), real(largest_value)), faults, real(1));
    add_utility(batch, direction, i, hn::Mul(rise, real(std::numbers::log2e_v<float>)));
  }
  return hn::AllTrue(floats, is_zero(faults));
}

// Stamps overlap, so the sums are read and written in aligned vectors: a load across two recent
// stores would wait for both.
inline void add_stamps(std::span<const Stamp> stamps, const float* weights, std::int32_t* sums) {
  for (const Stamp& stamp : stamps) {
    const auto lead = static_cast<std::uint32_t>(stamp.site % lanes);
    // As if the lead were the longest, so that the loop is as long for each stamp of one size.
    const std::uint32_t end = lanes - 1 + stamp.count;
    const float* weight = weights + stamp.first_weight - lead;
    std::int32_t* sum = sums + (stamp.site - lead);
    const FloatVec value = real(stamp.value);
    const WordVec count = word(stamp.count);
    WordVec index = hn::Sub(lane_numbers(), word(lead));
    for (std::uint32_t i = 0; i < end; i += lanes, index = hn::Add(index, word(lanes))) {
      const FloatMask within = hn::RebindMask(floats, hn::Lt(index, count));
      const FloatVec share =
          hn::IfThenElseZero(within, hn::Mul(hn::LoadU(floats, weight + i), value));
      hn::Store(hn::Add(hn::Load(integers, sum + i), hn::ConvertTo(integers, share)), integers,
                sum + i);
    }
  }
}
