#include "ensemble/placement.h"

#include <fmt/core.h>
#include <omp.h>
#include <sched.h>
#include <unistd.h>

#include <algorithm>
#include <cstdlib>
#include <fstream>
#include <map>
#include <set>

#include "files/bytes.h"
#include "files/files.h"

namespace throng {
namespace {

std::vector<int> bound_cpus() {
  std::set<int> cpus;
  // With OMP_PLACES, OpenMP has already narrowed this thread's own mask to the first place.
  for (int place = 0; place < omp_get_num_places(); ++place) {
    std::vector<int> ids(static_cast<std::size_t>(omp_get_place_num_procs(place)));
    omp_get_place_proc_ids(place, ids.data());
    cpus.insert(ids.begin(), ids.end());
  }
  cpu_set_t mask;
  if (cpus.empty() && sched_getaffinity(0, sizeof mask, &mask) == 0) {
    for (int cpu = 0; cpu < CPU_SETSIZE; ++cpu) {
      if (CPU_ISSET(cpu, &mask)) cpus.insert(cpu);
    }
  }
  for (int cpu = cpus.empty() ? omp_get_num_procs() : 0; cpu > 0; --cpu) cpus.insert(cpu - 1);
  return {cpus.begin(), cpus.end()};
}

int number_in_environment(const char* name) {
  const char* text = std::getenv(name);
  if (text == nullptr) return 0;
  return static_cast<int>(std::clamp<long>(std::strtol(text, nullptr, 10), 0, most_threads));
}

int container_allowance() {
  long quota = 0;
  long period = 0;
  std::ifstream("/sys/fs/cgroup/cpu.max") >> quota >> period;
  return quota > 0 && period > 0 ? static_cast<int>((quota + period - 1) / period) : 0;
}

/// Each CPU counts for a rank as one over the number of ranks that are bound to it.
int own_cpus(const Affinity& affinity, const std::map<int, int>& ranks_on_cpu) {
  double share = 0;
  for (const int cpu : affinity.cpus) share += 1.0 / ranks_on_cpu.at(cpu);
  const int cpus = std::max(1, static_cast<int>(share + 1e-6));
  return affinity.allowance > 0 ? std::min(cpus, affinity.allowance) : cpus;
}

constexpr const char* binding_remedy =
    "With mpirun, add --bind-to none or --map-by slot:PE=THREADS; with srun, --cpus-per-task.";

}  // namespace

Affinity own_affinity() {
  const bool scheduled = std::getenv("SLURM_JOB_ID") != nullptr;
  const bool launched = std::getenv("OMPI_COMM_WORLD_SIZE") != nullptr;
  const int granted = number_in_environment("SLURM_CPUS_PER_TASK");
  return {.host = host_name(),
          .cpus = bound_cpus(),
          .allowance = granted > 0 ? granted : container_allowance(),
          .host_cpus = launched && !scheduled ? static_cast<int>(sysconf(_SC_NPROCESSORS_ONLN)) : 0,
          .preset_threads = number_in_environment("OMP_NUM_THREADS")};
}

std::vector<Affinity> gather_affinities(Communicator& communicator) {
  std::vector<Affinity> affinities;
  for (const std::string& bytes : communicator.gather(encode(own_affinity()))) {
    affinities.push_back(decode<Affinity>(bytes));
  }
  return affinities;
}

Placement place_threads(const std::vector<Affinity>& affinities, int requested) {
  std::map<std::string, std::map<int, int>> ranks_on_cpu;
  for (const Affinity& affinity : affinities) {
    for (const int cpu : affinity.cpus) ++ranks_on_cpu[affinity.host][cpu];
  }

  Placement placement;
  for (const Affinity& affinity : affinities) {
    const int cpus = own_cpus(affinity, ranks_on_cpu[affinity.host]);
    const int asked = requested > 0 ? requested : affinity.preset_threads;
    const int threads = asked > 0 ? asked : cpus;
    const auto used = static_cast<int>(ranks_on_cpu[affinity.host].size());
    const std::size_t rank = placement.threads.size();
    placement.threads.push_back(threads);
    if (!placement.warnings.empty()) continue;

    if (threads > cpus) {
      placement.warnings.push_back(fmt::format(
          "{} has {} threads but {} to itself, so they will take turns. {}",
          affinities.size() > 1 ? fmt::format("rank {}", rank) : "this process", threads,
          cpus == 1 ? "only one core" : fmt::format("only {} cores", cpus), binding_remedy));
    } else if (asked == 0 && affinity.allowance == 0 && 2 * used < affinity.host_cpus) {
      placement.warnings.push_back(fmt::format("binding leaves {} of the {} CPUs of {} idle. {}",
                                               affinity.host_cpus - used, affinity.host_cpus,
                                               affinity.host, binding_remedy));
    }
  }
  return placement;
}

Parallel choose_parallel(const Workload& workload) {
  // Below this, a step is over before the threads have met.
  constexpr std::uint64_t cells_per_thread = 16384;
  // About what threads achieve when they share the cells of a large run.
  constexpr double shared_efficiency = 0.75;

  if (workload.threads == 1) return Parallel::runs;
  if (workload.threads * workload.run_bytes > workload.memory_bytes / 2) return Parallel::cells;
  const auto threads = static_cast<std::uint64_t>(workload.threads);
  const std::uint64_t runs = std::max<std::uint64_t>(workload.runs, 1);
  const std::uint64_t turns = (runs + threads - 1) / threads;
  const double efficiency = static_cast<double>(runs) / static_cast<double>(turns * threads);
  const bool large = workload.cells >= cells_per_thread * threads;
  return large && efficiency < shared_efficiency ? Parallel::cells : Parallel::runs;
}

}  // namespace throng
