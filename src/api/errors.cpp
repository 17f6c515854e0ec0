#include <fmt/core.h>

#include <cctype>
#include <string_view>
#include <utility>

#include "api/extension.h"

namespace throng::api {
namespace {

/// Longer phrases come first.
constexpr std::pair<std::string_view, std::string_view> flag_phrases[] = {
    {" (command line)", ""},        {" with -o", ""},
    {"--overwrite", "`overwrite`"}, {"with --set", "with the override"},
    {"--set", "an override"},
};

/// False within a name or a path of the user's, such as "west--settlers".
bool stands_alone(std::string_view text, std::size_t at, std::string_view phrase) {
  if (!phrase.starts_with(' ') && at > 0 && text[at - 1] != ' ') return false;
  const std::size_t end = at + phrase.size();
  return end == text.size() || (std::isalnum(static_cast<unsigned char>(text[end])) == 0 &&
                                text[end] != '-' && text[end] != '_');
}

}  // namespace

struct InputError::Parts {
  throng::InputError original;
  throng::InputError reworded;
};

std::string InputError::file() const { return parts_ ? parts_->reworded.source().file : ""; }
int InputError::line() const { return parts_ ? parts_->reworded.source().line : 0; }
std::string InputError::key() const { return parts_ ? parts_->reworded.key() : ""; }
std::string InputError::problem() const { return parts_ ? parts_->reworded.problem() : what(); }
std::string InputError::remedy() const { return parts_ ? parts_->reworded.remedy() : ""; }

InputError Extension::publish(const throng::InputError& error) {
  // An override stands in no file.
  const bool overridden = error.source().file.ends_with(flag_phrases[0].first);
  const throng::InputError reworded(error.key(), without_flags(error.problem()),
                                    without_flags(error.remedy()),
                                    overridden ? Source{} : error.source());
  InputError published(reworded.what());
  published.parts_ = std::make_shared<InputError::Parts>(InputError::Parts{error, reworded});
  return published;
}

throng::InputError Extension::for_program(const InputError& error) {
  return error.parts_ ? error.parts_->original : throng::InputError("", error.what(), "");
}

std::string without_flags(std::string text) {
  for (const auto& [flag, words] : flag_phrases) {
    for (std::size_t at = 0; (at = text.find(flag, at)) != std::string::npos;) {
      const bool is_flag = stands_alone(text, at, flag);
      if (is_flag) text.replace(at, flag.size(), words);
      at += is_flag ? words.size() : flag.size();
    }
  }
  return text;
}

CancellationCheck check_of(const StopRequest& stop) {
  return [&stop] {
    if (stop && stop()) throw Cancelled("stopped on request");
  };
}

void require_point(std::uint64_t point, std::uint64_t count, const std::string& file) {
  if (point < count) return;
  throw Extension::publish(
      {"", fmt::format("there is no point {}; the last is {}", point, count - 1), "", {file}});
}

}  // namespace throng::api
