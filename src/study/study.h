#pragma once

#include <cstdint>
#include <filesystem>
#include <memory>
#include <optional>
#include <string>
#include <variant>
#include <vector>

#include "design/design.h"
#include "engine/scenario.h"
#include "metrics/outputs.h"
#include "points/requests.h"

namespace throng {

enum class Units { grid, metric };

/// A setting's value. Lists and distributions are given as their TOML text.
using Scalar = std::variant<double, bool, std::string>;
/// The shortest text that reads back as the same value; strings are not quoted.
std::string to_text(const Scalar& value);

struct VariedKey {
  /// All values of a key have one type. `whole` is a double that is always a whole number.
  enum class Type { number, whole, boolean, text };

  std::string key;    ///< dotted, or "variant"
  std::string units;  ///< "1" if it has none
  std::string long_name;
  Type type = Type::number;
  bool rounded = false;  ///< the grid or the clock rounds it, so it has an effective value
  /// A dimension of the sweep has its values here, in order. A factor of the design has none.
  std::vector<Scalar> values;
};

struct ResolvedSetting {
  std::string key;
  Scalar value;
  bool whole = false;
  bool given = false;  ///< by the study or the command line, not by a preset or a default
};

struct Overrides {
  std::vector<std::string> assignments;  ///< KEY=VALUE, as given to --set
  std::optional<std::int64_t> seeds;
};

/// All that is needed to rebuild a study. Comments and layout leave no mark on it.
struct StudyInputs {
  struct File {
    std::string name;  ///< as the study gives it; may hold slashes
    std::string bytes;
    bool operator==(const File&) const = default;
  };

  std::string settings;     ///< TOML: overrides applied, defaults and presets spelled out
  std::vector<File> files;  ///< plans, fields and design tables, sorted by name

  bool operator==(const StudyInputs&) const = default;
};

/// What it takes a look at every point to know.
struct StudySurvey {
  /// Of all points together, in order of appearance. A variant may lack some, so match by name.
  std::vector<std::string> exit_names;
  std::vector<std::string> crowd_names;
  /// Seconds between the samples of a series. A study with series has the same at every point.
  double sample_interval = 0;
  std::int64_t most_samples = 0;    ///< in one series, if a run lasts until its last step
  std::uint64_t largest_point = 0;  ///< the first with the most cells
  std::vector<std::string> warnings;
};

struct PointSetup {
  Scenario scenario;
  Recording recording;  ///< declares the same outputs and maps at every point
};

struct RunAddress {
  std::uint64_t point = 0;
  std::uint64_t replicate = 0;
};

/// A valid study. Points are worked out on demand, in microseconds, and equal plans and crowd areas
/// are shared by pointer. Copies are cheap, and every function is safe to call from any thread.
class Study {
 public:
  /// Validates every point, and throws InputError at the first fault.
  static Study load(const std::filesystem::path& file, const Overrides& overrides = {});
  /// As `load`, as if `text` were the content of `file`.
  static Study parse(std::string text, const std::filesystem::path& file,
                     const Overrides& overrides = {});
  /// Reads no file and visits no point, so it is quick however large the study is.
  static Study from_inputs(StudyInputs inputs);

  [[nodiscard]] const StudyInputs& inputs() const;
  /// The study file as given; after `from_inputs`, the resolved settings.
  [[nodiscard]] const std::string& text() const;
  [[nodiscard]] const std::string& title() const;
  [[nodiscard]] Units units() const;
  /// Ready after `load`. After `from_inputs`, the first call visits every point.
  [[nodiscard]] const StudySurvey& survey() const;

  [[nodiscard]] std::uint64_t point_count() const;
  /// Runs at each point; with a precision request, the most that a point may take.
  [[nodiscard]] std::uint64_t seeds() const;
  [[nodiscard]] std::uint64_t run_count() const { return point_count() * seeds(); }
  [[nodiscard]] RunAddress address(std::uint64_t run) const {
    return {run / seeds(), run % seeds()};
  }
  [[nodiscard]] std::uint64_t run_number(RunAddress at) const {
    return at.point * seeds() + at.replicate;
  }
  /// Points of one group have the same seeds: 0 in a sweep, the sample in a design.
  [[nodiscard]] std::uint64_t seed_group(std::uint64_t point) const;
  [[nodiscard]] std::uint64_t seed(RunAddress at) const;

  /// `variant`, the swept keys (the last varies fastest), then the design's factors.
  [[nodiscard]] const std::vector<VariedKey>& varied() const;
  /// One value for each varied key. This builds no plan.
  [[nodiscard]] std::vector<Scalar> requested(std::uint64_t point) const;
  /// As `requested`, after rounding, in the same units.
  [[nodiscard]] std::vector<Scalar> effective(std::uint64_t point) const;
  /// Every setting that was given or bears on the point's runs, defaults included.
  [[nodiscard]] std::vector<ResolvedSetting> settings(std::uint64_t point) const;
  [[nodiscard]] PointSetup setup(std::uint64_t point) const;
  /// A hash of the point's resolved settings, files and seed group. Runs with the same identity and
  /// replicate have the same result, in any study. Two points of one study may share an identity.
  [[nodiscard]] std::uint64_t identity(std::uint64_t point) const;

  /// Null without one. Point = sweep point * design()->point_count() + design point, and the
  /// factors are the last design()->spec().factors varied keys.
  [[nodiscard]] const Design* design() const;
  [[nodiscard]] const AnalysisRequest& analysis() const;
  [[nodiscard]] const std::optional<PrecisionRequest>& precision() const;

  /// The result has a group for each run if the study has at most this many runs.
  [[nodiscard]] std::uint64_t run_group_limit() const;

  struct Parts;
  [[nodiscard]] const Parts& parts() const { return *parts_; }

 private:
  explicit Study(std::shared_ptr<const Parts> parts);

  std::shared_ptr<const Parts> parts_;
};

struct StudyComparison {
  enum class Relation {
    same,       ///< the same runs under the same numbers
    extension,  ///< the later study has every run of the earlier one; match points by identity
    different,
  };

  Relation relation = Relation::same;
  std::vector<std::string> differences;  ///< lines such as "model.k_s: was 2, is now 3"
};

StudyComparison compare(const Study& earlier, const Study& later);

}  // namespace throng
