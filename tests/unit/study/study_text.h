#pragma once

#include "study/study.h"
#include "unit/points/experiment_text.h"

namespace throng {

inline Study study_of(const std::string& text, const Sets& sets = {}) {
  return Study::parse(text, "s.toml", {sets});
}

inline Scenario scenario_of(const std::string& text, const Sets& sets = {}) {
  return study_of(text, sets).setup(0).scenario;
}

inline std::string fault_of(const std::string& text, const Sets& sets = {}) {
  return message_of([&] { study_of(text, sets); });
}

inline std::string warnings_of(const std::string& text, const Sets& sets = {}) {
  std::string all;
  const Study study = study_of(text, sets);
  for (const std::string& warning : study.survey().warnings) all += warning + "\n";
  return all;
}

/// The values of one varied key at all points.
inline std::vector<double> column_of(const Study& study, std::size_t key, bool effective = false) {
  std::vector<double> values;
  for (std::uint64_t point = 0; point < study.point_count(); ++point) {
    values.push_back(
        std::get<double>((effective ? study.effective(point) : study.requested(point))[key]));
  }
  return values;
}

}  // namespace throng
