#pragma once

#include <string>
#include <string_view>

namespace throng {

inline constexpr std::string_view format_name = "throng-results";
/// Of result files and journals alike. Rises only when an older reader would misread a file.
inline constexpr int format_version = 1;

std::string throng_version();
/// The compiler and the HDF5 library.
std::string build_description();

}  // namespace throng
