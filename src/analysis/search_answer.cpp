#include "analysis/search_answer.h"

#include <algorithm>

#include "analysis/text_table.h"
#include "search/gauge.h"
#include "search/methods.h"

namespace throng::analysis {
namespace {

constexpr std::uint64_t search_values_at_once = 1 << 20;

search::History read_history(const ResultFile& file) {
  const Experiment& study = file.experiment();
  const Schema& schema = file.schema();
  const std::vector<double> times = file.times();
  const double sample_interval = times.size() > 1 ? times[1] : stats::infinity;
  const search::Gauge gauge(*study.search(), schema.outputs, schema.exit_names, schema.crowd_names,
                            sample_interval);
  search::History history(gauge.units());
  for (const Candidate& candidate : study.candidates()) history.add(candidate);

  const std::uint64_t step = 1 + search_values_at_once / (1 + file.length(Axis::time));
  RunRecord record;
  std::vector<stats::Observation> numbers;
  for (std::uint64_t first = 0; first < file.run_count(); first += step) {
    const RunRange rows{first, std::min(step, file.run_count() - first)};
    std::vector<std::vector<double>> columns;
    for (const OutputSpec& output : schema.outputs) {
      columns.push_back(gauge.needs(output.name) ? file.read(output.name, rows)
                                                 : std::vector<double>{});
    }
    const std::vector<std::uint64_t> replicates = file.replicates(rows);
    for (std::uint64_t row = 0; row < rows.count; ++row) {
      record.values.clear();
      record.ends.clear();
      for (const std::vector<double>& column : columns) {
        const std::size_t length = column.size() / rows.count;
        const double* values = column.data() + row * length;
        record.values.insert(record.values.end(), values, values + length);
        record.end_output();
      }
      const RunAddress at{file.point_of(first + row), replicates[row]};
      if (at.point >= study.candidates().size() || at.replicate >= study.seeds_at(at.point)) {
        throw InputError("", "damaged: it has a run that its search did not ask for",
                         "Restore it from a copy.", {file.path().string()});
      }
      numbers.clear();
      gauge.read(record, numbers);
      history.record(study.run_number(at), numbers);
    }
  }
  return history.finished_part();
}

}  // namespace

SearchOutcome search_outcome(const ResultFile& file) {
  SearchOutcome outcome{read_history(file)};
  const auto effective = [&](std::uint64_t point, std::size_t factor) {
    return std::get<double>(file.effective(point)[factor]);
  };
  outcome.answer =
      search::conclude({*file.experiment().search(), outcome.history, file.complete(), effective});
  return outcome;
}

void write_search_text(std::ostream& out, const ResultFile& file, const SearchOutcome& outcome) {
  write_file_heading(out, file);
  const search::Answer& answer = outcome.answer;
  out << '\n' << printable(answer.sentence) << '\n';
  if (!answer.notes.empty()) out << '\n';
  for (const std::string& note : answer.notes) out << printable(note) << '\n';
  if (answer.points.size() == 1) {
    out << "To see the answer's own runs, give --point " << answer.points.front()
        << " to throng summary or throng replay.\n";
  }
}

}  // namespace throng::analysis
