#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "base/input_error.h"

namespace throng::language {

inline constexpr std::size_t most_characters = 2000;
inline constexpr int most_depth = 50;

/// An expression as a study gives it. Its key is empty if the study gives none.
struct Formula {
  std::string key;
  std::string text;

  [[nodiscard]] bool given() const { return !key.empty(); }
  /// A fault at a column of the text, which it shows.
  [[nodiscard]] InputError fault(std::size_t column, const std::string& problem,
                                 const std::string& remedy) const;
};

/// A node of an expression's tree. An operator is a call of its sign or word.
struct Expression {
  enum class Kind { number, name, call };

  Kind kind = Kind::number;
  std::size_t column = 0;  ///< from 1
  float number = 0;
  std::string name;
  std::vector<Expression> arguments;
  int depth = 1;
};

/// Throws InputError for bad syntax, and past the limits above.
Expression parse(const Formula& formula);

/// Letters, digits and underscores, not beginning with a digit.
bool is_identifier(std::string_view text);

}  // namespace throng::language
