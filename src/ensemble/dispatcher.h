#pragma once

#include <deque>
#include <exception>
#include <functional>
#include <vector>

#include "ensemble/communicator.h"
#include "ensemble/scheduler.h"
#include "ensemble/silence_watch.h"
#include "ensemble/thread_pool.h"
#include "journal/launch.h"

namespace throng {

/// Rank 0's part: hands the scheduler's runs out in slices as ranks ask for them, its own thread
/// pool among them.
class Dispatcher {
 public:
  /// It counts runs, slices and times in `launch`, and saves the candidates of a search in
  /// `folder`.
  Dispatcher(Scheduler& scheduler, ThreadPool& pool, Communicator& communicator, Launch& launch,
             const JournalFolder& folder, double silence_limit);

  /// Returns once every rank has stopped and synced its journal: because the scheduler is done, a
  /// rank was asked to stop, or `carry_on`, which is called every few milliseconds, returned false.
  /// The first failure, of a rank or of `carry_on`, is thrown only then.
  void run(const std::function<bool()>& carry_on);

 private:
  struct Request {
    int rank;
    std::uint64_t fewest_runs;
    std::uint64_t runs;
  };

  void hear(int rank, const Report& report);
  void announce_candidates();
  void hand_out();
  void order(int rank, const Order& order);
  void stop_all();

  Scheduler* scheduler_;
  ThreadPool* pool_;
  Communicator* communicator_;
  Launch* launch_;
  const JournalFolder* folder_;

  std::deque<Request> requests_;
  std::ptrdiff_t announced_ = 0;  ///< candidates
  SilenceWatch silence_;
  int working_;
  bool stopping_ = false;
  std::exception_ptr failure_;
};

}  // namespace throng
