// Random words, a vector at a time.

/// One of 0 .. count - 1, for counts up to 255.
HWY_INLINE WordVec draw_below(WordVec random, WordVec count) {
  return hn::ShiftRight<24>(hn::Mul(hn::ShiftRight<8>(random), count));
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
