#pragma once

#include <array>
#include <cstdint>

// Counter-based random numbers (Philox; Salmon, Moraes, Dror and Shaw 2011). A word is a function
// of its address alone, so neither threads nor vector width nor order can change it.
namespace throng {

inline constexpr int philox_rounds = 10;
inline constexpr std::uint32_t philox_key_step = 0x9E3779B9;
inline constexpr std::uint32_t philox2_multiplier = 0xD256D193;

constexpr std::array<std::uint32_t, 4> philox4x32(std::array<std::uint32_t, 4> counter,
                                                  std::uint64_t key) {
  auto key_low = static_cast<std::uint32_t>(key);
  auto key_high = static_cast<std::uint32_t>(key >> 32);
  for (int round = 0; round < philox_rounds; ++round) {
    const std::uint64_t first = std::uint64_t{0xD2511F53} * counter[0];
    const std::uint64_t second = std::uint64_t{0xCD9E8D57} * counter[2];
    counter = {static_cast<std::uint32_t>(second >> 32) ^ counter[1] ^ key_low,
               static_cast<std::uint32_t>(second),
               static_cast<std::uint32_t>(first >> 32) ^ counter[3] ^ key_high,
               static_cast<std::uint32_t>(first)};
    key_low += philox_key_step;
    key_high += 0xBB67AE85;
  }
  return counter;
}

constexpr std::array<std::uint32_t, 2> philox2x32(std::array<std::uint32_t, 2> counter,
                                                  std::uint32_t key) {
  for (int round = 0; round < philox_rounds; ++round) {
    const std::uint64_t product = std::uint64_t{philox2_multiplier} * counter[0];
    counter = {static_cast<std::uint32_t>(product >> 32) ^ counter[1] ^ key,
               static_cast<std::uint32_t>(product)};
    key += philox_key_step;
  }
  return counter;
}

/// The seed of one run. `group` is 0 in a sweep, and the base point in a sampled design.
constexpr std::uint64_t run_seed(std::uint64_t master_seed, std::uint64_t group,
                                 std::uint64_t replicate) {
  const auto words = philox4x32(
      {static_cast<std::uint32_t>(replicate), static_cast<std::uint32_t>(replicate >> 32),
       static_cast<std::uint32_t>(group), static_cast<std::uint32_t>(group >> 32)},
      master_seed);
  return std::uint64_t{words[1]} << 32 | words[0];
}

/// A sequence of words at one address, for draws that happen one after another.
class RandomStream {
 public:
  explicit RandomStream(std::uint64_t seed, std::uint32_t purpose = 0, std::uint32_t time = 0,
                        std::uint32_t place = 0)
      : seed_(seed), counter_{0, place, time, purpose} {}

  std::uint32_t word() {
    if (used_ == words_.size()) {
      words_ = philox4x32(counter_, seed_);
      ++counter_[0];
      used_ = 0;
    }
    return words_[used_++];
  }

  /// Strictly between 0 and 1.
  double uniform() { return (word() + 0.5) * 0x1p-32; }

  /// One of 0 .. count - 1, each exactly as likely (Lemire 2019).
  std::uint32_t below(std::uint32_t count) {
    for (;;) {
      const std::uint64_t product = std::uint64_t{word()} * count;
      const auto fraction = static_cast<std::uint32_t>(product);
      if (fraction >= count || fraction >= (0U - count) % count) {
        return static_cast<std::uint32_t>(product >> 32);
      }
    }
  }

 private:
  std::uint64_t seed_;
  std::array<std::uint32_t, 4> counter_;
  std::array<std::uint32_t, 4> words_{};
  std::size_t used_ = 4;
};

}  // namespace throng
