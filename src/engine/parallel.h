#pragma once

#include <omp.h>

#include <cstddef>

namespace throng {

/// Calls `work(task, thread)` for each task. `work` must not throw.
template <class Work>
void share_tasks(std::size_t tasks, int threads, Work work) {
  if (threads == 1 || tasks == 1) {
    for (std::size_t task = 0; task < tasks; ++task) work(task, 0);
    return;
  }
#pragma omp parallel for schedule(dynamic) num_threads(threads) default(none) shared(tasks, work)
  for (std::size_t task = 0; task < tasks; ++task) work(task, omp_get_thread_num());
}

}  // namespace throng
