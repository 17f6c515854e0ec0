#pragma once

#include <cstdint>

#include "journal/schema.h"
#include "results/hdf5_file.h"

namespace throng {

/// Writes /runs/N: a group for each run, with its seed, settings and scalar results as attributes.
class RunGroups {
 public:
  RunGroups(const hdf5::Group& root, const Study& study, const Schema& schema);

  /// Rows come in order, from 0.
  void add(std::uint64_t row, RunAddress at, const RunRecord& record);
  /// Must follow the last run of each point.
  void end_point();

 private:
  /// An attribute of the pattern that differs from run to run, and the bits that it holds.
  struct Field {
    hdf5::Attribute attribute;
    std::optional<std::uint64_t> word;
  };

  void create_pattern(const std::string& name, std::uint64_t point);
  void fill_pattern(const std::vector<std::uint64_t>& words);

  hdf5::Group runs_;
  const Study* study_;
  const Schema* schema_;
  std::string pattern_name_;
  std::vector<Field> fields_;             ///< empty between points
  std::vector<std::uint64_t> own_words_;  ///< of the run that the pattern is named for
};

}  // namespace throng
