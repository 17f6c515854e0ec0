#include "ensemble/thread_pool.h"

#include <fmt/core.h>

#include <algorithm>
#include <new>
#include <utility>

#include "base/input_error.h"
#include "ensemble/run_fault.h"
#include "ensemble/worker.h"

namespace throng {
namespace {

constexpr double heartbeat_seconds = 1;

/// An exception may leave neither a thread nor an OpenMP region.
template <class Work>
void reporting_failure(WorkBoard& board, const Work& work) noexcept {
  try {
    work();
  } catch (const std::bad_alloc&) {
    board.fail({"out of memory\n  Use fewer threads or ranks on a machine, or --parallel cells."});
  } catch (const RunFault& fault) {
    board.fail({fault.problem(), true, fault.key(), fault.remedy(), fault.at});
  } catch (const std::exception& error) {
    board.fail({error.what()});
  }
}

}  // namespace

InstructionSet instruction_set_for(const JobDescription& job) {
  const std::vector<InstructionSet> sets = available_instruction_sets();
  if (job.best_instruction_set) return sets.back();
  if (std::find(sets.begin(), sets.end(), job.instruction_set) != sets.end()) {
    return job.instruction_set;
  }
  throw InputError("--simd", fmt::format("this machine has no {}", name_of(job.instruction_set)),
                   fmt::format("Its best is {}. All give the same results.", name_of(sets.back())));
}

ThreadPool::ThreadPool(const JobDescription& job, const ThreadLayout& layout, int rank,
                       std::optional<Study> study)
    : rank_(rank),
      workers_(layout.parallel == Parallel::cells ? 1 : layout.threads.at(rank)),
      board_(workers_, static_cast<int>(layout.threads.size())) {
  reporting_failure(board_, [&] {
    thread_ = std::thread([this, &job, layout, study] {
      reporting_failure(board_, [&] { compute(job, layout, study); });
      ended_ = true;
    });
  });
  if (!thread_.joinable()) ended_ = true;
}

ThreadPool::~ThreadPool() {
  board_.close();
  if (thread_.joinable()) thread_.join();
}

void ThreadPool::compute(const JobDescription& job, const ThreadLayout& layout,
                         std::optional<Study> study) {
  if (!study) study = Study::from_inputs(job.study.inputs);
  const InstructionSet instruction_set = instruction_set_for(job);
  JournalWriter journal(fmt::format("{}-{}", job.journal_stem, rank_));
  PreparedPoints points(job.study.schema);
  const WorkerContext context{*study, growing_, job.study, points, board_, journal};
  const auto work = [&](int cell_threads) {
    reporting_failure(board_, [&] { Worker(context, instruction_set, cell_threads).work(); });
  };

  if (workers_ == 1) {
    work(layout.threads.at(rank_));
  } else {
#pragma omp parallel num_threads(workers_)
    work(1);
  }
  journal.close();
}

void ThreadPool::obey(const Order& order) {
  if (!order.candidates.empty()) return growing_.add(order.candidates);
  if (!order.stop) return board_.add(order.slice);
  ordered_to_stop_ = true;
  board_.close();
}

std::optional<Report> ThreadPool::report(bool stop_requested) {
  if (last_sent_) return {};
  const bool last = ordered_to_stop_ && ended_;
  const bool pass_on_stop = stop_requested && !std::exchange(stop_passed_on_, true);
  if (pass_on_stop) board_.close();  // the grace that a launcher gives may be short
  std::optional<Report> report =
      board_.report(last || pass_on_stop || since_report_.seconds() > heartbeat_seconds);
  if (!report) return {};
  since_report_.restart();
  report->stop_requested = pass_on_stop;
  report->last = last_sent_ = last;
  return report;
}

}  // namespace throng
