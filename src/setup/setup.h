#pragma once

#include "engine/scenario.h"
#include "metrics/outputs.h"

namespace throng {

/// A point as the engine takes it.
struct PointSetup {
  Scenario scenario;
  Recording recording;  ///< declares the same outputs and maps at every point
};

}  // namespace throng
