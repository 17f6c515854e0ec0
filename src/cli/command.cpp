#include "cli/command.h"

#include <fmt/core.h>

#include <algorithm>
#include <cctype>
#include <charconv>
#include <cstdio>
#include <cstdlib>
#include <utility>

#include "analysis/tidy_writer.h"
#include "api/extension.h"
#include "base/input_error.h"
#include "values/words.h"

namespace throng::cli {
namespace {

std::string flag(std::string_view name) { return fmt::format("--{}", name); }

/// Takes a number without a sign or an exponent from the front of `text`.
std::optional<double> take_amount(std::string_view& text) {
  if (text.empty() || std::isdigit(static_cast<unsigned char>(text.front())) == 0) return {};
  double amount = 0;
  const auto [end, error] =
      std::from_chars(text.data(), text.data() + text.size(), amount, std::chars_format::fixed);
  if (error != std::errc{}) return {};
  text.remove_prefix(static_cast<std::size_t>(end - text.data()));
  return amount;
}

/// Adds up amounts, each followed by one of `marks`, which must come in their order.
std::optional<double> marked_seconds(std::string_view text, std::string_view marks) {
  constexpr double seconds_in[] = {86400, 3600, 60, 1};
  double total = 0;
  for (std::size_t unit = 0; !text.empty(); ++unit) {
    const auto amount = take_amount(text);
    if (!amount || text.empty()) return {};
    unit = marks.find(text.front(), unit);
    if (unit == std::string_view::npos) return {};
    total += *amount * seconds_in[unit];
    text.remove_prefix(1);
  }
  return total;
}

}  // namespace

Arguments::Arguments(Values values, std::string command_line)
    : values_(std::move(values)), command_line_(std::move(command_line)) {}

bool Arguments::has(std::string_view name) const { return values_.contains(name); }

const std::string& Arguments::text(std::string_view name) const {
  const auto found = values_.find(name);
  if (found == values_.end() || found->second.empty()) {
    throw InputError(flag(name), "this option is required", "Add --help to see what it takes.");
  }
  return found->second.front();
}

std::string Arguments::text_or(std::string_view name, std::string fallback) const {
  if (has(name)) return text(name);
  return fallback;
}

std::vector<std::string> Arguments::texts(std::string_view name) const {
  const auto found = values_.find(name);
  return found == values_.end() ? std::vector<std::string>{} : found->second;
}

std::optional<std::int64_t> Arguments::integer(std::string_view name, std::int64_t min,
                                               std::int64_t max) const {
  if (!has(name)) return {};
  return parse_integer(flag(name), text(name), min, max);
}

std::string Arguments::choice(std::string_view name,
                              const std::vector<std::string>& choices) const {
  std::string word = text_or(name, choices.front());
  if (std::find(choices.begin(), choices.end(), word) != choices.end()) return word;
  throw InputError(flag(name), fmt::format("\"{}\" is not a choice", word),
                   fmt::format("Give one of: {}.", join(choices, ", ")));
}

std::optional<double> Arguments::duration(std::string_view name) const {
  if (!has(name)) return {};
  const std::string& word = text(name);
  // A bare 30 or 1:30 is refused: Slurm reads them as minutes, and other programs do not.
  const bool clock = std::count(word.begin(), word.end(), ':') == 2;
  const auto seconds = clock ? marked_seconds(word + 's', "-::s") : marked_seconds(word, "dhms");
  if (seconds && *seconds > 0 && *seconds < 1e9) return seconds;
  throw InputError(flag(name), fmt::format("\"{}\" is not a length of time", word),
                   "Give a time above zero with its unit, such as 90s, 15m, 4h or 03:59:00.");
}

std::int64_t parse_integer(std::string_view option, std::string_view word, std::int64_t min,
                           std::int64_t max) {
  std::int64_t value = 0;
  const auto [end, error] = std::from_chars(word.data(), word.data() + word.size(), value);
  if (error == std::errc{} && end == word.data() + word.size() && value >= min && value <= max) {
    return value;
  }
  throw InputError(std::string(option), fmt::format("\"{}\" will not do", word),
                   fmt::format("Give a whole number from {} to {}.", min, max));
}

std::string shell_word(std::string_view word) {
  const auto plain = [](unsigned char letter) {
    return std::isalnum(letter) != 0 ||
           std::string_view("_-./=:,+@%").find(static_cast<char>(letter)) != std::string_view::npos;
  };
  if (!word.empty() && std::all_of(word.begin(), word.end(), plain)) return std::string(word);
  std::string quoted = "'";
  for (const char letter : word) quoted += letter == '\'' ? "'\\''" : std::string(1, letter);
  return quoted + "'";
}

void complain(std::string_view kind, const InputError& fault) {
  using analysis::json_text;
  const char* form = std::getenv("THRONG_MESSAGES");
  std::string line =
      fmt::format("throng: {}{}\n", kind == "warning" ? "warning: " : "", fault.what());
  if (form != nullptr && std::string_view(form) == "json") {
    const api::InputError error = api::Extension::publish(fault);
    line = fmt::format(
        R"({{"kind": {}, "message": {}, "file": {}, "line": {}, "key": {}, "problem": {}, )"
        R"("remedy": {}}})"
        "\n",
        json_text(kind), json_text(error.what()), json_text(error.file()), error.line(),
        json_text(error.key()), json_text(error.problem()), json_text(error.remedy()));
  }
  std::fputs(line.c_str(), stderr);
}

void warn(std::string_view message) { complain("warning", {"", std::string(message), ""}); }

}  // namespace throng::cli
