#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

// Text as editors and spreadsheets save it.
namespace throng::plans {

/// Without a byte-order mark and with plain newlines. UTF-16 is narrowed: no plan needs more than
/// ASCII.
std::string plain_text(std::string_view bytes);

struct Line {
  std::string_view text;
  int number = 0;
};

/// The lines that are not blank.
std::vector<Line> filled_lines(std::string_view text);

std::string_view trimmed(std::string_view text, std::string_view blanks = " \t\r\n");
std::vector<std::string_view> words_of(std::string_view text);
std::string lower_case(std::string_view text);
/// Safe to put in a message: cut short, with odd bytes spelled out.
std::string printable(std::string_view text, std::size_t most = 30);
std::optional<long long> whole_number(std::string_view text);

}  // namespace throng::plans
