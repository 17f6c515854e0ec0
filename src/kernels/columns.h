#pragma once

#include <cstddef>
#include <cstdint>

// The vector machine that evaluates users' formulas.
namespace throng::kernels {

/// What an instruction computes in each lane, in single precision. A truth is 1 or 0, and anything
/// but 0 is true. An operand that is no number makes the result none, unless `select` passes it by.
enum class Op : std::uint8_t {
  add,
  subtract,
  multiply,
  divide,
  power,
  min,
  max,
  less,
  less_equal,
  equal,
  not_equal,
  both,
  either,
  negate,
  abs,
  sqrt,
  exp,
  log,
  select,  ///< b if a, else c
};

/// It reads and writes whole columns of `batch_size` numbers, by their index.
struct Instruction {
  Op op;
  std::uint16_t result, a, b, c;
};

/// Adds value * weights[first_weight + i], cut to a whole number, at site + i for each i < count.
struct Stamp {
  std::size_t site;
  std::uint32_t first_weight;
  std::uint32_t count;
  float value;
};

/// A term past this could be mistaken for the mark of a direction that is no candidate.
inline constexpr float largest_value = 1e20F;

}  // namespace throng::kernels
