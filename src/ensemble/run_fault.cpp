#include "ensemble/run_fault.h"

#include <fmt/core.h>

namespace throng {

InputError in_run(const Experiment& study, const InputError& error, RunAddress at) {
  const std::string problem =
      fmt::format("{}, at point {}, replicate {}", error.problem(), at.point, at.replicate);
  return study.at_point({error.key(), problem, error.remedy()}, at.point);
}

outputs::RunEnd end_of(const RunRecord& record, const std::vector<OutputSpec>& declared) {
  outputs::RunEnd end;
  for (std::size_t i = 0; i < declared.size(); ++i) {
    for (const auto& [name, member] : outputs::run_end_outputs) {
      if (declared[i].name == name) end.*member = record.output(i).front();
    }
  }
  return end;
}

}  // namespace throng
