#pragma once

#include <cstdint>
#include <string_view>
#include <vector>

#include "plans/readers.h"

namespace throng::plans {

/// 0xRRGGBB.
using Colour = std::uint32_t;

struct Image {
  int width = 0;
  int height = 0;
  std::vector<Colour> pixels;  ///< the top row first
};

/// The stored colours, with no gamma applied, over a white ground.
Image decode_png(std::string_view bytes, const Origin& origin);

}  // namespace throng::plans
