#pragma once

#include <span>
#include <string_view>

namespace throng {

/// A named set of defaults, and nothing more.
struct Preset {
  std::string_view name;
  std::string_view meaning;
  std::string_view values;  ///< TOML: where it differs from the table of settings
  bool fitted = false;      ///< to measurements, at its own cell size and time step
  /// What those must know who measure a density, or who judge a building by its doors or its
  /// stairs. docs/validation.md has the figures.
  struct Limits {
    std::string_view density;
    std::string_view doors;
    std::string_view stairs;
  } limits;
};

inline constexpr std::string_view preset_names =
    "classic|attraction|exit-choice|shortest-time|bonds|bonds-running|corner|calibrated|egress|"
    "egress-sfpe";

std::span<const Preset> presets();
/// Past the last if there is none of that name.
std::size_t preset_index(std::string_view name);

}  // namespace throng
