#include "language/syntax.h"

#include <fmt/core.h>
#include <algorithm>
#include <charconv>
#include <cmath>

namespace throng::language {

namespace {

bool is_digit(char letter) { return letter >= '0' && letter <= '9'; }
bool is_letter(char letter) {
  return (letter >= 'a' && letter <= 'z') || (letter >= 'A' && letter <= 'Z') || letter == '_';
}
bool is_in_name(char letter) { return is_letter(letter) || is_digit(letter); }

/// Recursive descent, from the loosest binding to the tightest:
/// or, and, not, comparisons, + -, * /, a sign, ^.
class Parser {
 public:
  explicit Parser(const Formula& formula) : formula_(formula), text_(formula.text) {}

  Expression whole() {
    Expression expression = disjunction();
    if (skip_blanks() < text_.size()) throw unexpected("an operator");
    return expression;
  }

 private:
  using Level = Expression (Parser::*)();

  std::size_t skip_blanks() {
    return at_ = std::min(text_.find_first_not_of(" \t\r\n", at_), text_.size());
  }

  /// Consumes the first of `signs` that comes next.
  std::string_view take(std::initializer_list<std::string_view> signs) {
    const std::string_view rest = text_.substr(skip_blanks());
    for (const std::string_view sign : signs) {
      if (!rest.starts_with(sign)) continue;
      if (is_letter(sign[0]) && rest.size() > sign.size() && is_in_name(rest[sign.size()]))
        continue;
      sign_column_ = at_ + 1;
      at_ += sign.size();
      return sign;
    }
    return {};
  }

  [[nodiscard]] InputError unexpected(const char* wanted) const {
    const std::string_view rest = text_.substr(at_);
    if (rest.empty()) {
      return formula_.fault(
          at_ + 1, fmt::format("the expression ends where {} should come", wanted), "Complete it.");
    }
    const char* remedy =
        rest[0] == '&'   ? "Write and."
        : rest[0] == '|' ? "Write or."
        : rest[0] == '!' ? "Write not."
        : rest[0] == '=' ? "Compare with ==, <= or >=."
        : rest[0] == '?' ? "Write if(condition, yes, no)."
        : rest[0] == ')' ? "Check that the brackets match, and that no value is missing."
        : rest[0] == '*' && at_ > 0 && text_[at_ - 1] == '*' ? "Write a power as a^b."
        : rest[0] == ',' ? "Write decimals with a point, and a comma only between arguments."
        : is_in_name(rest[0]) || rest[0] == '('
            ? "Write a product as a * b."
            : "The operators are + - * / ^ < <= > >= == != and or not.";
    return formula_.fault(at_ + 1, fmt::format("expected {}", wanted), remedy);
  }

  [[nodiscard]] InputError too_deep() const {
    return formula_.fault(
        std::min(at_ + 1, text_.size()), fmt::format("nested more than {} deep", most_depth),
        "Give a part of it a name, as a field or a state, or split it into several terms.");
  }

  void add_argument(Expression& call, Expression argument) const {
    call.depth = std::max(call.depth, argument.depth + 1);
    if (call.depth > most_depth) throw too_deep();
    call.arguments.push_back(std::move(argument));
  }

  /// A call of the sign that was just taken.
  [[nodiscard]] Expression call_of(std::string_view sign) const {
    return {.kind = Expression::Kind::call, .column = sign_column_, .name = std::string(sign)};
  }

  Expression nested(Level level) {
    if (++nesting_ > most_depth) throw too_deep();
    Expression expression = (this->*level)();
    --nesting_;
    return expression;
  }

  Expression binary(Expression left, std::string_view sign, Level right) {
    Expression call = call_of(sign);
    add_argument(call, std::move(left));
    add_argument(call, nested(right));
    return call;
  }

  Expression chain(std::initializer_list<std::string_view> signs, Level tighter) {
    Expression left = (this->*tighter)();
    for (std::string_view sign = take(signs); !sign.empty(); sign = take(signs)) {
      left = binary(std::move(left), sign, tighter);
    }
    return left;
  }

  Expression prefixed(std::string_view sign, Level same) {
    Expression call = call_of(sign);
    add_argument(call, nested(same));
    return call;
  }

  Expression disjunction() { return chain({"or"}, &Parser::conjunction); }
  Expression conjunction() { return chain({"and"}, &Parser::negation); }
  Expression negation() {
    return take({"not"}).empty() ? comparison() : prefixed("not", &Parser::negation);
  }
  Expression sum() { return chain({"+", "-"}, &Parser::product); }
  Expression product() { return chain({"*", "/"}, &Parser::signed_value); }

  Expression comparison() {
    const std::initializer_list<std::string_view> signs{"<=", ">=", "==", "!=", "<", ">"};
    Expression left = sum();
    const std::string_view sign = take(signs);
    if (sign.empty()) return left;
    left = binary(std::move(left), sign, &Parser::sum);
    if (take(signs).empty()) return left;
    throw formula_.fault(sign_column_, "comparisons do not chain", "Write a < b and b < c.");
  }

  Expression signed_value() {
    if (!take({"+"}).empty()) return nested(&Parser::signed_value);
    if (!take({"-"}).empty()) return prefixed("unary -", &Parser::signed_value);
    Expression base = value();
    return take({"^"}).empty() ? base : binary(std::move(base), "^", &Parser::signed_value);
  }

  void close_bracket() {
    if (take({")"}).empty()) throw unexpected("an operator or )");
  }

  Expression value() {
    if (!take({"("}).empty()) {
      Expression inner = nested(&Parser::disjunction);
      close_bracket();
      return inner;
    }
    const char next = at_ < text_.size() ? text_[at_] : '\0';
    if (is_digit(next) || next == '.') return number();
    if (next == '\'') return quoted_name();
    if (!is_letter(next)) throw unexpected("a number, a name or (");

    const std::size_t first = at_;
    while (at_ < text_.size() && (is_in_name(text_[at_]) || text_[at_] == '.')) ++at_;
    Expression named{.kind = Expression::Kind::name,
                     .column = first + 1,
                     .name = std::string(text_.substr(first, at_ - first))};
    if (take({"("}).empty()) return named;
    named.kind = Expression::Kind::call;
    if (!take({")"}).empty()) return named;
    do {
      add_argument(named, nested(&Parser::disjunction));
    } while (!take({","}).empty());
    close_bracket();
    return named;
  }

  Expression number() {
    Expression literal{.column = at_ + 1};
    const auto [end, error] =
        std::from_chars(&text_[at_], text_.data() + text_.size(), literal.number);
    if (error != std::errc{}) {
      throw formula_.fault(at_ + 1, "this is no number of single precision",
                           "Write it as 0.5 or 1e-3, within 1e-38 and 1e38.");
    }
    at_ = static_cast<std::size_t>(end - text_.data());
    return literal;
  }

  /// For a crowd whose name is no identifier.
  Expression quoted_name() {
    const std::size_t first = at_ + 1;
    const std::size_t end = text_.find('\'', first);
    if (end == std::string_view::npos)
      throw formula_.fault(first, "this quote is never closed", "Close it.");
    at_ = end + 1;
    return {.kind = Expression::Kind::name,
            .column = first,
            .name = std::string(text_.substr(first, end - first))};
  }

  const Formula& formula_;
  std::string_view text_;
  std::size_t at_ = 0;
  std::size_t sign_column_ = 0;
  int nesting_ = 0;
};

}  // namespace

InputError Formula::fault(std::size_t column, const std::string& problem,
                          const std::string& remedy) const {
  constexpr std::size_t lead = 50;
  const std::size_t first = std::min(column > lead ? column - lead : 0, text.size());
  std::string shown = text.substr(first, 90);
  for (char& letter : shown) {
    const auto code = static_cast<unsigned char>(letter);
    if (code < ' ' || code > '~') letter = code < ' ' ? ' ' : '?';
  }
  return {key,
          fmt::format("column {}: {}\n    {}\n    {:>{}}", column, problem, shown, "^",
                      std::max<std::size_t>(column - first, 1)),
          remedy};
}

Expression parse(const Formula& formula) {
  if (formula.text.size() > most_characters) {
    throw InputError(
        formula.key, fmt::format("is longer than {} characters", most_characters),
        "Give a part of it a name, as a field or a state, or split it into several terms.");
  }
  return Parser(formula).whole();
}

bool is_identifier(std::string_view text) {
  return !text.empty() && is_letter(text[0]) && std::all_of(text.begin(), text.end(), is_in_name);
}

}  // namespace throng::language
