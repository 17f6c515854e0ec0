#pragma once

#include <cstdint>
#include <filesystem>
#include <memory>
#include <stdexcept>
#include <string>
#include <variant>
#include <vector>

#define THRONG_API __attribute__((visibility("default")))

/// Loads a study, runs it and reads its results. Link with the CMake target Throng::throng.
/// The library prints nothing and starts no MPI. Call it from one thread at a time.
namespace throng::api {

/// A fault in a study or a file. The message names file, line, key and remedy.
class THRONG_API InputError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

/// A statistic and its confidence interval; NaN where it is not applicable.
struct Estimate {
  double value = 0;
  double low = 0;
  double high = 0;
  bool lower_bound = false;  ///< unfinished runs make `value` only a lower bound
};

/// What `throng summary` gives for one point and metric.
struct Summary {
  std::uint64_t runs = 0;
  std::uint64_t unfinished = 0;
  Estimate mean;
  double standard_deviation = 0;
  Estimate median;
  Estimate p95;
};

struct Setting {
  std::string key;
  std::variant<double, bool, std::string> value;
};

/// A result file. A point or a metric that it lacks throws InputError.
class THRONG_API Results {
 public:
  explicit Results(const std::filesystem::path& file);

  [[nodiscard]] bool complete() const;
  [[nodiscard]] std::uint64_t point_count() const;
  /// The settings that the study varies, with their values at the point.
  [[nodiscard]] std::vector<Setting> settings(std::uint64_t point) const;
  /// "evacuation_time", "exit_count.east" and so on.
  [[nodiscard]] std::vector<std::string> metrics() const;
  /// One value for each run of the point, in metres and seconds.
  [[nodiscard]] std::vector<double> values(std::uint64_t point, const std::string& metric) const;
  [[nodiscard]] Summary summary(std::uint64_t point, const std::string& metric) const;

 private:
  struct Parts;
  std::shared_ptr<const Parts> parts_;
};

struct RunOptions {
  int threads = 0;         ///< 0: one for each core
  bool overwrite = false;  ///< replace the results of another study
};

class THRONG_API Study {
 public:
  /// Validates every point. Each override is KEY=VALUE, as for `throng run --set`.
  explicit Study(const std::filesystem::path& file, const std::vector<std::string>& overrides = {});

  [[nodiscard]] std::uint64_t point_count() const;
  /// What `throng check` would warn of.
  [[nodiscard]] std::vector<std::string> warnings() const;

  /// Runs or continues the study, and writes the file that `throng run` would write.
  Results run(const std::filesystem::path& output, const RunOptions& options = {}) const;

 private:
  struct Parts;
  std::shared_ptr<const Parts> parts_;
};

}  // namespace throng::api
