#pragma once

#include <stdexcept>
#include <string_view>
#include <utility>

#include "settings/tables.h"

namespace throng {

template <class Enum>
using Word = std::pair<std::string_view, Enum>;

/// Specialised for each enum that a setting names, with `static constexpr Word<Enum> words[]`.
template <class Enum>
struct WordsOf;

template <class Enum>
constexpr Enum enum_named(std::string_view word) {
  for (const auto& [text, value] : WordsOf<Enum>::words) {
    if (text == word) return value;
  }
  throw std::logic_error("the enum has no value for this word");
}

/// A handle on a setting whose words name an enum. A word that the enum lacks is a compile error.
template <Table table, class Enum>
class WordSetting : public Setting<table> {
 public:
  consteval WordSetting(const char* name) : Setting<table>(name) {
    const std::string_view words = this->spec().words;
    for (std::size_t start = 0, end = 0; end <= words.size(); ++end) {
      if (end < words.size() && words[end] != '|') continue;
      enum_named<Enum>(words.substr(start, end - start));
      start = end + 1;
    }
  }
};

}  // namespace throng
