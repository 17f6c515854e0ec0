#pragma once

namespace throng {

/// Rises when the same settings and seed would give another trajectory.
inline constexpr int rules_version = 1;

}  // namespace throng
