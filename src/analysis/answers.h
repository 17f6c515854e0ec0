#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <iosfwd>
#include <optional>
#include <string>
#include <vector>

#include "analysis/comparisons.h"
#include "analysis/limits.h"
#include "analysis/sensitivity.h"
#include "analysis/tidy_writer.h"
#include "results/result_file.h"

// All that `throng analyze` is asked and has to say.
namespace throng::analysis {

struct Questions {
  std::vector<Metric> metrics;  ///< of the indices, or of the comparison
  std::vector<PointRange> points;
  std::vector<Objective> pareto;
  std::vector<Requirement> requirements;
  std::vector<Threshold> probabilities;
  /// Two points. A comparison takes the place of all other questions.
  std::optional<std::array<std::uint64_t, 2>> compare;
  std::size_t resamples = 1000;
  /// Beyond so many points, only the likeliest of the Pareto set, the worst verdicts and the
  /// greatest probabilities are kept.
  std::optional<std::size_t> most_points;
};

struct Answers {
  std::vector<Sensitivity> sensitivities;
  std::vector<ParetoPlace> pareto;
  std::size_t pareto_members = 0;
  std::vector<PointVerdict> verdicts;
  std::array<std::uint64_t, 3> decisions{};  ///< how many points have each stats::Decision
  std::vector<PointRange> passing;           ///< whatever `most_points` leaves of `verdicts`
  std::vector<std::vector<Exceedance>> probabilities;  ///< for each threshold
  std::vector<Difference> differences;
  std::vector<std::string> warnings;

  [[nodiscard]] std::uint64_t count(stats::Decision decision) const {
    return decisions.at(static_cast<std::size_t>(decision));
  }
};

Answers answer(const ResultFile& file, const Questions& questions);

void write_answer_tables(std::ostream& out, const ResultFile& file, const Questions& questions,
                         const Answers& answers);
void write_answer_rows(TidyWriter& writer, const ResultFile& file, const Questions& questions,
                       const Answers& answers);

}  // namespace throng::analysis
