#pragma once

#include <functional>

namespace throng {

/// Called often during long work. It throws to abandon that work.
using CancellationCheck = std::function<void()>;

}  // namespace throng
