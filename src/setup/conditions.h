#pragma once

#include <string_view>

#include "settings/settings.h"
#include "setup/setup.h"

namespace throng {

/// When a setting has an effect. `index` counts the tables of its kind at the point.
struct Condition {
  std::string_view text;
  bool (*holds)(const PointSetup& setup, std::size_t index) = nullptr;
};

Condition condition_of(Need need);

}  // namespace throng
