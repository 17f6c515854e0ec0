#pragma once

#include <cstdlib>
#include <filesystem>
#include <fstream>
#include <string>
#include <vector>

#include "points/experiment.h"
#include "unit/values/messages.h"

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

inline const std::string swept_text =
    room_text + "[sweep]\n'model.k_s' = [1, 2]\n'model.friction' = [0, 0.3]\n";

inline std::string designed_text(const std::string& method) {
  return room_text + "[design]\nmethod = '" + method + R"('
samples = 8
[design.factors]
"model.k_s" = { loguniform = [1, 5] }
"exits.door.width" = { choice = [2, 3, 4] }
"crowds.all.count" = { integers = [10, 30] }
"model.k_d" = { normal = [0, 1] }
"model.choice" = { choice = ["sample", "best"] }
)";
}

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

inline Experiment experiment_of(const std::string& text, const Sets& sets = {}) {
  return Experiment::parse(text, "s.toml", {sets});
}

}  // namespace throng
