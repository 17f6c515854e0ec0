#pragma once

#include <memory>
#include <mutex>
#include <optional>
#include <string>

#include "points/point_space.h"
#include "setup/places.h"
#include "setup/point_setup.h"
#include "study/study.h"

namespace throng {

/// The settings that belong to a study as a whole.
struct StudyOutline {
  std::string title;
  std::uint64_t seeds = 1;
  std::uint64_t master_seed = 0;
  std::uint64_t run_group_limit = 0;
  AnalysisRequest analysis;
  std::optional<PrecisionRequest> precision;
};

struct Study::Parts {
  std::string file;  ///< for messages
  std::string text;
  StudyOutline outline;
  std::optional<PointSpace> space;
  std::shared_ptr<const StudyInputs> inputs;
  std::optional<Places> places;
  std::vector<VariedKey> varied;

  mutable std::mutex survey_mutex;
  mutable std::optional<StudySurvey> survey;
};

/// One point, worked out.
struct ResolvedPoint {
  /// A fault comes with its line, and says at which point it arose.
  ResolvedPoint(const Study& study, std::uint64_t point);

  PointSettings settings;
  std::shared_ptr<const Place> place;
  PointSetup setup;
};

/// Adds the file, the key's line and the point to a fault.
InputError at_point(const InputError& error, const Study& study, std::uint64_t point);
/// Puts the study's name into a source that has only a line.
InputError in_file(const InputError& error, const std::string& file);

/// Checks every point, and throws InputError at the first fault.
StudySurvey survey_study(const Study& study);

/// The study as TOML that depends on nothing but its meaning.
std::string canonical_text(const PointSpace& space);
/// The same as dotted keys and their values, with the lines of [pinned] last.
std::vector<std::pair<std::string, std::string>> canonical_entries(const PointSpace& space);

}  // namespace throng
