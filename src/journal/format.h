#pragma once

#include <cstdint>
#include <string>
#include <string_view>

namespace throng {

inline constexpr std::string_view format_name = "throng-results";
/// Of result files and journals alike. Rises only when an older reader would misread a file.
inline constexpr int format_version = 1;

/// Throws InputError, naming `file`, if `version` is newer than ours.
void require_known_format(std::int64_t version, const std::string& file);

std::string throng_version();

}  // namespace throng
