#include "ensemble/run_fault.h"

#include <fmt/core.h>

namespace throng {

InputError in_run(const Experiment& study, const InputError& error, RunAddress at) {
  const std::string problem =
      fmt::format("{}, at point {}, replicate {}", error.problem(), at.point, at.replicate);
  return study.at_point({error.key(), problem, error.remedy()}, at.point);
}

}  // namespace throng
