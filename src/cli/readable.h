#pragma once

#include <cstdint>
#include <string>
#include <string_view>

// Quantities as people like to read them.
namespace throng::cli {

/// "1,234,567"
std::string readable_count(std::uint64_t count);
/// "1 run", "1,200 runs"
std::string counted(std::uint64_t count, std::string_view noun);
/// "0.42 s", "17 s", "4 min 5 s", "3 h 20 min", "2 d 4 h"
std::string readable_time(double seconds);
/// "3,400 runs/s", "2.5 runs/s", "12 runs/h"
std::string readable_rate(double runs_per_second);

}  // namespace throng::cli
