#pragma once

#include <cstdint>
#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

// How a command declares what it takes. Boost.Program_options stays behind this header.
#include "base/input_error.h"

namespace throng::cli {

enum ExitStatus : int {
  exit_done = 0,
  exit_failure = 1,
  exit_bad_input = 2,
  exit_not_passed = 3,
  exit_stopped = 75,  ///< EX_TEMPFAIL: the same command continues the work
};

struct Option {
  std::string name;   ///< "seeds", or "output,o" to add a short form
  std::string value;  ///< "N" in the help; empty for a switch. "P Q" takes two words
  std::string help;
  bool repeatable = false;
};

struct Operand {
  std::string name;  ///< "STUDY"
  bool required = true;
};

/// A parsed command line. Options go by their long names and operands by theirs.
/// Every accessor throws an InputError that names the option if its value will not do.
class Arguments {
 public:
  using Values = std::map<std::string, std::vector<std::string>, std::less<>>;

  Arguments(Values values, std::string command_line);

  [[nodiscard]] bool has(std::string_view name) const;
  /// For an operand, or an option that the command cannot do without.
  [[nodiscard]] const std::string& text(std::string_view name) const;
  [[nodiscard]] std::string text_or(std::string_view name, std::string fallback) const;
  /// Every word given to a repeatable or two-word option, in order.
  [[nodiscard]] std::vector<std::string> texts(std::string_view name) const;
  [[nodiscard]] std::optional<std::int64_t> integer(std::string_view name, std::int64_t min,
                                                    std::int64_t max) const;
  /// One of `choices`; the first is the default.
  [[nodiscard]] std::string choice(std::string_view name,
                                   const std::vector<std::string>& choices) const;
  /// Seconds, from `90s`, `15m`, `4h`, `2d`, `1h30m`, `03:59:00` or `2-12:00:00`.
  [[nodiscard]] std::optional<double> duration(std::string_view name) const;

  /// As it could be typed into a shell again.
  [[nodiscard]] const std::string& command_line() const { return command_line_; }

 private:
  Values values_;
  std::string command_line_;
};

struct Command {
  std::string name;
  std::string summary;  ///< one line, in lower case, for the list of commands
  std::vector<Operand> operands;
  std::vector<Option> options;  ///< --help is added
  std::string details;          ///< ends the command's help: what to know, and examples
  /// Returns the exit status. An InputError becomes status 2, and any other exception status 1.
  int (*perform)(const Arguments&) = nullptr;
};

/// `words` follow the command's name. If they ask for help, the result has "help" and nothing else.
Arguments parse_arguments(const Command& command, const std::vector<std::string>& words);
std::string help_text(const Command& command);

/// `word` must be a whole number from `min` to `max`; otherwise the InputError names `option`.
std::int64_t parse_integer(std::string_view option, std::string_view word, std::int64_t min,
                           std::int64_t max);
/// `word` as one word of a POSIX shell, in quotes only if it needs them.
std::string shell_word(std::string_view word);

/// Prints "throng: warning: ..." on standard error.
void warn(std::string_view message);
/// Prints an "error" or a "warning". With THRONG_MESSAGES=json, which the Python package sets, it
/// is one line of JSON.
void complain(std::string_view kind, const InputError& fault);

}  // namespace throng::cli
