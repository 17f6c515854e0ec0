#include "cli/python_package.h"

#include <fcntl.h>
#include <fmt/core.h>
#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <csignal>
#include <cstdio>
#include <cstdlib>
#include <filesystem>
#include <optional>
#include <sstream>
#include <stdexcept>

namespace throng::cli {
namespace {

// Both scripts put the bundled package in the place of the working directory on the module path:
// a file of the user's must not stand in for a module.
constexpr const char* python_prelude = R"(import os, sys
sys.path = [sys.argv.pop(1)] + [folder for folder in sys.path if folder]
)";

constexpr const char* python_probe = R"(from importlib.util import find_spec
lacks = [name for name in sys.argv[1:] if not getattr(find_spec(name), "origin", None)]
sys.stdout.write("Python 3.10 or later" if sys.version_info < (3, 10) else ", ".join(lacks))
)";

constexpr const char* python_launch = R"(os.environ["THRONG_PROGRAM"] = sys.argv.pop(1)
from throng.__main__ import main
sys.exit(main(sys.argv[1:]))
)";

std::filesystem::path own_executable() { return std::filesystem::read_symlink("/proc/self/exe"); }

/// An installation holds the package here, and a build tree holds a link to the checkout's.
std::filesystem::path bundled_package() {
  return own_executable().parent_path().parent_path() / "share" / "throng" / "python";
}

std::vector<std::string> candidate_interpreters() {
  if (const char* chosen = std::getenv("THRONG_PYTHON"); chosen != nullptr && *chosen != '\0') {
    return {chosen};
  }
  const char* path = std::getenv("PATH");
  std::istringstream folders(fmt::format("{}:{}:/usr/bin", own_executable().parent_path().string(),
                                         path != nullptr ? path : ""));
  std::vector<std::string> found;
  for (std::string folder; std::getline(folders, folder, ':');) {
    const std::string file = folder + "/python3";
    if (!folder.empty() && access(file.c_str(), X_OK) == 0 &&
        std::find(found.begin(), found.end(), file) == found.end()) {
      found.push_back(file);
    }
  }
  return found;
}

std::optional<pid_t> start_python(const std::string& interpreter, const char* script,
                                  const std::vector<std::string>& arguments,
                                  const posix_spawn_file_actions_t* redirections) {
  std::vector<std::string> words{interpreter, "-c", std::string(python_prelude) + script,
                                 bundled_package().string()};
  words.insert(words.end(), arguments.begin(), arguments.end());
  std::vector<char*> argv(words.size() + 1, nullptr);
  std::transform(words.begin(), words.end(), argv.begin(), [](auto& word) { return word.data(); });
  pid_t child = 0;
  if (posix_spawnp(&child, argv[0], redirections, nullptr, argv.data(), environ) != 0) {
    return std::nullopt;
  }
  return child;
}

/// The exit status as a shell would give it.
int wait_for_python(pid_t child) {
  int status = 0;
  while (waitpid(child, &status, 0) < 0) {
    if (errno != EINTR) return EXIT_FAILURE;
  }
  return WIFEXITED(status) ? WEXITSTATUS(status) : 128 + WTERMSIG(status);
}

/// What is wrong with an interpreter, or nothing if it suits.
std::string interpreter_fault(const std::string& interpreter,
                              const std::vector<std::string>& modules) {
  std::array<int, 2> ends{};
  if (pipe2(ends.data(), O_CLOEXEC) != 0) return "cannot be started";
  posix_spawn_file_actions_t redirections;
  posix_spawn_file_actions_init(&redirections);
  posix_spawn_file_actions_adddup2(&redirections, ends[1], STDOUT_FILENO);
  posix_spawn_file_actions_addopen(&redirections, STDERR_FILENO, "/dev/null", O_WRONLY, 0);
  const std::optional<pid_t> child =
      start_python(interpreter, python_probe, modules, &redirections);
  posix_spawn_file_actions_destroy(&redirections);
  close(ends[1]);

  std::string lacks;
  std::array<char, 256> buffer{};
  for (ssize_t size = 0; (size = read(ends[0], buffer.data(), buffer.size())) > 0;) {
    lacks.append(buffer.data(), static_cast<std::size_t>(size));
  }
  close(ends[0]);
  if (!child || wait_for_python(*child) != 0) return "cannot be started";
  return lacks.empty() ? lacks : "lacks " + lacks;
}

}  // namespace

PythonPackage::PythonPackage(const std::string& purpose, const std::vector<std::string>& modules) {
  std::vector<std::string> wanted{"throng"};
  wanted.insert(wanted.end(), modules.begin(), modules.end());
  std::string faults;
  for (const std::string& candidate : candidate_interpreters()) {
    const std::string fault = interpreter_fault(candidate, wanted);
    if (fault.empty()) {
      interpreter_ = candidate;
      return;
    }
    faults += fmt::format("\n  {} {}", candidate, fault);
  }
  const std::string folder = std::filesystem::exists(bundled_package())
                                 ? std::filesystem::canonical(bundled_package()).string()
                                 : "CHECKOUT/tools/python";
  throw std::runtime_error(
      fmt::format("{} needs Throng's Python package and its libraries.{}\n"
                  "Install them with\n  python3 -m pip install {}\n"
                  "or name a Python that has them in THRONG_PYTHON.",
                  purpose, faults.empty() ? "\n  No python3 was found." : faults, folder));
}

int PythonPackage::run(const std::vector<std::string>& arguments) const {
  std::vector<std::string> words{own_executable().string()};
  words.insert(words.end(), arguments.begin(), arguments.end());
  std::fflush(nullptr);
  const std::optional<pid_t> child = start_python(interpreter_, python_launch, words, nullptr);
  if (!child) throw std::runtime_error(fmt::format("{} cannot be started", interpreter_));
  // Ctrl-C reaches Python too. We outlive it, so that our caller can remove its scratch files.
  const auto handler = std::signal(SIGINT, SIG_IGN);
  const int status = wait_for_python(*child);
  std::signal(SIGINT, handler);
  return status;
}

}  // namespace throng::cli
