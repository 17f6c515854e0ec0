#pragma once

#include <string>
#include <string_view>
#include <vector>

// Text for messages.
namespace throng {

std::vector<std::string> split(std::string_view text, char separator);
std::string join(const std::vector<std::string>& parts, std::string_view separator);
/// "a, b or c"
std::string alternatives(const std::vector<std::string>& parts);
std::string_view trimmed(std::string_view text);
/// Of ASCII letters only.
std::string lower_case(std::string_view text);
/// At most about 80 bytes, and still valid UTF-8.
std::string shortened(std::string text);

/// Where `word` stands in a list such as "a|b|c", or -1.
int index_in(std::string_view list, std::string_view word);

/// The candidate that `typed` is a likely slip for, or an empty string.
std::string nearest_word(std::string_view typed, const std::vector<std::string>& candidates);
/// "Did you mean X?", or else the list of candidates.
std::string suggestion(std::string_view typed, const std::vector<std::string>& candidates);

}  // namespace throng
