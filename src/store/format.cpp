#include "store/format.h"

#include <H5public.h>
#include <fmt/core.h>

namespace throng {

std::string throng_version() { return THRONG_VERSION; }

std::string build_description() {
#ifdef __clang__
  const std::string compiler = fmt::format("Clang {}.{}", __clang_major__, __clang_minor__);
#else
  const std::string compiler = fmt::format("GCC {}.{}", __GNUC__, __GNUC_MINOR__);
#endif
  return fmt::format("{}, HDF5 {}.{}.{}", compiler, H5_VERS_MAJOR, H5_VERS_MINOR, H5_VERS_RELEASE);
}

}  // namespace throng
