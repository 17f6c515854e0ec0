#pragma once

#include <span>
#include <string_view>

namespace throng {

/// A named set of defaults, and nothing more.
struct Preset {
  std::string_view name;
  std::string_view meaning;
  std::string_view values;  ///< TOML: where it differs from the table of settings
};

inline constexpr std::string_view preset_names =
    "classic|attraction|exit-choice|shortest-time|bonds|bonds-running|corner|calibrated";

/// In the order of `preset_names`.
std::span<const Preset> presets();

}  // namespace throng
