#pragma once

#include <cstdint>

namespace throng {

/// Folds `word` into a running hash, with SplitMix64's finaliser. Not for use against an adversary.
constexpr std::uint64_t mix(std::uint64_t hash, std::uint64_t word) {
  const auto stir = [](std::uint64_t x) {
    x = (x ^ x >> 30) * 0xBF58476D1CE4E5B9;
    x = (x ^ x >> 27) * 0x94D049BB133111EB;
    return x ^ x >> 31;
  };
  return stir(stir(hash + 0x9E3779B97F4A7C15) ^ word);
}

}  // namespace throng
