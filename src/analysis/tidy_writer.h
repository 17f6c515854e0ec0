#pragma once

#include <cstdint>
#include <iosfwd>
#include <set>
#include <string>
#include <string_view>
#include <vector>

#include "analysis/coverage.h"
#include "analysis/encoding.h"
#include "results/result_file.h"
#include "stats/estimate.h"

// Statistics for other programs: one row for each number, as CSV or inside a JSON document.
namespace throng::analysis {

enum class TidyFormat : std::uint8_t { csv, json };

/// Streams rows, so that their number does not matter.
class TidyWriter {
 public:
  TidyWriter(std::ostream& out, TidyFormat format, const ResultFile& file);

  /// The rows that follow are about this point, beginning with what its settings ran as,
  void at_point(std::uint64_t point);
  /// or about the whole design that begins with it, whose factors then have no value.
  void at_design(std::uint64_t first_point);

  void row(std::string_view metric, std::string_view statistic, const stats::Estimate& estimate,
           std::string_view factor = "");
  /// A row whose value is a word.
  void row(std::string_view metric, std::string_view statistic, std::string_view word,
           std::string_view factor = "");
  /// The words go under `factor`, so that `value` stays a column of numbers.
  void shortfalls(std::string_view metric, const Coverage& coverage);
  /// Why a metric has no rows: a row in CSV, and an entry of the member `withheld` in JSON.
  void withhold(std::string_view metric, std::string_view reason);

  /// Adds a member to the JSON document. CSV has no place for it.
  void member(std::string_view name, std::string_view json);
  void finish(const std::vector<std::string>& warnings);

 private:
  void place(std::uint64_t point, std::size_t keys_with_values);
  void write_row(std::string_view metric, std::string_view statistic, std::string_view factor,
                 std::string_view value, const stats::Estimate& estimate);

  std::ostream& out_;
  TidyFormat format_;
  const ResultFile& file_;
  const Experiment& study_;
  std::set<std::uint64_t> rounded_points_;  ///< that have their `effective` rows
  std::vector<std::string> withheld_;
  std::string place_;  ///< how each row begins
  std::string members_;
  bool has_rows_ = false;
};

}  // namespace throng::analysis
