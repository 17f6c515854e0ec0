#include "values/words.h"

#include <algorithm>
#include <numeric>

namespace throng {
namespace {

/// Insertions, deletions, replacements and swaps of neighbours.
std::size_t edit_distance(const std::string& a, const std::string& b) {
  std::vector<std::size_t> row(b.size() + 1);
  std::iota(row.begin(), row.end(), 0);
  std::vector<std::size_t> above = row;
  for (std::size_t i = 1; i <= a.size(); ++i) {
    const std::vector<std::size_t> two_above = above;
    above = row;
    row[0] = i;
    for (std::size_t j = 1; j <= b.size(); ++j) {
      const std::size_t replaced = above[j - 1] + (a[i - 1] == b[j - 1] ? 0 : 1);
      row[j] = std::min({above[j] + 1, row[j - 1] + 1, replaced});
      if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1]) {
        row[j] = std::min(row[j], two_above[j - 2] + 1);
      }
    }
  }
  return row.back();
}

/// As evac_time is of evacuation_time.
bool is_abbreviation(std::string_view typed, std::string_view candidate) {
  const std::vector<std::string> starts = split(typed, '_');
  const std::vector<std::string> words = split(candidate, '_');
  return std::equal(starts.begin(), starts.end(), words.begin(), words.end(),
                    [](const std::string& start, const std::string& word) {
                      return word == start || (start.size() >= 3 && word.starts_with(start));
                    });
}

}  // namespace

std::vector<std::string> split(std::string_view text, char separator) {
  std::vector<std::string> parts;
  for (std::size_t start = 0; start < text.size();) {
    const std::size_t end = std::min(text.find(separator, start), text.size());
    parts.emplace_back(text.substr(start, end - start));
    start = end + 1;
  }
  return parts;
}

std::string join(const std::vector<std::string>& parts, std::string_view separator) {
  std::string text;
  for (const std::string& part : parts) {
    if (&part != parts.data()) text += separator;
    text += part;
  }
  return text;
}

std::string alternatives(const std::vector<std::string>& parts) {
  if (parts.size() < 2) return join(parts, "");
  return join({parts.begin(), parts.end() - 1}, ", ") + " or " + parts.back();
}

std::string_view trimmed(std::string_view text) {
  constexpr std::string_view blank = " \t\r\n";
  const std::size_t first = text.find_first_not_of(blank);
  if (first == std::string_view::npos) return {};
  return text.substr(first, text.find_last_not_of(blank) - first + 1);
}

std::string lower_case(std::string_view text) {
  std::string lower(text);
  for (char& letter : lower) {
    if (letter >= 'A' && letter <= 'Z') letter = static_cast<char>(letter - 'A' + 'a');
  }
  return lower;
}

std::string shortened(std::string text) {
  std::size_t length = 80;
  if (text.size() <= length) return text;
  while (length > 0 && (static_cast<unsigned char>(text[length]) & 0xC0) == 0x80) --length;
  return text.substr(0, length) + "...";
}

int index_in(std::string_view list, std::string_view word) {
  int index = 0;
  for (std::size_t start = 0; start < list.size(); ++index) {
    const std::size_t end = std::min(list.find('|', start), list.size());
    if (list.substr(start, end - start) == word) return index;
    start = end + 1;
  }
  return -1;
}

std::string nearest_word(std::string_view typed, const std::vector<std::string>& candidates) {
  const std::string word = lower_case(shortened(std::string(typed)));
  std::string nearest;
  std::size_t least = word.size();
  for (const std::string& candidate : candidates) {
    const std::size_t distance = is_abbreviation(word, candidate)
                                     ? 1
                                     : edit_distance(word, lower_case(shortened(candidate)));
    if (distance < least && 3 * distance <= std::max(word.size(), candidate.size())) {
      least = distance;
      nearest = candidate;
    }
  }
  return nearest;
}

std::string suggestion(std::string_view typed, const std::vector<std::string>& candidates) {
  const std::string nearest = nearest_word(typed, candidates);
  if (!nearest.empty()) return "Did you mean " + nearest + "?";
  return candidates.empty() ? "There is none to choose from."
                            : "Use " + alternatives(candidates) + ".";
}

}  // namespace throng
