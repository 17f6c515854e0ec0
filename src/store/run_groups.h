#pragma once

#include <cstdint>

#include "store/hdf5_file.h"
#include "store/schema.h"

namespace throng {

/// Writes /runs/N: a group for each run, with its seed, settings and scalar results as attributes.
class RunGroups {
 public:
  RunGroups(const hdf5::Group& root, const Study& study, const Schema& schema);

  void add(std::uint64_t row, RunAddress at, const RunRecord& record);

 private:
  hdf5::Group runs_;
  const Study* study_;
  const Schema* schema_;
  std::optional<std::uint64_t> point_;
  std::vector<ResolvedSetting> settings_;  ///< of that point
};

}  // namespace throng
