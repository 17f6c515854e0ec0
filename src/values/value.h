#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "base/input_error.h"

namespace throng {

/// The line of a value that was given as an option.
inline constexpr int command_line = -1;

/// A TOML value. Whole and fractional numbers are one kind, so 2 is as good as 2.0.
struct Value {
  enum class Kind { boolean, number, text, list, table };

  Kind kind = Kind::number;
  double number = 0;         ///< also a boolean's 0 or 1
  std::string text;          ///< also the digits of a whole number that a double would round
  std::vector<Value> items;  ///< of a list, or of a table in the order of the file
  std::string name;          ///< within its table
  int line = 0;
  int column = 0;
  std::uint64_t digest = 0;  ///< if not 0, stands for the content in `hash_of`

  static Value of_number(double number, int line = 0);
  static Value of_boolean(bool truth, int line = 0);
  static Value of_text(std::string text, int line = 0);

  [[nodiscard]] bool is(Kind wanted) const { return kind == wanted; }
  /// A table's entry, or null.
  [[nodiscard]] const Value* find(std::string_view wanted) const;
  /// The study adds the name of the file.
  [[nodiscard]] Source source() const { return {"", line}; }
};

std::uint64_t hash_of(std::string_view bytes);
/// Of the content alone: not of where it stands, nor of the order of a table.
std::uint64_t hash_of(const Value& value);

/// The shortest text that reads back as the same number.
std::string number_text(double number);
std::string toml_string(std::string_view text);
/// Quoted only if it must be.
std::string toml_key(std::string_view name);
/// On one line, with the entries of tables sorted.
std::string toml_text(const Value& value);
/// `toml_text`, cut short for a message.
std::string brief_text(const Value& value);

/// Throws InputError for bad syntax, dates, and nesting past the limit.
Value parse_toml(std::string_view text);
/// What stands after the equals sign. All its parts are given `line`.
Value parse_toml_value(std::string_view text, int line);

}  // namespace throng
