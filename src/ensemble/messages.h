#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "ensemble/options.h"
#include "ensemble/scheduler.h"
#include "journal/schema.h"

// What ranks tell each other. Results are not among it: each rank journals its own.
//
// Rank 0 broadcasts a Duty, gathers the ranks' affinities and broadcasts a ThreadLayout.
// Then Reports and Orders flow until it orders all to stop and each has sent its last report.
namespace throng {

struct Duty {
  enum class Kind { runs, blocks };

  Kind kind = Kind::runs;
  std::string details;  ///< for runs, a JobDescription; `block_team.h` has the other duty
};

struct JobDescription {
  StoredStudy study;
  std::string journal_stem;  ///< absolute; see JournalFolder
  bool best_instruction_set = true;
  InstructionSet instruction_set = InstructionSet::portable;  ///< otherwise
};

struct ThreadLayout {
  std::vector<int> threads;  ///< for each rank
  Parallel parallel = Parallel::runs;
};

/// No failure, if `problem` is empty.
struct Failure {
  std::string problem;
  bool in_input = false;  ///< it is a RunFault, which has the other members
  std::string key;
  std::string remedy;
  RunAddress at;
};

/// What has happened since a rank's last report.
struct Report {
  std::uint64_t finished = 0;  ///< runs, all of them journalled
  std::vector<Reading> readings;
  double busy_seconds = 0;
  std::vector<RunRange> returned;   ///< runs that it will not get round to soon
  std::uint64_t wanted = 0;         ///< runs that it asks for; it asks again only once answered
  std::uint64_t fewest_wanted = 0;  ///< with fewer, it would ask again before rank 0 can answer
  bool stop_requested = false;
  Failure failure;
  bool last = false;
};

struct Order {
  std::vector<RunRange> slice;
  bool stop = false;
  std::vector<Candidate> candidates;  ///< of a search: those that follow the ones sent before
};

template <class Archive>
void fields(Archive& archive, Duty& duty) {
  archive(duty.kind, duty.details);
}
template <class Archive>
void fields(Archive& archive, JobDescription& job) {
  archive(job.study, job.journal_stem, job.best_instruction_set, job.instruction_set);
}
template <class Archive>
void fields(Archive& archive, ThreadLayout& layout) {
  archive(layout.threads, layout.parallel);
}
template <class Archive>
void fields(Archive& archive, Reading& reading) {
  archive(reading.run, reading.observation.value, reading.observation.lower_bound,
          reading.observation.partial);
}
template <class Archive>
void fields(Archive& archive, Failure& failure) {
  archive(failure.problem, failure.in_input, failure.key, failure.remedy, failure.at.point,
          failure.at.replicate);
}
template <class Archive>
void fields(Archive& archive, Report& report) {
  archive(report.finished, report.readings, report.busy_seconds, report.returned, report.wanted,
          report.fewest_wanted, report.stop_requested, report.failure, report.last);
}
template <class Archive>
void fields(Archive& archive, Order& order) {
  archive(order.slice, order.stop, order.candidates);
}

}  // namespace throng
