#pragma once

namespace throng {

/// Of a study's lengths and times: cells and steps, or metres and seconds.
enum class Units { grid, metric };

}  // namespace throng
