#pragma once

#include <fmt/core.h>

#include <charconv>
#include <optional>
#include <string>
#include <string_view>
#include <utility>

#include "base/input_error.h"

namespace throng {

/// Such as 1,234, which is a thousand times larger if the mark groups digits.
inline bool may_be_grouped(std::string_view number, std::size_t mark) {
  const std::size_t first = number.starts_with('-') ? 1 : 0;
  return mark > first && mark - first <= 3 && number[first] != '0' && number.size() == mark + 4 &&
         number.find_first_of("eE") == std::string_view::npos;
}

/// Reads numbers with either decimal mark, as long as the file keeps to one.
class NumberReader {
 public:
  /// `separator` parts the columns, and is 0 if there is only one.
  explicit NumberReader(char separator) : separator_(separator) {}

  /// If the number may be `whole`, as a count is, even the usual mark may group thousands.
  std::optional<double> read(std::string text, bool whole, const Source& source) {
    if (text.starts_with("\xE2\x88\x92")) text.replace(0, 3, "-");
    if (text.starts_with('+') && !text.starts_with("+-")) text.erase(0, 1);
    const std::size_t at = text.find_first_of(".,");
    const char mark = at == std::string::npos ? '\0' : std::exchange(text[at], '.');
    double number = 0;
    const char* end = text.data() + text.size();
    const auto [stop, error] = std::from_chars(text.data(), end, number);
    if (error != std::errc{} || stop != end) return std::nullopt;
    if (mark != '\0') {
      Marks& marks = mark == '.' ? points_ : commas_;
      text[at] = mark;
      if (marks.source.line == 0) marks = {text, source};
      marks.certain = marks.certain || !may_be_grouped(text, at);
      // Only commas between the columns show that the point is decimal.
      const bool usual = separator_ == ';' ? mark == ',' : mark == '.';
      if (marks.doubtful.empty() && (!usual || (whole && separator_ != ','))) {
        marks.doubtful = text;
        marks.doubtful_source = source;
      }
    }
    return number;
  }

  void check_one_meaning(const std::string& key) const {
    if (points_.source.line != 0 && commas_.source.line != 0) {
      throw InputError(key,
                       fmt::format("{} has a comma, but {} in line {} has a point", commas_.first,
                                   points_.first, points_.source.line),
                       "Use one decimal mark, and no mark for thousands.", commas_.source);
    }
    for (const Marks* marks : {&points_, &commas_}) {
      if (marks->doubtful.empty() || marks->certain) continue;
      throw InputError(
          key, marks->doubtful + " is ambiguous: its mark may be decimal or group thousands",
          "Save the table with commas between columns and decimal points, and write "
          "whole numbers with no mark at all.",
          marks->doubtful_source);
    }
  }

 private:
  struct Marks {
    std::string first;
    Source source;
    bool certain = false;  ///< some number shows that this mark is decimal
    std::string doubtful;  ///< the first that needs such a proof
    Source doubtful_source;
  };

  char separator_;
  Marks points_;
  Marks commas_;
};

}  // namespace throng
