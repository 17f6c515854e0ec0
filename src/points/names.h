#pragma once

#include "points/point_space.h"

namespace throng {

/// Refuses the name of a crowd, line or other table if netCDF could not read a result that uses it.
void check_names(const PointSpace& space);

}  // namespace throng
