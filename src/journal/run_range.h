#pragma once

#include <algorithm>
#include <cstdint>

namespace throng {

/// Consecutive run numbers.
struct RunRange {
  std::uint64_t first = 0;
  std::uint64_t count = 0;

  [[nodiscard]] std::uint64_t end() const { return first + count; }
  bool operator==(const RunRange&) const = default;
};

/// Of two ranges that overlap.
inline RunRange common_runs(RunRange a, RunRange b) {
  const std::uint64_t first = std::max(a.first, b.first);
  return {first, std::min(a.end(), b.end()) - first};
}

template <class Archive>
void fields(Archive& archive, RunRange& range) {
  archive(range.first, range.count);
}

}  // namespace throng
