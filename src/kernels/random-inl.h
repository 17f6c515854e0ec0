// Random words, a vector at a time.

/// One of 0 .. count - 1, for counts up to 255.
HWY_INLINE WordVec draw_below(WordVec random, WordVec count) {
  return hn::ShiftRight<24>(hn::Mul(hn::ShiftRight<8>(random), count));
}

struct RandomWords {
  WordVec first, second;
};

/// `philox2x32` in every lane of some vectors. A round waits for the one before, so a single vector
/// would leave the processor half idle.
template <std::size_t Vectors>
HWY_INLINE std::array<RandomWords, Vectors> philox(std::array<RandomWords, Vectors> counters,
                                                   std::uint32_t key) {
#if HWY_TARGET == HWY_SCALAR
  for (RandomWords& counter : counters) {
    const auto result = philox2x32({hn::GetLane(counter.first), hn::GetLane(counter.second)}, key);
    counter = {word(result[0]), word(result[1])};
  }
#else
  // Even and odd lanes each work in the low halves of 64-bit lanes; the high halves are ignored.
  const hn::Repartition<std::uint64_t, Words> pairs;
  const auto high_to_low = [&](WordVec value) {
    return hn::BitCast(words, hn::ShiftRight<32>(hn::BitCast(pairs, value)));
  };
  const auto join = [&](WordVec even_lanes, WordVec odd_lanes) {
    return hn::OddEven(hn::BitCast(words, hn::ShiftLeft<32>(hn::BitCast(pairs, odd_lanes))),
                       even_lanes);
  };
  std::array<RandomWords, 2 * Vectors> halves;
  for_each_of<Vectors>([&](int i) {
    halves[2 * i] = counters[i];
    halves[2 * i + 1] = {high_to_low(counters[i].first), high_to_low(counters[i].second)};
  });
  HWY_UNROLL(10)
  for (int round = 0; round < philox_rounds; ++round) {
    const WordVec round_key = word(key + static_cast<std::uint32_t>(round) * philox_key_step);
    for_each_of<2 * Vectors>([&](int i) {
      const WordVec product =
          hn::BitCast(words, hn::MulEven(halves[i].first, word(philox2_multiplier)));
      halves[i] = {hn::Xor(high_to_low(product), hn::Xor(halves[i].second, round_key)), product};
    });
  }
  for_each_of<Vectors>([&](int i) {
    counters[i] = {join(halves[2 * i].first, halves[2 * i + 1].first),
                   join(halves[2 * i].second, halves[2 * i + 1].second)};
  });
#endif
  return counters;
}

/// The two words of each site, with `salt_at(index)` as the salts of a vector.
template <class Salts>
HWY_INLINE void draw_words(std::uint32_t key, const std::uint32_t* sites, Salts salt_at,
                           std::size_t count, std::uint32_t* first, std::uint32_t* second) {
  std::size_t i = 0;
  const auto draw_next =
      [&]<std::size_t Vectors>(std::array<RandomWords, Vectors> random) HWY_ATTR {
        for_each_of<Vectors>([&](int k) {
          random[k] = {hn::LoadU(words, sites + i + k * lanes), salt_at(i + k * lanes)};
        });
        random = philox(random, key);
        for_each_of<Vectors>([&](int k) {
          hn::StoreU(random[k].first, words, first + i);
          hn::StoreU(random[k].second, words, second + i);
          i += lanes;
        });
      };
  while (i + lanes < count) draw_next(std::array<RandomWords, 2>{});
  if (i < count) draw_next(std::array<RandomWords, 1>{});
}

inline void draw(SiteKey key, const std::uint32_t* sites, const std::uint32_t* numbers,
                 std::size_t count, std::uint32_t* first, std::uint32_t* second) {
  const auto salt_at = [&](std::size_t i) {
    return hn::Add(hn::LoadU(words, numbers + i), word(key.salt));
  };
  draw_words(key.key, sites, salt_at, count, first, second);
}
