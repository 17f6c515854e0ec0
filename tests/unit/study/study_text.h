#pragma once

#include <gtest/gtest.h>

#include <cstdlib>
#include <filesystem>
#include <fstream>
#include <string>
#include <vector>

#include "base/input_error.h"
#include "study/study.h"

namespace throng {

/// Ten lines, so that what a test appends begins in line 11.
inline const std::string room_text = R"(units = "grid"
[plan]
room = [10, 8]
[exits.door]
wall = "north"
width = 2
[crowds.all]
count = 20
[run]
seeds = 3
)";

inline const std::string metric_text = R"(units = "metric"
[plan]
room = [4.0, 3.2]
[exits.door]
wall = "north"
width = 0.8
[crowds.all]
count = 20
[run]
seeds = 3
)";

using Sets = std::vector<std::string>;

/// A folder for the files that a study names.
class Scratch {
 public:
  Scratch() {
    std::string pattern = (std::filesystem::temp_directory_path() / "throng-XXXXXX").string();
    folder_ = mkdtemp(pattern.data());
  }
  Scratch(const Scratch&) = delete;
  Scratch& operator=(const Scratch&) = delete;
  ~Scratch() { std::filesystem::remove_all(folder_); }

  std::filesystem::path write(const std::string& name, const std::string& bytes) const {
    std::ofstream(folder_ / name, std::ios::binary) << bytes;
    return folder_ / name;
  }

 private:
  std::filesystem::path folder_;
};

inline Study study_of(const std::string& text, const Sets& sets = {}) {
  return Study::parse(text, "s.toml", {sets});
}

inline Scenario scenario_of(const std::string& text, const Sets& sets = {}) {
  return study_of(text, sets).setup(0).scenario;
}

template <class Load>
std::string message_of(const Load& load) {
  try {
    load();
  } catch (const InputError& error) {
    return error.what();
  }
  return "accepted";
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

inline testing::AssertionResult has(const std::string& text, const std::string& part) {
  if (text.find(part) != std::string::npos) return testing::AssertionSuccess();
  return testing::AssertionFailure() << "no \"" << part << "\" in: " << text;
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
