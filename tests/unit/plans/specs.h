#pragma once

#include <fmt/core.h>
#include <gtest/gtest.h>

#include <string>

#include "base/input_error.h"
#include "plans/audit.h"
#include "space/routes.h"

namespace throng::specs {

inline PlanSpec room(double width, double height, bool grid_units = true) {
  PlanSpec spec;
  spec.room = {width, height};
  spec.grid_units = grid_units;
  return spec;
}

inline PlanFile file(const std::string& name, const std::string& bytes) {
  return {name, std::make_shared<const std::string>(bytes)};
}

inline PlanSpec from_file(const std::string& name, const std::string& bytes) {
  PlanSpec spec;
  spec.file = file(name, bytes);
  return spec;
}

inline Area box(double x, double y, double width, double height) { return {{x, y, width, height}}; }

inline PlanSpec with_exit(PlanSpec spec, const Area& area) {
  spec.exits.push_back({fmt::format("out_{}", spec.exits.size()), area});
  return spec;
}

inline PlanSpec with_door(PlanSpec spec, Wall wall, double width, std::optional<double> at = {}) {
  spec.exits.push_back({fmt::format("door_{}", spec.exits.size()), {}, wall, width, at});
  return spec;
}

inline PlanSpec with_obstacle(PlanSpec spec, const Area& area) {
  spec.obstacles.push_back({"block", area});
  return spec;
}

inline std::string picture(const PlanSpec& spec) { return grid_text(*build_plan(spec).grid); }

/// Whether `action` throws an InputError whose message holds `expected`.
template <class Action>
testing::AssertionResult throws_with(Action action, const std::string& expected) {
  try {
    action();
  } catch (const InputError& error) {
    if (std::string(error.what()).find(expected) != std::string::npos && !error.remedy().empty()) {
      return testing::AssertionSuccess();
    }
    return testing::AssertionFailure() << "refused with: " << error.what();
  }
  return testing::AssertionFailure() << "accepted, instead of: " << expected;
}

inline testing::AssertionResult is_refused(const PlanSpec& spec, const std::string& expected) {
  return throws_with([&] { build_plan(spec); }, expected);
}

}  // namespace throng::specs
