#include <gtest/gtest.h>
#include <unistd.h>

#include <algorithm>
#include <chrono>
#include <condition_variable>
#include <deque>
#include <mutex>
#include <thread>

#include "ensemble/campaign.h"
#include "ensemble/job_size.h"
#include "ensemble/placement.h"
#include "ensemble/run_study.h"
#include "ensemble/scheduler.h"
#include "ensemble/silence_watch.h"
#include "ensemble/stored_form.h"
#include "ensemble/work_board.h"
#include "files/bytes.h"

namespace throng {
namespace {

namespace fs = std::filesystem;

Study small_study(std::int64_t seeds) {
  return Study::parse(R"(
    units = "grid"
    plan.room = [6, 6]
    exits.door = { wall = "north", width = 1 }
    crowds.everyone.count = 5
    record = { series = ["inside"], maps = ["occupancy"], run_groups = 0 }
    sweep."model.friction" = [0.0, 0.2, 0.4, 0.6]
  )",
                      "small.toml", {.seeds = seeds});
}

/// The ranks of a job as threads, so that sanitizers can watch them.
class ThreadJob {
 public:
  explicit ThreadJob(int size) : size_(size), boxes_(2 * static_cast<std::size_t>(size)) {}

  class Rank final : public Communicator {
   public:
    Rank(ThreadJob& job, int rank) : job_(&job), rank_(rank) {}

    [[nodiscard]] int rank() const override { return rank_; }
    [[nodiscard]] int size() const override { return job_->size_; }
    std::string broadcast(std::string bytes) override {
      if (rank_ != 0) return job_->take(size() + rank_, true)->bytes;
      for (int other = 1; other < size(); ++other) job_->put(size() + other, {0, bytes});
      return bytes;
    }
    std::vector<std::string> gather(std::string bytes) override {
      job_->put(size(), {rank_, bytes});
      std::vector<std::string> all(rank_ == 0 ? size() : 0);
      for (std::size_t i = 0; i < all.size(); ++i) {
        const Message message = *job_->take(size(), true);
        all[message.sender] = message.bytes;
      }
      return all;
    }
    void send(int receiver, std::string bytes) override {
      if (!mute) job_->put(receiver, {rank_, bytes});
    }
    std::optional<Message> receive() override { return job_->take(rank_, false); }
    void abandon() override { abandoned = true; }

    bool mute = false;
    bool abandoned = false;

   private:
    ThreadJob* job_;
    int rank_;
  };

 private:
  void put(int box, const Communicator::Message& message) {
    const std::lock_guard lock(mutex_);
    boxes_[box].push_back(message);
    arrived_.notify_all();
  }
  std::optional<Communicator::Message> take(int box, bool wait) {
    std::unique_lock lock(mutex_);
    arrived_.wait(lock, [&] { return !wait || !boxes_[box].empty(); });
    if (boxes_[box].empty()) return {};
    Communicator::Message message = boxes_[box].front();
    boxes_[box].pop_front();
    return message;
  }

  int size_;
  std::mutex mutex_;
  std::condition_variable arrived_;
  std::vector<std::deque<Communicator::Message>> boxes_;  ///< for each rank; then for collectives
};

class Ensemble : public testing::Test {
 protected:
  Ensemble() { fs::create_directories(folder); }
  ~Ensemble() override { fs::remove_all(folder); }

  static std::string digest(const fs::path& path) {
    const ResultFile file(path);
    std::string bytes = encode(file.seeds(file.all_runs()), file.read_map("occupancy", 3));
    for (const OutputSpec& output : file.outputs()) bytes += encode(file.read(output.name));
    return bytes;
  }

  fs::path folder = fs::temp_directory_path() / ("throng-ensemble-" + std::to_string(getpid()));
  RunOptions options{.output = folder / "result.h5", .threads = 2};
};

TEST_F(Ensemble, RanksShardsAndExtensionsGiveOneResult) {
  run_study(small_study(60), {.output = folder / "plain.h5", .threads = 1});

  run_study(small_study(10), options);
  RunOptions shard = options;
  shard.shard = {1, 3};
  run_study(small_study(40), shard);
  LoneCommunicator alone;
  const CampaignState state = merge_campaign(options.output, [] {}, {alone}).state;
  EXPECT_FALSE(state.written);

  ThreadJob job(3);
  std::vector<std::thread> others;
  for (const int number : {1, 2}) {
    others.emplace_back([&job, number] {
      ThreadJob::Rank rank(job, number);
      assist(rank, {});
    });
  }
  ThreadJob::Rank leader(job, 0);
  const Outcome outcome = run_study(small_study(60), options, {}, leader);
  dismiss_assistants(leader);
  for (std::thread& other : others) other.join();

  EXPECT_TRUE(outcome.complete());
  EXPECT_EQ(outcome.progress.reused, state.finished);
  EXPECT_TRUE(digest(options.output) == digest(folder / "plain.h5"));
}

TEST_F(Ensemble, ASilentRankEndsTheJob) {
  ThreadJob job(2);
  std::thread other([&] {
    ThreadJob::Rank rank(job, 1);
    rank.mute = true;
    assist(rank, {});
  });
  ThreadJob::Rank leader(job, 0);
  options.silence_limit = 0.1;
  EXPECT_THROW(run_study(small_study(2), options, {}, leader), std::runtime_error);
  EXPECT_TRUE(leader.abandoned);
  dismiss_assistants(leader);
  other.join();
}

TEST_F(Ensemble, AHookThatThrowsLosesNoRun) {
  std::uint64_t finished = 0;
  const auto give_up = [&](const Progress& progress) {
    finished = progress.finished;
    if (finished > 0) throw std::domain_error("enough");
  };
  EXPECT_THROW(run_study(small_study(10'000'000), options, {.progress = give_up}),
               std::domain_error);
  const CampaignState state = inspect_campaign(options.output);
  EXPECT_GE(state.finished, finished);
  EXPECT_EQ(state.launches.at(0).ending, "failed");
}

TEST_F(Ensemble, ShardsShareOutEveryRunOnceAndEveryPointEvenly) {
  for (const std::int64_t seeds : {1, 7, 5003}) {
    const Study study = small_study(seeds);
    const Inventory nothing(JournalFolder(options.output), study, schema_of(study), [] {});
    for (const std::uint64_t count : {1, 4, 9}) {
      std::vector<int> owners(study.run_count());
      for (std::uint64_t index = 0; index < count; ++index) {
        Scheduler scheduler(nothing, {index, count}, [] {});
        double at_last_point = 0;
        while (!scheduler.waiting().empty()) {
          const std::uint64_t run = scheduler.waiting().take(1).first;
          ++owners.at(run);
          at_last_point += study.address(run).point == 3 ? 1 : 0;
        }
        const double fair = static_cast<double>(seeds) / static_cast<double>(count);
        EXPECT_NEAR(at_last_point, fair, 2 + 0.05 * fair);
      }
      EXPECT_EQ(std::count(owners.begin(), owners.end(), 1), std::ssize(owners));
    }
  }
}

TEST(SilenceWatch, LosesOnlyARankThatIsAwaitedAndNotForOnePause) {
  SilenceWatch watch(4, 0.01);
  for (const int rank : {1, 2, 3}) watch.reset(rank, true);
  watch.reset(1, false);
  std::this_thread::sleep_for(std::chrono::milliseconds(20));
  EXPECT_FALSE(watch.check(false));
  std::optional<SilenceWatch::Lost> lost;
  while (!(lost = watch.check(false))) watch.reset(2, true);
  EXPECT_EQ(lost->rank, 3);
}

TEST(WorkBoard, RunsThatLieTooLongGoBackToRankZero) {
  WorkBoard board(1, 2);
  board.add({{10, 100}});
  EXPECT_EQ(board.take(0.001, 0.0045), (RunRange{10, 4}));
  board.give_back({12, 2}, 5);
  std::optional<Report> report;
  while (!(report = board.report(false))) board.wait(0.005);
  EXPECT_EQ(report->returned, (std::vector<RunRange>{{12, 98}}));
  EXPECT_EQ(report->wanted, 1U);  // it now knows that runs are long
}

TEST(WorkBoard, AWorkerWithoutRunsStillDoesItsChores) {
  WorkBoard board(1, 2);
  EXPECT_EQ(board.take(0.001, 0.0045, [&] { board.add({{10, 100}}); }), (RunRange{10, 4}));
}

TEST(Placement, RanksShareTheCpusThatTheyAreBoundTo) {
  const Affinity unbound{.host = "a", .cpus = {0, 1, 2, 3, 4, 5}};
  const Affinity elsewhere{.host = "b", .cpus = {0, 1, 2, 3}};
  const Affinity limited{.host = "c", .cpus = {0, 1, 2, 3}, .allowance = 2};
  const Placement placement = place_threads({unbound, unbound, unbound, elsewhere, limited}, 0);
  EXPECT_EQ(placement.threads, (std::vector{2, 2, 2, 4, 2}));
  EXPECT_TRUE(placement.warnings.empty());
}

TEST(Placement, WarnsOnceOfCrowdedOrIdleCores) {
  const Affinity first{.host = "a", .cpus = {0}, .host_cpus = 16};
  const Affinity second{.host = "a", .cpus = {1}, .host_cpus = 16};
  const auto only_warning = [&](int threads) {
    const Placement placement = place_threads({first, second}, threads);
    return placement.warnings.size() == 1 ? placement.warnings[0] : "";
  };
  EXPECT_NE(only_warning(4).find("only one core"), std::string::npos);
  EXPECT_NE(only_warning(0).find("14 of the 16"), std::string::npos);
}

TEST(Placement, ThreadsShareCellsOnlyOfRunsThatAreLargeAndFewOrHuge) {
  const auto mode = [](std::uint64_t runs, std::uint64_t cells, double run_bytes) {
    return choose_parallel({runs, 8, cells, run_bytes, 16e9});
  };
  EXPECT_EQ(mode(1, 1'000'000, 1e7), Parallel::cells);
  EXPECT_EQ(mode(1000, 36'000'000, 2e9), Parallel::cells);
  EXPECT_EQ(mode(1000, 1'000'000, 1e7), Parallel::runs);
  EXPECT_EQ(mode(1, 400, 1e4), Parallel::runs);
}

TEST(JobSize, FitsTheWorkAndNeverCutsARunShort) {
  const CostEstimate days{.core_seconds = 3.6e8, .longest_run_seconds = 10, .thread_bytes = 1e9};
  const JobSize size = size_job(days, 100'000'000, {});
  EXPECT_EQ(size.minutes, 24 * 60);
  EXPECT_GE(size.nodes * size.cores * size.minutes * 60 * size.launches, 360'000'000);
  EXPECT_GT(size.megabytes, size.cores * 1000);

  const JobSize two_long = size_job({.core_seconds = 4e5, .longest_run_seconds = 2e5}, 2, {});
  EXPECT_EQ(two_long.nodes * two_long.cores, 2);
  EXPECT_GT(two_long.minutes * 60, 200'000);
}

}  // namespace
}  // namespace throng
