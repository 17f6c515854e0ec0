#pragma once

#include <filesystem>
#include <string>

#include "replay/replay.h"

// The two formats of the Jülich pedestrian data archive. Each has a row for each person and step,
// within a micrometre of their cell's centre, from where they entered to the exit cell by which
// they left, or the cell on which a rule removed them. `source` names the writer, near the top of
// the file.
namespace throng {

void write_text_trajectory(const std::filesystem::path& path, const Replay& replay,
                           const std::string& source);

/// The walkable area is the part of the plan that the run's people can reach. Returns false if that
/// is not one piece, as PedPy needs it to be.
bool write_hdf5_trajectory(const std::filesystem::path& path, const Replay& replay,
                           const std::string& source);

}  // namespace throng
