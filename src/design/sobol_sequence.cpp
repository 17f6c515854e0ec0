#include "design/sobol_sequence.h"

#include <bit>
#include <boost/random/sobol.hpp>

namespace throng {
namespace {

std::uint32_t reversed_bits(std::uint32_t x) {
  x = (x & 0x55555555U) << 1 | (x >> 1 & 0x55555555U);
  x = (x & 0x33333333U) << 2 | (x >> 2 & 0x33333333U);
  x = (x & 0x0F0F0F0FU) << 4 | (x >> 4 & 0x0F0F0F0FU);
  x = (x & 0x00FF00FFU) << 8 | (x >> 8 & 0x00FF00FFU);
  return std::rotl(x, 16);
}

}  // namespace

std::vector<std::uint32_t> sobol_directions(std::size_t dimensions) {
  std::vector<std::uint32_t> directions(dimensions * sobol_bits);
  boost::random::sobol engine(dimensions);
  for (std::size_t bit = 0; bit < sobol_bits; ++bit) {
    // Point 2^(bit + 1) - 1 has the Gray code 2^bit, and Boost leaves out point 0.
    if (bit > 0) engine.seed((std::uint64_t{2} << bit) - 2);
    for (std::size_t dimension = 0; dimension < dimensions; ++dimension) {
      directions[dimension * sobol_bits + bit] = static_cast<std::uint32_t>(engine() >> 32);
    }
  }
  return directions;
}

std::uint32_t sobol_coordinate(std::span<const std::uint32_t> directions, std::uint32_t index) {
  std::uint32_t coordinate = 0;
  for (std::uint32_t gray = index ^ index >> 1; gray != 0; gray &= gray - 1) {
    coordinate ^= directions[static_cast<std::size_t>(std::countr_zero(gray))];
  }
  return coordinate;
}

std::uint32_t owen_scramble(std::uint32_t coordinate, std::uint64_t key) {
  // Sums and products carry only upwards, hence the reversal.
  std::uint32_t x = reversed_bits(coordinate) + static_cast<std::uint32_t>(key);
  x ^= x * 0x6C50B47CU;
  x *= static_cast<std::uint32_t>(key >> 32) | 1U;
  x ^= x * 0xB82F1E52U;
  x ^= x * 0xC7AFE638U;
  x ^= x * 0x8D22F6E6U;
  return reversed_bits(x);
}

}  // namespace throng
