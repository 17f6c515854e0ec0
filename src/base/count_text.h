#pragma once

#include <cstdint>
#include <string>
#include <string_view>

namespace throng {

/// "1,234,567"
std::string readable_count(std::uint64_t count);
/// "1 run", "1,200 runs"
std::string counted(std::uint64_t count, std::string_view noun);

}  // namespace throng
