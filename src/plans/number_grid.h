#pragma once

#include <string_view>
#include <vector>

#include "plans/readers.h"

namespace throng::plans {

/// Rows of numbers, the top row first.
struct NumberGrid {
  int width = 0;
  int height = 0;
  std::vector<double> values;

  /// With y counted from the bottom, as on a plan.
  [[nodiscard]] double at(int x, int y) const {
    return values[static_cast<std::size_t>(height - 1 - y) * width + x];
  }
};

NumberGrid read_numpy(std::string_view bytes, const Origin& origin);
/// One grid, or one for each index of the first of three dimensions.
std::vector<NumberGrid> read_numpy_frames(std::string_view bytes, const Origin& origin);
/// Numbers parted by commas, semicolons, tabs or spaces. A blank is NaN.
NumberGrid read_number_table(std::string_view bytes, const Origin& origin);

}  // namespace throng::plans
