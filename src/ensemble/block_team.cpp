#include "ensemble/block_team.h"

#include <algorithm>
#include <chrono>
#include <map>
#include <set>
#include <stdexcept>
#include <thread>
#include <utility>

#include "ensemble/messages.h"
#include "ensemble/placement.h"
#include "ensemble/silence_watch.h"
#include "ensemble/stopwatch.h"
#include "files/bytes.h"

namespace throng {
namespace {

constexpr double block_poll_seconds = 1e-3;

struct BlockJob {
  StoredStudy study;  ///< only its inputs
  RunStore store;
  RowLayout layout;
};

template <class Archive>
void fields(Archive& archive, BlockJob& job) {
  archive(job.study, job.study.inputs.candidates, job.store, job.layout);
}

/// Rank 0's side.
class BlockDispatcher {
 public:
  BlockDispatcher(const BlockSource& source, const Team& team, const std::vector<int>& threads,
                  const std::function<Block()>& next_block)
      : team_(team),
        next_block_(next_block),
        unassigned_(source.layout.block_count()),
        unwritten_(unassigned_),
        pool_(source, static_cast<int>(std::min<std::uint64_t>(threads[0], unassigned_))),
        assigned_(threads.size()),
        silence_(static_cast<int>(threads.size()), team.silence_limit) {
    for (int rank = 1; rank < std::ssize(threads); ++rank) working_.insert(rank);
    // Round by round, so that a few blocks spread over the ranks and their paths to the storage.
    const int rounds = *std::max_element(threads.begin(), threads.end()) + 1;
    for (int round = 0; round < rounds && unassigned_ > 0; ++round) {
      for (int rank = 0; rank < std::ssize(threads); ++rank) {
        if (round <= threads[rank]) assign(rank);
      }
    }
  }

  double run(const ResultSource::Write& write, const CancellationCheck& check_cancelled) {
    double waited = 0;
    while (unwritten_ > 0) {
      check_cancelled();
      std::optional<EncodedBlock> block = receive();
      if (!block) {
        const Stopwatch waiting;
        block = pool_.take(assigned_.size() > 1 ? block_poll_seconds : 10 * block_poll_seconds);
        waited += waiting.seconds();
        // Until rank 0 has nothing else to do, a message may only be waiting its turn.
        if (const auto lost = own_ == 0 ? silence_.check(false) : std::nullopt) give_up(*lost);
        if (!block) continue;
        --own_;
        assign(0);
      }
      for (const EncodedChunk& chunk : block->chunks) write(chunk);
      --unwritten_;
    }
    return waited;
  }

  /// Leaves no message behind, since the ranks may go on to other work.
  void dismiss() {
    if (lost_) return;
    end_work();
    for (const int rank : working_) silence_.reset(rank, true);
    while (!working_.empty()) {
      if (const auto message = team_.communicator.receive()) {
        if (message->bytes.empty()) working_.erase(message->sender);
        silence_.reset(message->sender, !message->bytes.empty());
        continue;
      }
      // What was to be written is here, so a rank that is lost now costs only a clean end.
      if (silence_.check(true)) return team_.communicator.abandon();
      std::this_thread::sleep_for(std::chrono::duration<double>(block_poll_seconds / 4));
    }
  }

 private:
  void assign(int rank) {
    if (unassigned_ == 0) return;
    --unassigned_;
    Block block = next_block_();
    if (rank == 0) return keep(std::move(block));
    team_.communicator.send(rank, encode(block));
    const std::uint64_t number = block.number;
    assigned_[rank].emplace(number, std::move(block));
    silence_.reset(rank, true);
  }

  void keep(Block block) {
    pool_.add(std::move(block));
    ++own_;
  }

  std::optional<EncodedBlock> receive() {
    while (const auto message = team_.communicator.receive()) {
      std::map<std::uint64_t, Block>& assigned = assigned_.at(message->sender);
      if (message->bytes.empty()) {
        working_.erase(message->sender);
        silence_.reset(message->sender, false);
        for (auto& [number, block] : std::exchange(assigned, {})) keep(std::move(block));
        continue;
      }
      auto block = decode<EncodedBlock>(message->bytes);
      assigned.erase(block.number);
      silence_.reset(message->sender, !assigned.empty());
      assign(message->sender);
      return block;
    }
    return {};
  }

  void end_work() {
    for (int rank = 1; rank < std::ssize(assigned_); ++rank) team_.communicator.send(rank, {});
  }

  [[noreturn]] void give_up(SilenceWatch::Lost lost) {
    end_work();
    lost_ = true;
    team_.communicator.give_up_on(lost.rank, lost.seconds);
  }

  const Team& team_;
  const std::function<Block()>& next_block_;
  std::uint64_t unassigned_;
  std::uint64_t unwritten_;
  BlockPool pool_;
  std::uint64_t own_ = 0;                                 ///< blocks in that pool
  std::vector<std::map<std::uint64_t, Block>> assigned_;  ///< for each other rank, by number
  std::set<int> working_;                                 ///< other ranks yet to end
  SilenceWatch silence_;
  bool lost_ = false;
};

/// Returns when rank 0 ends the work.
void serve_blocks(const BlockJob& job, int threads, Communicator& communicator) {
  std::optional<Study> study;
  std::optional<ResultFile> result;
  std::optional<BlockPool> pool;
  for (;;) {
    while (const auto message = communicator.receive()) {
      if (message->bytes.empty()) return;
      if (!pool) {
        study = Study::from_inputs(job.study.inputs);
        if (!job.store.result.empty()) result.emplace(job.store.result);
        pool.emplace(BlockSource{*study, job.store, result ? &*result : nullptr, job.layout},
                     threads);
      }
      pool->add(decode<Block>(message->bytes));
    }
    if (!pool) {
      std::this_thread::sleep_for(std::chrono::duration<double>(block_poll_seconds));
    } else if (const auto block = pool->take(block_poll_seconds)) {
      communicator.send(0, encode(*block));
    }
  }
}

}  // namespace

double encode_blocks(const BlockSource& source, const std::function<Block()>& next_block,
                     const ResultSource::Write& write, const Team& team,
                     const CancellationCheck& check_cancelled) {
  if (source.layout.block_count() == 0) return 0;
  if (source.layout.block_count() == 1) {
    const EncodedBlock block = BlockWorker(source, check_cancelled).encode(next_block());
    for (const EncodedChunk& chunk : block.chunks) write(chunk);
    return 0;
  }
  Communicator& communicator = team.communicator;
  const BlockJob job{{.inputs = source.study.inputs()}, source.store, source.layout};
  communicator.broadcast(encode(Duty{Duty::Kind::blocks, encode(job)}));
  const std::vector<int> threads =
      place_threads(gather_affinities(communicator), team.threads).threads;
  communicator.broadcast(encode(threads));

  BlockDispatcher dispatcher(source, team, threads, next_block);
  try {
    const double waited = dispatcher.run(write, check_cancelled);
    dispatcher.dismiss();
    return waited;
  } catch (...) {
    dispatcher.dismiss();
    throw;
  }
}

void assist_with_blocks(const std::string& details, Communicator& communicator) {
  gather_affinities(communicator);
  const auto threads = decode<std::vector<int>>(communicator.broadcast({}));
  try {
    serve_blocks(decode<BlockJob>(details), threads.at(communicator.rank()), communicator);
    communicator.send(0, {});
  } catch (const std::exception&) {
    communicator.send(0, {});
    for (;;) {
      const auto message = communicator.receive();
      if (message && message->bytes.empty()) return;
      if (!message) std::this_thread::sleep_for(std::chrono::duration<double>(block_poll_seconds));
    }
  }
}

}  // namespace throng
