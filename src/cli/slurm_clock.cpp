#include "cli/slurm_clock.h"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <cstdio>
#include <cstdlib>
#include <ctime>
#include <limits>
#include <string>
#include <string_view>

namespace throng::cli {
namespace {

/// squeue's "[[DAYS-]HOURS:]MINUTES:SECONDS", or UNLIMITED.
std::optional<double> seconds_in_clock(const char* text) {
  if (std::string_view(text).find("UNLIMITED") != std::string_view::npos) {
    return std::numeric_limits<double>::infinity();
  }
  double seconds = 0;
  for (;;) {
    char* end = nullptr;
    seconds += static_cast<double>(std::strtol(text, &end, 10));
    if (end == text) return {};
    if (*end != '-' && *end != ':') return seconds;
    seconds *= *end == '-' ? 24 : 60;
    text = end + 1;
  }
}

std::optional<double> ask_squeue(unsigned long job) {
  // A task of an array can have the number of the whole array, and squeue then lists every task.
  const std::string command = fmt::format("timeout 5 squeue -h -j {} -o '%A %L' 2>/dev/null", job);
  std::FILE* answer = popen(command.c_str(), "r");  // NOLINT(cert-env33-c)
  if (answer == nullptr) return {};
  std::optional<double> seconds;
  for (std::array<char, 128> line{}; std::fgets(line.data(), line.size(), answer) != nullptr;) {
    char* rest = nullptr;
    if (std::strtoul(line.data(), &rest, 10) == job) seconds = seconds_in_clock(rest);
  }
  pclose(answer);
  return seconds;
}

std::optional<double> seconds_until_job_ends() {
  std::optional<double> left;
  if (const char* end = std::getenv("SLURM_JOB_END_TIME")) {
    const long long time = std::strtoll(end, nullptr, 10);
    if (time > 0) left = static_cast<double>(time - std::time(nullptr));
  }
  const char* job = std::getenv("SLURM_JOB_ID");
  if (left > 0 || job == nullptr) return left;
  const std::optional<double> answer = ask_squeue(std::strtoul(job, nullptr, 10));
  return answer ? answer : left;
}

}  // namespace

std::optional<double> slurm_working_time() {
  const std::optional<double> left = seconds_until_job_ends();
  if (!left || std::isinf(*left)) return {};
  return *left - std::min(std::clamp(*left / 10, 5.0, 60.0), *left / 2);
}

}  // namespace throng::cli
