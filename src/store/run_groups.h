#pragma once

#include <cstdint>

#include "store/hdf5_file.h"
#include "store/schema.h"

namespace throng {

/// Writes /runs/N: a group for each run, with its seed, settings and scalar results as attributes.
class RunGroups {
 public:
  RunGroups(const hdf5::Group& root, const Study& study, const Schema& schema);

  /// Rows come in order, from 0.
  void add(std::uint64_t row, RunAddress at, const RunRecord& record);

 private:
  hdf5::Group create(const std::string& name, std::uint64_t point);

  hdf5::Group runs_;
  const Study* study_;
  const Schema* schema_;
  std::optional<std::uint64_t> point_;
  std::vector<std::uint64_t> last_bits_;  ///< of each output in the last group
};

}  // namespace throng
