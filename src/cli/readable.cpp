#include "cli/readable.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "values/words.h"

namespace throng::cli {

std::string readable_time(double seconds) {
  if (seconds < 0.995) return fmt::format("{:.2f} s", seconds);
  if (seconds < 9.95) return fmt::format("{:.1f} s", seconds);
  const long long whole = std::llround(std::min(seconds, 1e15));
  if (whole < 60) return fmt::format("{} s", whole);
  if (whole < 3600) return fmt::format("{} min {} s", whole / 60, whole % 60);
  if (whole < 86400) return fmt::format("{} h {} min", whole / 3600, whole / 60 % 60);
  return fmt::format("{} d {} h", whole / 86400, whole / 3600 % 24);
}

std::string readable_rate(double runs_per_second) {
  const bool slow = runs_per_second < 0.1;
  const double rate = slow ? 3600 * runs_per_second : runs_per_second;
  const std::string number =
      rate < 10 ? fmt::format("{:.1f}", rate) : readable_count(std::llround(rate));
  return number + (slow ? " runs/h" : " runs/s");
}

std::string readable_bytes(double bytes) {
  int scale = 0;
  for (; bytes >= 999.5 && scale < 4; ++scale) bytes /= 1000;
  return fmt::format("{:.3g} {}", bytes, split("bytes|kB|MB|GB|TB", '|')[scale]);
}

std::string readable_hours(double hours) {
  if (hours >= 10) return readable_count(static_cast<std::uint64_t>(std::llround(hours)));
  return hours < 0.001 ? fmt::format("{:.6f}", hours) : fmt::format("{:.2g}", hours);
}

}  // namespace throng::cli
