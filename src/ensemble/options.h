#pragma once

#include <cstdint>
#include <filesystem>
#include <functional>
#include <optional>
#include <string>

#include "journal/launch.h"
#include "kernels/instruction_set.h"

namespace throng {

inline constexpr int most_threads = 4096;

/// What the threads of a rank share out.
enum class Parallel { automatic, runs, cells };

/// How a study is run. None of it changes the result.
struct RunOptions {
  std::filesystem::path output;
  int threads = 0;  ///< of each rank; 0 for as many as it has cores to itself
  Parallel parallel = Parallel::automatic;
  std::optional<InstructionSet> instruction_set;  ///< otherwise each rank takes its best
  std::optional<double> time_limit;               ///< seconds from the call
  std::optional<Shard> shard;                     ///< writes journals, and no result
  /// Replace the result that is there, and discard the journals of any other study.
  bool overwrite = false;
  std::string command;         ///< for /provenance
  double silence_limit = 300;  ///< seconds after which a rank that says nothing counts as lost
};

/// Of the study, or of the shard. With a precision request, `total` is what is known to be needed.
struct Progress {
  std::uint64_t finished = 0;
  std::uint64_t total = 0;
  std::uint64_t reused = 0;  ///< of the finished runs, those of earlier launches
  double seconds = 0;        ///< since the runs of this launch began
};

/// All are optional, and are called on the thread that runs the study.
struct RunHooks {
  std::function<void(const Launch&, const Progress&)> started;
  std::function<void(const Progress&)> progress;  ///< ten times a second at most, and at the end
  std::function<void()> merging;
  std::function<void(const std::string&)> warning;
  std::function<bool()> stop_requested;  ///< asked about a hundred times a second
};

struct Outcome {
  enum class Ending {
    complete,          ///< the result is written, or the shard has all its runs
    already_complete,  ///< there was nothing to do
    out_of_time,       ///< this and the following leave journals, and the same call continues them
    stopped,
  };

  Ending ending = Ending::complete;
  Progress progress;

  [[nodiscard]] bool complete() const {
    return ending == Ending::complete || ending == Ending::already_complete;
  }
};

}  // namespace throng
