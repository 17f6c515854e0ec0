#include "files/files.h"

#include <gtest/gtest.h>
#include <sys/wait.h>
#include <unistd.h>

#include <atomic>
#include <chrono>
#include <cstdlib>
#include <thread>
#include <vector>

#include "files/bytes.h"
#include "files/file_lock.h"
#include "files/process_identity.h"

namespace throng {
namespace {

namespace fs = std::filesystem;

class Files : public testing::Test {
 protected:
  void SetUp() override {
    std::string name = fs::temp_directory_path() / "throng-files-XXXXXX";
    ASSERT_NE(mkdtemp(name.data()), nullptr);
    folder = name;
    lock = folder / "lock";
  }
  void TearDown() override { fs::remove_all(folder); }

  void die_holding_the_lock() const {
    const pid_t child = fork();
    if (child == 0) _exit(FileLock::try_acquire(lock).release() != nullptr ? 0 : 1);
    int status = 1;
    waitpid(child, &status, 0);
    ASSERT_EQ(status, 0);
  }

  fs::path folder;
  fs::path lock;
};

TEST_F(Files, AWriterKeepsTheOrderOfSmallAndLargePieces) {
  std::string all;
  FileWriter file(folder / "file");
  for (const std::size_t size : {3, 0, 200'000, 100'000, 1, 600'000, 7}) {
    const std::string piece(size, static_cast<char>('a' + all.size() % 26));
    file.write(piece);
    all += piece;
  }
  file.close();
  EXPECT_TRUE(read_whole_file(folder / "file") == all);
}

TEST_F(Files, AFullDiskIsReported) {
  EXPECT_THROW(write_whole_file("/dev/full", "text"), std::runtime_error);
}

TEST_F(Files, APendingFileReplacesItsTargetOnlyWhenCommitted) {
  const fs::path target = folder / "file";
  write_whole_file(target, "old");
  for (const bool commit : {false, true}) {
    {
      PendingFile pending(target);
      write_whole_file(pending.path(), "new");
      if (commit) pending.commit();
    }
    EXPECT_EQ(read_whole_file(target), commit ? "new" : "old");
    EXPECT_EQ(std::distance(fs::directory_iterator(folder), fs::directory_iterator()), 1);
  }
}

TEST_F(Files, ALockExcludesOthersAndLeavesNothing) {
  auto first = FileLock::try_acquire(lock);
  ASSERT_TRUE(first);
  EXPECT_EQ(FileLock::inspect(lock).state, FileLock::State::held);
  EXPECT_FALSE(FileLock::try_acquire(lock));
  first.reset();
  EXPECT_FALSE(FileLock::is_held(lock));
  EXPECT_TRUE(fs::is_empty(folder));
}

TEST_F(Files, OnlyOneOfManyTakesOverFromTheDead) {
  die_holding_the_lock();
  die_holding_the_lock();
  EXPECT_FALSE(FileLock::is_held(lock));
  std::atomic<int> holders{0};
  std::vector<std::thread> rivals(4);
  for (std::thread& rival : rivals) {
    rival = std::thread([&] {
      for (int turns = 0; turns < 25; std::this_thread::yield()) {
        const auto held = FileLock::try_acquire(lock);
        if (!held) continue;
        EXPECT_EQ(++holders, 1);
        std::this_thread::sleep_for(std::chrono::microseconds(100));
        --holders;
        ++turns;
      }
    });
  }
  for (std::thread& rival : rivals) rival.join();
  EXPECT_TRUE(fs::is_empty(folder));
}

TEST_F(Files, AHolderKilledWhileItLetsGoLeavesNothingForGood) {
  for (int holder = 0; holder < 3; ++holder) die_holding_the_lock();
  fs::remove(folder / "lock.0");
  write_whole_file(folder / "lock.7", "");
  EXPECT_TRUE(FileLock::try_acquire(lock));
  EXPECT_TRUE(fs::is_empty(folder));
}

TEST_F(Files, AHolderThatIsStillLettingGoKeepsItsFiles) {
  for (int holder = 0; holder < 2; ++holder) die_holding_the_lock();
  const auto slow = FileLock::try_acquire(lock);
  fs::remove(folder / "lock.0");
  EXPECT_TRUE(FileLock::try_acquire(lock));
  EXPECT_TRUE(fs::exists(folder / "lock.1") && fs::exists(folder / "lock.2"));
}

TEST_F(Files, ALockThatNamesNobodyYetIsRespectedForAMinute) {
  write_whole_file(folder / "lock.0", "");
  EXPECT_EQ(FileLock::inspect(lock).state, FileLock::State::leased);
  fs::last_write_time(folder / "lock.0",
                      fs::file_time_type::clock::now() - std::chrono::seconds(62));
  EXPECT_TRUE(FileLock::try_acquire(lock));
}

TEST(ProcessIdentity, TellsALaterProcessOfTheSameNumberAndAnotherMachine) {
  const std::string own = own_process_identity();
  EXPECT_EQ(process_is_alive(own), true);
  EXPECT_EQ(process_is_alive(std::string(own).insert(own.rfind(' '), "1")), false);
  EXPECT_EQ(process_is_alive("other" + own), std::nullopt);
  EXPECT_EQ(process_is_alive(own.substr(0, own.rfind(' ') - 1)), std::nullopt);
}

TEST(Bytes, ValuesComeBackAndACutRecordIsRefused) {
  const std::vector<std::string> texts{"", std::string(300, 'x')};
  const std::string bytes = encode(texts);
  EXPECT_EQ(decode<std::vector<std::string>>(bytes), texts);
  EXPECT_THROW(decode<std::vector<std::string>>(bytes.substr(0, 100)), std::runtime_error);
  EXPECT_EQ(checksum("6789", checksum("12345")), 0xCBF43926U);  // CRC-32's check value
}

}  // namespace
}  // namespace throng
