#pragma once

#include <optional>
#include <string>

namespace throng {

/// A line that no other process shares, on any machine or at any time.
std::string own_process_identity();

/// Nothing if the process cannot be seen from here: it is of another machine, container or boot.
std::optional<bool> process_is_alive(const std::string& identity);

}  // namespace throng
