#pragma once

#include <cstdint>
#include <span>
#include <vector>

namespace throng {

inline constexpr std::size_t sobol_bits = 32;

/// Joe and Kuo's direction numbers: `sobol_bits` for each dimension.
std::vector<std::uint32_t> sobol_directions(std::size_t dimensions);

/// One coordinate of a point, in units of 2^-32, from the direction numbers of its dimension.
std::uint32_t sobol_coordinate(std::span<const std::uint32_t> directions, std::uint32_t index);

/// Owen's scrambling by hashing (Laine and Karras 2011; Burley 2020). Each bit is flipped by a
/// function of the bits above it, so the sequence keeps its strata.
std::uint32_t owen_scramble(std::uint32_t coordinate, std::uint64_t key);

}  // namespace throng
