#pragma once

#include <cstdint>
#include <string>

namespace throng {

/// One of `count` fixed parts of a study, from 0.
struct Shard {
  std::uint64_t index = 0;
  std::uint64_t count = 1;
};

/// One execution of `throng run`. It feeds `throng status` and then /provenance.
struct Launch {
  std::uint64_t number = 0;  ///< from 1, among those of its shard or of the whole study
  std::string started;       ///< UTC, as 2031-05-17T09:30:00.123Z
  std::string host;
  std::string command;
  std::string build;
  std::string shard;  ///< "3/16", or empty
  std::string parallel;
  std::string simd;
  /// "finished", "stopped" or "failed". Empty while it runs, and for good if it is killed.
  std::string ending;
  std::uint64_t ranks = 0;
  std::uint64_t threads = 0;  ///< of all ranks together
  std::uint64_t runs = 0;     ///< that it computed
  std::uint64_t runs_left = 0;
  std::uint64_t slices = 0;
  double wall_seconds = 0;
  double busy_seconds = 0;      ///< that its threads spent on runs, summed
  double dispatch_seconds = 0;  ///< that rank 0 spent on reports and slices
};

template <class Archive>
void fields(Archive& archive, Launch& launch) {
  archive(launch.number, launch.started, launch.host, launch.command, launch.build, launch.shard,
          launch.parallel, launch.simd, launch.ending, launch.ranks, launch.threads, launch.runs,
          launch.runs_left, launch.slices, launch.wall_seconds, launch.busy_seconds,
          launch.dispatch_seconds);
}

}  // namespace throng
