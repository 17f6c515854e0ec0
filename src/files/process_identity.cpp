#include "files/process_identity.h"

#include <fcntl.h>
#include <fmt/core.h>
#include <unistd.h>

#include <cerrno>
#include <csignal>
#include <filesystem>
#include <sstream>

#include "files/files.h"

namespace throng {
namespace {

/// Empty if it cannot be read.
std::string read_proc(const std::string& path) {
  const int descriptor = ::open(path.c_str(), O_RDONLY | O_CLOEXEC);
  if (descriptor < 0) return {};
  std::string text(1024, '\0');
  const ssize_t length = ::read(descriptor, text.data(), text.size());
  ::close(descriptor);
  text.resize(length > 0 ? static_cast<std::size_t>(length) : 0);
  return text;
}

/// One word for all the processes that know each other by number.
std::string process_space() {
  const std::string boot = read_proc("/proc/sys/kernel/random/boot_id");
  std::error_code unknown;
  return (boot.empty() ? host_name() : boot.substr(0, boot.find('\n'))) + "/" +
         std::filesystem::read_symlink("/proc/self/ns/pid", unknown).string();
}

/// Tells a process from a later one of the same number. "ended" for a zombie, and "unknown" if
/// /proc does not show it.
std::string start_time(pid_t process) {
  const std::string status = read_proc(fmt::format("/proc/{}/stat", process));
  if (status.empty()) return "unknown";
  std::istringstream fields(status.substr(status.rfind(')') + 1));
  std::string field;
  fields >> field;
  if (field == "Z" || field == "X") return "ended";
  for (int number = 4; number <= 22; ++number) fields >> field;  // as numbered in proc(5)
  return field;
}

}  // namespace

std::string own_process_identity() {
  return fmt::format("{} {} {} {}\n", process_space(), ::getpid(), start_time(::getpid()),
                     host_name());
}

std::optional<bool> process_is_alive(const std::string& identity) {
  std::string space;
  pid_t process = 0;
  std::string started;
  std::istringstream(identity) >> space >> process >> started;
  if (!identity.ends_with('\n') || process <= 0 || space != process_space()) return {};
  const std::string seen = start_time(process);
  if (seen == "unknown") return ::kill(process, 0) == 0 || errno == EPERM;
  return seen == started;
}

}  // namespace throng
