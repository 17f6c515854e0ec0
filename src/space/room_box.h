#pragma once

#include "space/floor_plan.h"

namespace throng {

/// A rectangle of cells, ends included.
struct RoomBox {
  int west = 0;
  int east = 0;
  int south = 0;
  int north = 0;
};

/// The least box round the floor cells. Without any, `east` is negative.
RoomBox floor_box(const FloorPlan& plan);

}  // namespace throng
