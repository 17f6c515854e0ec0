#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "journal/schema.h"
#include "points/experiment.h"
#include "results/hdf5_file.h"

namespace throng {

struct GivenSetting {
  std::string key;
  Scalar value;
  bool whole = false;
};

/// Writes /runs/N: a group for each run, with its seed, settings and scalar results as attributes.
class RunGroups {
 public:
  /// HDF5's time for a group grows with the square of its attributes. Beyond this many, the groups
  /// leave out what /inputs and the columns have anyway, and /runs says so.
  static constexpr std::size_t most_attributes = 700;

  RunGroups(const hdf5::Group& root, const Experiment& experiment, const Schema& schema);

  /// Only for a point that has runs. `row` is its first.
  void begin_point(std::uint64_t row, std::uint64_t point, const std::vector<GivenSetting>& given);
  /// Rows come in order, from 0.
  void add(std::uint64_t row, RunAddress at, const RunRecord& record);
  void end_point();

 private:
  /// An attribute of the pattern that differs from run to run, and the bits that it holds.
  struct Field {
    hdf5::Attribute attribute;
    std::optional<std::uint64_t> word;
  };

  void fill_pattern(const std::vector<std::uint64_t>& words);
  void note_omission(const std::string& attribute, const std::string& text) const;

  hdf5::Group runs_;
  const Experiment* experiment_;
  const Schema* schema_;
  std::vector<std::size_t> scalars_;  ///< the outputs that become attributes
  std::string pattern_name_;
  std::vector<Field> fields_;             ///< empty between points
  std::vector<std::uint64_t> own_words_;  ///< of the run that the pattern is named for
};

}  // namespace throng
