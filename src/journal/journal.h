#pragma once

#include <atomic>
#include <chrono>
#include <cstdint>
#include <filesystem>
#include <functional>
#include <mutex>
#include <span>
#include <string>
#include <vector>

#include "files/bytes.h"
#include "files/files.h"
#include "journal/run_range.h"
#include "journal/schema.h"

// A journal is a sequence of batches. Each names its study and carries its own checksum, so damage
// costs only the batches that it touches.
namespace throng {

/// Consecutive runs of one study, then the sums of their maps. With maps, all are of one point.
struct BatchHeader {
  static constexpr std::string_view mark = "\xF7thrng1\n";

  char start[8] = {};
  std::uint32_t checksum = 0;  ///< of all that follows it in the batch
  std::uint32_t gaps = 0;
  std::uint32_t samples = 0;
  std::uint32_t people = 0;
  std::uint64_t fingerprint = 0;
  RunRange runs;
  std::uint64_t record_bytes = 0;
  std::uint64_t map_bytes = 0;

  [[nodiscard]] std::uint64_t bytes() const { return sizeof *this + record_bytes + map_bytes; }
  [[nodiscard]] Extents extents() const { return {samples, people, gaps != 0}; }
};
static_assert(sizeof(BatchHeader) == 64);

/// Collects runs in a reused buffer.
class BatchBuilder {
 public:
  explicit BatchBuilder(const StoredStudy& study);

  /// `run` follows the one added before, and `record` is in the order of the study's schema.
  void add(std::uint64_t run, const RunRecord& record);
  [[nodiscard]] RunRange runs() const { return header_.runs; }
  [[nodiscard]] std::size_t size() const { return used_; }

  /// Ends the batch and starts the next. The bytes last until the next call.
  std::string_view seal(std::span<const MapSum> maps);

 private:
  char* make_room(std::size_t values);

  const StoredStudy* study_;
  BatchHeader header_;
  std::vector<char> buffer_;
  std::size_t used_ = sizeof(BatchHeader);
};

/// A new journal. The threads of a rank share it.
class JournalWriter {
 public:
  explicit JournalWriter(const std::filesystem::path& path);

  /// From here on, the batch survives the death of this process.
  void append(std::string_view batch);
  /// From here on, all batches survive the death of this machine.
  void sync();
  /// Syncs if a batch has waited some seconds. Cheap otherwise.
  void sync_if_due();
  /// Network storage may report a full disk only here.
  void close();

 private:
  using Clock = std::chrono::steady_clock;

  OpenFile file_;
  std::mutex appending_;
  std::atomic<Clock::time_point> due_{Clock::time_point::max()};
  std::atomic<bool> named_{false};
};

/// One batch at a time, in a reused buffer.
class BatchReader {
 public:
  /// False if no intact batch starts at `offset` and ends by `limit`.
  bool load(const OpenFile& journal, std::uint64_t offset, std::uint64_t limit);

  [[nodiscard]] const BatchHeader& header() const { return header_; }
  /// The run that `next` gives.
  [[nodiscard]] std::uint64_t position() const { return position_; }
  void next(const Schema& schema, RunRecord& record);
  /// Adds the batch's maps to `maps`, each of which it sizes if empty.
  void add_maps(std::vector<MapSum>& maps) const;

 private:
  BatchHeader header_;
  std::string payload_;
  Decoder records_;
  std::uint64_t position_ = 0;
};

struct JournalDamage {
  std::uint64_t skipped_bytes = 0;  ///< in batches that fail their checksum
  std::uint64_t torn_bytes = 0;     ///< in a last batch whose writing was cut short
};

/// Calls `visit` with the header and the offset of every intact batch. If `wanted` is given, a
/// batch that it rejects is passed over unread; it sees headers before their checksum is verified.
JournalDamage scan_journal(const OpenFile& journal,
                           const std::function<void(const BatchHeader&, std::uint64_t)>& visit,
                           const std::function<bool(const BatchHeader&)>& wanted = {});

}  // namespace throng
