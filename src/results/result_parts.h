#pragma once

#include <array>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "journal/schema.h"
#include "results/hdf5_file.h"
#include "results/result_file.h"

// What the reader and the writer of result files share. docs/result-file.md has the layout.
namespace throng {

/// By Axis: the dimension beside `run`, and an output's `kind` attribute.
inline constexpr std::array<const char*, 5> axis_dimensions{"", "exit", "crowd", "time", "person"};
inline constexpr std::array<const char*, 5> axis_kinds{"scalar", "by_exit", "by_crowd", "series",
                                                       "by_person"};

std::size_t axis_length(Axis axis, const Schema& schema, const Extents& extents);

struct ResultFile::Parts {
  std::filesystem::path path;
  hdf5::File file;
  Schema schema;
  Extents extents;
  std::vector<MapSpec> maps;
  std::vector<std::uint64_t> first_rows;  ///< of each point, then the number of rows
  bool complete = false;

  mutable std::optional<StudyInputs> inputs;
  mutable std::optional<Study> study;
  mutable std::map<std::string, hdf5::Dataset, std::less<>> open_datasets;

  /// Stays open, so that it keeps its last chunk.
  const hdf5::Dataset& dataset(std::string_view name) const;
};

}  // namespace throng
