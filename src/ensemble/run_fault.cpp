#include "ensemble/run_fault.h"

#include <fmt/core.h>

namespace throng {

InputError in_run(const Experiment& study, const InputError& error, RunAddress at) {
  const std::string problem =
      fmt::format("{}, at point {}, replicate {}", error.problem(), at.point, at.replicate);
  return study.at_point({error.key(), problem, error.remedy()}, at.point);
}

outputs::RunEnd end_of(const RunRecord& record, const std::vector<OutputSpec>& declared) {
  return outputs::EndGauge(declared).read(record);
}

}  // namespace throng
