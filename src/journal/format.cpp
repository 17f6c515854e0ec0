#include "journal/format.h"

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

}  // namespace throng
