#include "values/value.h"

#include <fmt/core.h>

#include <algorithm>
#include <bit>
#include <utility>

#include "base/mix.h"
#include "values/words.h"

namespace throng {

Value Value::of_number(double number, int line) {
  return {.kind = Kind::number, .number = number + 0.0, .line = line};  // no negative zero
}

Value Value::of_boolean(bool truth, int line) {
  return {.kind = Kind::boolean, .number = truth ? 1.0 : 0.0, .line = line};
}

Value Value::of_text(std::string text, int line) {
  return {.kind = Kind::text, .text = std::move(text), .line = line};
}

const Value* Value::find(std::string_view wanted) const {
  for (const Value& item : items) {
    if (item.name == wanted) return &item;
  }
  return nullptr;
}

std::uint64_t hash_of(std::string_view bytes) {
  std::uint64_t hash = bytes.size();
  for (std::size_t start = 0; start < bytes.size(); start += 8) {
    std::uint64_t word = 0;
    for (const char byte : bytes.substr(start, 8)) {
      word = word << 8 | static_cast<unsigned char>(byte);
    }
    hash = mix(hash, word);
  }
  return hash;
}

std::uint64_t hash_of(const Value& value) {
  if (value.digest != 0) return value.digest;
  std::uint64_t hash = mix(static_cast<std::uint64_t>(value.kind) + hash_of(value.text),
                           std::bit_cast<std::uint64_t>(value.number));
  for (const Value& item : value.items) {
    hash = value.is(Value::Kind::list) ? mix(hash, hash_of(item))
                                       : hash + mix(hash_of(item.name), hash_of(item));
  }
  return hash;
}

std::string number_text(double number) { return fmt::format("{}", number); }

std::string toml_string(std::string_view text) {
  std::string result = "\"";
  for (const char letter : text) {
    const auto code = static_cast<unsigned char>(letter);
    if (letter == '"' || letter == '\\') {
      result += {'\\', letter};
    } else if (letter == '\n') {
      result += "\\n";
    } else if (code < 0x20 || code == 0x7F) {
      result += fmt::format("\\u{:04X}", code);
    } else {
      result += letter;
    }
  }
  return result + '"';
}

std::string toml_key(std::string_view name) {
  constexpr std::string_view bare =
      "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_-";
  const bool is_bare = !name.empty() && name.find_first_not_of(bare) == std::string_view::npos;
  return is_bare ? std::string(name) : toml_string(name);
}

std::string toml_text(const Value& value) {
  if (value.is(Value::Kind::boolean)) return value.number != 0 ? "true" : "false";
  if (value.is(Value::Kind::text)) return toml_string(value.text);
  if (value.is(Value::Kind::number)) {
    return value.text.empty() ? number_text(value.number) : value.text;
  }
  const bool is_list = value.is(Value::Kind::list);
  std::vector<std::string> parts;
  parts.reserve(value.items.size());
  for (const Value& item : value.items) {
    parts.push_back(is_list ? toml_text(item) : toml_key(item.name) + " = " + toml_text(item));
  }
  if (is_list) return "[" + join(parts, ", ") + "]";
  std::sort(parts.begin(), parts.end());
  return "{ " + join(parts, ", ") + " }";
}

std::string brief_text(const Value& value) { return shortened(toml_text(value)); }

}  // namespace throng
