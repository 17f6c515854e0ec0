#include <fmt/core.h>
#include <toml++/toml.h>

#include <algorithm>
#include <tuple>

#include "values/value.h"

namespace throng {
namespace {

constexpr int most_nesting = 32;

/// The position of the last character of the string or comment that begins at `start`.
std::size_t end_of_literal(std::string_view text, std::size_t start) {
  const char mark = text[start];
  if (mark == '#') return std::min(text.find('\n', start), text.size()) - 1;
  const std::string triple(3, mark);
  const bool is_long = text.substr(start, 3) == triple;
  for (std::size_t at = start + (is_long ? 3 : 1); at < text.size(); ++at) {
    if (mark == '"' && text[at] == '\\') {
      ++at;
    } else if (!is_long && (text[at] == mark || text[at] == '\n')) {
      return at;
    } else if (is_long && text.substr(at, 3) == triple) {
      return std::min(text.find_first_not_of(mark, at), text.size()) - 1;
    }
  }
  return text.size();
}

/// The parser recurses once for each part of a dotted key, without a limit of its own.
void check_nesting(std::string_view text) {
  int dots = 0;
  int brackets = 0;
  for (std::size_t at = 0; at < text.size(); ++at) {
    const char letter = text[at];
    if (letter == '#' || letter == '"' || letter == '\'') at = end_of_literal(text, at);
    if (letter == '[' || letter == '{') ++brackets;
    if (letter == ']' || letter == '}') --brackets;
    if (letter == '\n' || letter == ',' || letter == '=') dots = 0;
    if (letter == '.') ++dots;
    if (dots >= most_nesting || brackets > most_nesting) {
      const std::string_view before = text.substr(0, at);
      throw InputError("", fmt::format("nested more than {} deep", most_nesting),
                       "No setting needs that. Is this a study file?",
                       {"", 1 + static_cast<int>(std::count(before.begin(), before.end(), '\n'))});
    }
  }
}

Value converted(const toml::node& node, const std::string& key);

Value converted_table(const toml::table& table, const std::string& key) {
  Value value{.kind = Value::Kind::table};
  for (const auto& [name, entry] : table) {
    Value item = converted(entry, key + (key.empty() ? "" : ".") + std::string(name.str()));
    item.name = name.str();
    value.items.push_back(std::move(item));
  }
  std::stable_sort(value.items.begin(), value.items.end(), [](const Value& a, const Value& b) {
    return std::tie(a.line, a.column) < std::tie(b.line, b.column);
  });
  return value;
}

Value converted(const toml::node& node, const std::string& key) {
  const auto line = static_cast<int>(node.source().begin.line);
  Value value;
  if (const auto* table = node.as_table()) {
    value = converted_table(*table, key);
  } else if (const auto* list = node.as_array()) {
    value.kind = Value::Kind::list;
    value.items.reserve(list->size());
    for (const toml::node& item : *list) value.items.push_back(converted(item, key));
  } else if (const auto* whole = node.as_integer()) {
    constexpr std::int64_t exact = std::int64_t{1} << 53;
    value = Value::of_number(static_cast<double>(whole->get()));
    if (whole->get() > exact || whole->get() < -exact) value.text = std::to_string(whole->get());
  } else if (const auto* real = node.as_floating_point()) {
    value = Value::of_number(real->get());
  } else if (const auto* truth = node.as_boolean()) {
    value = Value::of_boolean(truth->get());
  } else if (const auto* text = node.as_string()) {
    value = Value::of_text(text->get());
  } else {
    throw InputError(key, "no setting takes a date or a time of day",
                     "Give a time as a number, and text in quotes.", {"", line});
  }
  value.line = line;
  value.column = static_cast<int>(node.source().begin.column);
  return value;
}

void move_to_line(Value& value, int line) {
  value.line = line;
  for (Value& item : value.items) move_to_line(item, line);
}

}  // namespace

Value parse_toml(std::string_view text) {
  if (text.starts_with("\xFF\xFE") || text.starts_with("\xFE\xFF")) {
    throw InputError("", "the file is in UTF-16", "Save it as UTF-8.");
  }
  check_nesting(text);
  try {
    return converted(toml::parse(text), "");
  } catch (const toml::parse_error& error) {
    const std::string problem(error.description());
    throw InputError("", "not valid TOML. " + problem,
                     problem.find("utf-8") != std::string::npos
                         ? "Save the file as UTF-8."
                         : "Write key = value, with text in straight quotes and numbers as 0.5.",
                     {"", static_cast<int>(error.source().begin.line)});
  }
}

Value parse_toml_value(std::string_view text, int line) {
  Value document = parse_toml("value = " + std::string(text));
  if (document.items.size() != 1) throw InputError("", "more than one value", "Give only one.");
  Value value = std::move(document.items.front());
  move_to_line(value, line);
  return value;
}

}  // namespace throng
