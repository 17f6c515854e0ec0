#pragma once

#include <string>
#include <vector>

#include "kernels/columns.h"

namespace throng::language {

/// What a program reads of a run.
enum class Input : std::uint8_t {
  x,
  y,
  t,
  people,
  field,  ///< `index` counts the fields
  distance,
  trace,
  state,     ///< `index` counts the states
  constant,  ///< one that differs between crowds
  last_direction,
  recent_direction,  ///< of the move at the person's previous turn, or -1
  leads,
  claims,
  count,   ///< of a row; `index` is a crowd, or -1 for all
  random,  ///< `index` tells it from every other
};

/// Which layer of a field.
enum class Layer : std::uint8_t { all, own, other };

/// Fills a column before the instructions run.
struct Load {
  Input input = Input::x;
  std::int32_t index = 0;
  Layer layer = Layer::all;
  bool of_leader = false;
  bool around = false;  ///< the columns that follow get the grid's value in each direction
  std::uint16_t column = 0;
};

struct Output {
  std::string key;
  std::uint16_t here = 0;
  std::vector<std::uint16_t> there;  ///< for each direction, if it is worked out for the candidates
};

/// Formulas as a straight sequence of operations on columns. It has no jumps and no addresses, so
/// it can touch nothing but its own columns.
struct Program {
  std::size_t columns = 0;
  std::vector<std::pair<std::uint16_t, float>> numbers;  ///< columns that never change
  std::vector<Load> loads;
  std::vector<kernels::Instruction> code;
  std::vector<Output> outputs;

  [[nodiscard]] bool empty() const { return outputs.empty(); }
};

}  // namespace throng::language
