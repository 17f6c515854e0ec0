#include <fmt/core.h>
#include <unistd.h>

#include <csignal>
#include <cstdio>
#include <new>
#include <stdexcept>

#include "api/extension.h"
#include "base/input_error.h"
#include "base/version.h"
#include "cli/commands.h"
#include "journal/format.h"
#include "mpi/launcher.h"
#include "results/study_groups.h"

namespace throng::cli {
namespace {

std::string overview() {
  std::string text =
      "Throng runs ensembles of floor-field crowd simulations.\n\n"
      "Usage: throng COMMAND [arguments]\n\nCommands:\n";
  for (const Command& command : command_table()) {
    text += fmt::format("  {:<9}{}\n", command.name, command.summary);
  }
  return text +
         "\n`throng COMMAND --help` describes a command, and `throng --version` this build.\n"
         "Exit status: 0 done, 1 failure, 2 bad input, 3 not passed under analyze --strict,\n"
         "75 stopped early and can be continued.\n";
}

std::string version_text() {
  return fmt::format("throng {}\nrules version {}, file format version {}\n{}, {}\n",
                     throng_version(), rules_version, format_version, build_description(),
                     mpi_description());
}

Command find_command(const std::string& name) {
  std::string names;
  for (Command& command : command_table()) {
    if (command.name == name) return std::move(command);
    names += (names.empty() ? "" : ", ") + command.name;
  }
  throw InputError("", fmt::format("\"{}\" is not a command", name),
                   name.ends_with(".toml") ? "To run that study: throng run " + shell_word(name)
                                           : "The commands are " + names + ".");
}

int show(const std::string& text) {
  fmt::print("{}", text);
  return exit_done;
}

struct Call {
  Command command;
  Arguments arguments;
};

Call read_call(const std::vector<std::string>& words) {
  Command command = find_command(words[0]);
  Arguments arguments = parse_arguments(command, {words.begin() + 1, words.end()});
  return {std::move(command), std::move(arguments)};
}

/// Under a launcher every rank gets the same words, and only rank 0 should answer or object.
bool is_for_rank_zero_alone(const std::vector<std::string>& words) {
  try {
    return read_call(words).arguments.has("help");
  } catch (const InputError&) {
    return true;
  }
}

int dispatch(const std::vector<std::string>& words) {
  if (launcher_rank() != 0 && !words.empty() && words[0] == "run" &&
      is_for_rank_zero_alone(words)) {
    return exit_done;
  }
  if (words.empty()) {
    std::fputs(overview().c_str(), stderr);
    return exit_bad_input;
  }
  if (words[0] == "--version") return show(version_text());
  if (words[0] == "--help" || words[0] == "-h" || words[0] == "help") {
    return show(words.size() > 1 ? help_text(find_command(words[1])) : overview());
  }
  const auto [command, arguments] = read_call(words);
  return arguments.has("help") ? show(help_text(command)) : command.perform(arguments);
}

/// Network storage may report a failed write only when a descriptor of the file is closed.
bool output_arrived() {
  if (std::fflush(stdout) != 0 || std::ferror(stdout) != 0) return false;
  const int copy = ::dup(STDOUT_FILENO);
  return copy < 0 || ::close(copy) == 0;
}

int fail(const char* message, int status) {
  complain("error", {"", message, ""});
  return status;
}

}  // namespace
}  // namespace throng::cli

int main(int argc, char** argv) {
  using namespace throng::cli;
  std::signal(SIGXFSZ, SIG_IGN);  // a write past the file-size limit then fails, and is reported
  try {
    const int status = throng::api::with_public_errors([&] {
      return dispatch({argv + 1, argv + argc});
    });
    return output_arrived() ? status : fail("cannot write to standard output", exit_failure);
  } catch (const throng::api::InputError& error) {
    complain("error", throng::api::Extension::for_program(error));
    return exit_bad_input;
  } catch (const std::bad_alloc&) {
    return fail("out of memory\n  `throng check` estimates what a study needs.", exit_failure);
  } catch (const std::exception& error) {
    return fail(error.what(), exit_failure);
  }
}
