#include "journal/journal.h"

#include <fcntl.h>
#include <gtest/gtest.h>
#include <unistd.h>

#include <algorithm>
#include <cmath>
#include <limits>

#include "base/input_error.h"

namespace throng {
namespace {

namespace fs = std::filesystem;

class Store : public testing::Test {
 protected:
  Store() {
    fs::create_directories(folder);
    study.fingerprint = 77;
    study.schema.outputs = {{"value", "1", "a value"}, {"series", "1", "a series", Axis::time}};
  }
  ~Store() override { fs::remove_all(folder); }

  /// Three batches of two runs each, and where each ends.
  std::string three_batches(std::vector<std::size_t>& ends) const {
    BatchBuilder batch(study);
    std::string bytes;
    for (std::uint64_t run = 0; run < 6; ++run) {
      batch.add(run, {{0.1 * static_cast<double>(run), 3, 2}, {1, 3}});
      if (run % 2 == 0) continue;
      bytes += batch.seal({});
      ends.push_back(bytes.size());
    }
    return bytes;
  }

  [[nodiscard]] fs::path file_of(std::string_view bytes) const {
    fs::remove(folder / "journal");
    OpenFile(folder / "journal", O_WRONLY | O_CREAT).write(bytes);
    return folder / "journal";
  }

  std::vector<std::uint64_t> first_runs_in(std::string_view bytes, JournalDamage& damage) const {
    std::vector<std::uint64_t> firsts;
    damage = scan_journal(OpenFile(file_of(bytes), O_RDONLY), [&](const BatchHeader& batch, auto) {
      firsts.push_back(batch.runs.first);
    });
    return firsts;
  }

  fs::path folder = fs::temp_directory_path() / ("throng-store-" + std::to_string(getpid()));
  StoredStudy study;
};

TEST_F(Store, AJournalKeepsEveryBitOfEveryValue) {
  using Limits = std::numeric_limits<double>;
  const RunRecord record{
      {-0.0, 0, 1, 63, 64, -1, 0.3, 0x1p53 - 1, 0x1p53, 1e300, Limits::infinity(),
       -Limits::infinity(), Limits::denorm_min(), Limits::quiet_NaN()},
      {1, 14}};
  const std::vector<MapSum> maps{{{0, 1, ~std::uint64_t{0}}, 9}};
  BatchBuilder batch(study);
  batch.add(41, record);
  const OpenFile file(file_of(batch.seal(maps)), O_RDONLY);

  BatchReader reader;
  ASSERT_TRUE(reader.load(file, 0, file.size()));
  EXPECT_EQ(reader.header().runs, (RunRange{41, 1}));
  EXPECT_EQ(reader.header().samples, 13U);
  RunRecord read;
  reader.next(study.schema, read);
  EXPECT_EQ(encode(read.values, read.ends), encode(record.values, record.ends));
  std::vector<MapSum> sums(1);
  reader.add_maps(sums);
  EXPECT_EQ(sums[0].sums, maps[0].sums);
  EXPECT_EQ(sums[0].weight, 9U);
}

TEST_F(Store, AJournalCutAnywhereKeepsItsWholeBatches) {
  std::vector<std::size_t> ends;
  const std::string bytes = three_batches(ends);
  for (std::size_t size = 0; size <= bytes.size(); ++size) {
    const auto whole =
        static_cast<std::size_t>(std::upper_bound(ends.begin(), ends.end(), size) - ends.begin());
    JournalDamage damage;
    ASSERT_EQ(first_runs_in(bytes.substr(0, size), damage).size(), whole) << size;
    EXPECT_EQ(damage.torn_bytes, size - (whole == 0 ? 0 : ends[whole - 1]));
    EXPECT_EQ(damage.skipped_bytes, 0U);
  }
}

TEST_F(Store, AFlippedBitCostsOnlyItsBatch) {
  std::vector<std::size_t> ends;
  const std::string bytes = three_batches(ends);
  for (std::size_t at = 0; at < bytes.size(); ++at) {
    std::string flipped = bytes;
    flipped[at] = static_cast<char>(flipped[at] ^ (1 << at % 8));
    std::vector<std::uint64_t> expected{0, 2, 4};
    expected.erase(expected.begin() +
                   (std::upper_bound(ends.begin(), ends.end(), at) - ends.begin()));
    JournalDamage damage;
    ASSERT_EQ(first_runs_in(flipped, damage), expected) << at;
    EXPECT_GT(damage.skipped_bytes + damage.torn_bytes, 0U);
  }
}

TEST_F(Store, BatchesAreFoundAgainAfterALongHole) {
  std::vector<std::size_t> ends;
  const std::string bytes = three_batches(ends);
  for (std::size_t hole = 65520; hole < 65545; ++hole) {  // across the edge of the search's window
    JournalDamage damage;
    EXPECT_EQ(first_runs_in(std::string(hole, '\0') + bytes, damage).size(), 3U);
    EXPECT_EQ(damage.skipped_bytes, hole);
  }
}

TEST_F(Store, ARecordThatEndsEarlyIsRefusedBeforeItIsAllocated) {
  EXPECT_THROW(decode<std::vector<double>>(encode(std::uint64_t{1} << 60)), std::runtime_error);
  EXPECT_THROW(decode<std::string>(encode(std::string("text")).substr(0, 3)), std::runtime_error);
}

TEST_F(Store, UnwantedBatchesArePassedOverUnread) {
  std::vector<std::size_t> ends;
  std::string bytes = three_batches(ends);
  bytes[ends[1] - 1] ^= 1;
  std::vector<std::uint64_t> firsts;
  const JournalDamage damage = scan_journal(
      OpenFile(file_of(bytes), O_RDONLY),
      [&](const BatchHeader& batch, auto) { firsts.push_back(batch.runs.first); },
      [](const BatchHeader& batch) { return batch.runs.first != 2; });
  EXPECT_EQ(firsts, (std::vector<std::uint64_t>{0, 4}));
  EXPECT_EQ(damage.skipped_bytes, 0U);
}

TEST(RecordConverter, MatchesOutputsAndExitsByName) {
  const OutputSpec counts{"exit_count", "1", "", Axis::exit};
  const Schema from{.outputs = {{"a"}, counts, {"newer"}, {"b"}}, .exit_names = {"west", "east"}};
  const Schema to{.outputs = {{"b"}, counts, {"a"}}, .exit_names = {"east", "north", "west"}};
  RunRecord scratch;
  RecordConverter(from, to).apply({{1, 2, 3, 4, 5}, {1, 3, 4, 5}}, scratch);
  const double none = std::numeric_limits<double>::quiet_NaN();
  EXPECT_EQ(encode(scratch.values), encode(std::vector<double>{5, 3, none, 2, 1}));
  EXPECT_EQ(scratch.ends, (std::vector<std::uint32_t>{1, 4, 5}));
  EXPECT_THROW(RecordConverter(to, from), InputError);
}

}  // namespace
}  // namespace throng
