#include "ensemble/dispatcher.h"

#include <fmt/core.h>

#include <algorithm>
#include <stdexcept>
#include <utility>

#include "ensemble/run_fault.h"
#include "ensemble/stopwatch.h"
#include "files/bytes.h"

namespace throng {
namespace {

/// Before it answers any of them.
constexpr int most_heard_in_turn = 64;

}  // namespace

Dispatcher::Dispatcher(Scheduler& scheduler, ThreadPool& pool, Communicator& communicator,
                       Launch& launch, const JournalFolder& folder, double silence_limit)
    : scheduler_(&scheduler),
      pool_(&pool),
      communicator_(&communicator),
      launch_(&launch),
      folder_(&folder),
      silence_(communicator.size(), silence_limit),
      working_(communicator.size()) {
  for (int rank = 1; rank < communicator.size(); ++rank) silence_.reset(rank, true);
}

void Dispatcher::run(const std::function<bool()>& carry_on) {
  // Alone, only its own thread pool can have news, and that wakes it.
  const double poll_seconds = communicator_->size() > 1 ? 2e-3 : 10e-3;
  while (working_ > 0) {
    const double cpu_before = thread_seconds();
    const std::uint64_t slices = launch_->slices;
    if (const auto report = pool_->report(false)) hear(0, *report);
    int heard = 0;
    for (; heard < most_heard_in_turn; ++heard) {
      const auto message = communicator_->receive();
      if (!message) break;
      hear(message->sender, decode<Report>(message->bytes));
    }
    announce_candidates();
    hand_out();
    if (launch_->slices > slices) launch_->dispatch_seconds += thread_seconds() - cpu_before;

    try {
      if (!stopping_ && (scheduler_->done() || !carry_on())) stop_all();
    } catch (...) {
      failure_ = std::current_exception();
      stop_all();
    }
    if (const auto lost = silence_.check(stopping_)) {
      stop_all();
      communicator_->give_up_on(lost->rank, lost->seconds);
    }
    const bool is_idle = launch_->slices == slices && heard < most_heard_in_turn;
    if (is_idle && working_ > 0) pool_->wait(stopping_ ? 0.2e-3 : poll_seconds);
  }
  if (failure_) std::rethrow_exception(failure_);
}

void Dispatcher::hear(int rank, const Report& report) {
  silence_.reset(rank, rank != 0 && !report.last);
  if (report.last) --working_;
  launch_->runs += report.finished;
  launch_->busy_seconds += report.busy_seconds;
  try {
    scheduler_->note_finished(report.finished, report.readings);
  } catch (...) {
    if (!failure_) failure_ = std::current_exception();  // of a search, as it drew a generation
  }
  std::for_each(report.returned.rbegin(), report.returned.rend(),
                [&](RunRange runs) { scheduler_->waiting().push_front(runs); });
  if (report.wanted > 0) requests_.push_back({rank, report.fewest_wanted, report.wanted});

  if (const Failure& failure = report.failure; !failure.problem.empty() && !failure_) {
    const std::string where = communicator_->size() > 1 ? fmt::format("rank {}: ", rank) : "";
    failure_ = failure.in_input
                   ? std::make_exception_ptr(
                         RunFault({failure.key, failure.problem, failure.remedy}, failure.at))
                   : std::make_exception_ptr(std::runtime_error(where + failure.problem));
  }
  if (failure_ || report.stop_requested) stop_all();
}

// They are safe on disk before any of their runs, which would mean nothing without them.
void Dispatcher::announce_candidates() {
  const SearchDriver* search = scheduler_->search();
  if (stopping_ || search == nullptr || std::ssize(search->candidates()) == announced_) return;
  const std::vector<Candidate>& all = search->candidates();
  try {
    folder_->save(all);
  } catch (...) {
    failure_ = std::current_exception();
    return stop_all();
  }
  const Order news{.candidates = {all.begin() + announced_, all.end()}};
  for (int rank = 0; rank < communicator_->size(); ++rank) order(rank, news);
  announced_ = std::ssize(all);
}

// Slices shrink towards the end, so that the ranks finish together.
void Dispatcher::hand_out() {
  RunQueue& waiting = scheduler_->waiting();
  const auto shares = static_cast<std::uint64_t>(2 * communicator_->size() - 1);
  for (; !stopping_ && !requests_.empty() && !waiting.empty(); requests_.pop_front()) {
    const Request request = requests_.front();
    const std::uint64_t runs =
        std::min(std::max(waiting.size() / shares, request.fewest_runs), request.runs);
    order(request.rank, {.slice = waiting.take_slice(runs)});
    ++launch_->slices;
  }
}

void Dispatcher::order(int rank, const Order& order) {
  if (rank == 0) {
    pool_->obey(order);
  } else {
    communicator_->send(rank, encode(order));
  }
}

void Dispatcher::stop_all() {
  if (std::exchange(stopping_, true)) return;
  for (int rank = 0; rank < communicator_->size(); ++rank) order(rank, {.stop = true});
}

}  // namespace throng
