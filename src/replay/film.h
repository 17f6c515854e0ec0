#pragma once

#include <cstdint>
#include <filesystem>
#include <string>
#include <vector>

#include "replay/replay.h"
#include "replay/step_choice.h"

// What the Python package draws from: a scratch folder of JSON and raw arrays in this machine's
// byte order. It is read by `throng/scene.py` and `throng/film.py` alone, and promised to nobody.
namespace throng {

/// Keeps a film small however large the run is.
struct FilmLimits {
  std::int64_t field_pixels = 0;  ///< a larger field is averaged over square blocks of cells
  std::int64_t people_rows = 0;   ///< over all frames; beyond it only every n-th person is filmed
};

/// Writes what does not change in a run: the plan, the regions on it and the static fields.
void write_scene(const std::filesystem::path& folder, const Study& study, std::uint64_t point,
                 const FilmLimits& limits);

/// The fields that may change in a run, so that a film needs them in each frame.
std::vector<std::string> changing_fields(const Scenario& scenario);

/// Writes the scene, and the chosen frames of the run with some of its `changing_fields`.
void write_film(const std::filesystem::path& folder, const Replay& replay, const StepChoice& steps,
                const std::vector<std::string>& fields, const FilmLimits& limits);

}  // namespace throng
