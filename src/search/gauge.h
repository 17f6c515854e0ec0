#pragma once

#include <optional>
#include <span>
#include <string>
#include <vector>

#include "outputs/metric.h"
#include "points/search_request.h"

namespace throng::search {

/// Reads the numbers that a search wants of each run: one for each criterion, then one for each
/// objective, then one for each datum. An objective that is a factor reads 0.
class Gauge {
 public:
  /// Throws InputError if runs with these outputs lack a result that the search names.
  Gauge(const SearchRequest& request, std::span<const OutputSpec> specs,
        std::span<const std::string> exit_names, std::span<const std::string> crowd_names,
        double sample_interval);

  /// One for each number.
  [[nodiscard]] std::vector<std::string> units() const;
  /// Whether `read` looks at this output. The others may be left empty in a record.
  [[nodiscard]] bool needs(const std::string& output) const;

  /// Appends the numbers. One that the run lacks is NaN, and counts as a bound.
  void read(const RunRecord& record, std::vector<stats::Observation>& to) const;

 private:
  struct Channel {
    std::string units;
    std::string output;
    std::optional<outputs::Gauge> metric;
    std::size_t series = 0;        ///< the index of its output
    std::optional<double> sample;  ///< of a series: the time, counted in samples
    std::string total;             ///< the output that a series adds up to
    std::optional<std::size_t> total_index;
  };

  [[nodiscard]] stats::Observation read_metric(const outputs::Gauge& gauge, const RunRecord& record,
                                               const outputs::RunEnd& end) const;

  static stats::Observation read_series(const Channel& channel, const RunRecord& record,
                                        const outputs::RunEnd& end);

  std::vector<Channel> channels_;
  outputs::EndGauge end_;
  bool judges_;  ///< it asks whether runs are good, and not whether they resemble data
};

}  // namespace throng::search
