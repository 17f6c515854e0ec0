#include "journal/format.h"

#include <H5public.h>
#include <fmt/core.h>

#include "base/input_error.h"

namespace throng {

void require_known_format(std::int64_t version, const std::string& file) {
  if (version <= format_version) return;
  throw InputError("",
                   fmt::format("it has format version {}, and this program reads up to version {}",
                               version, format_version),
                   "Use a newer release of Throng.", {file});
}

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
