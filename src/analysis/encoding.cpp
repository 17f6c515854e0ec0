#include "analysis/encoding.h"

#include <fmt/core.h>

#include <cmath>

namespace throng::analysis {

std::string csv_text(std::string_view text) {
  const std::size_t first = text.find_first_not_of(' ');
  const bool like_formula = first != std::string_view::npos &&
                            std::string_view("=+-@\t\r\n").find(text[first]) != std::string::npos;
  if (!like_formula && text.find_first_of("\",;\t\r\n") == std::string_view::npos) {
    return std::string(text);
  }
  std::string field = like_formula ? "\"'" : "\"";
  for (const char letter : text) field.append(letter == '"' ? 2 : 1, letter);
  return field + '"';
}

std::string csv_number(double number) {
  return std::isnan(number) ? "" : fmt::format("{}", number);
}

std::string csv_value(const Scalar& value) {
  return std::holds_alternative<std::string>(value) ? csv_text(to_text(value)) : to_text(value);
}

std::string json_text(std::string_view text) {
  std::string json = "\"";
  for (const char letter : text) {
    if (letter == '"' || letter == '\\') json += '\\';
    if (static_cast<unsigned char>(letter) < 0x20) {
      json += fmt::format("\\u{:04x}", static_cast<int>(letter));
    } else {
      json += letter;
    }
  }
  return json + '"';
}

std::string json_number(double number) {
  return std::isfinite(number) ? fmt::format("{}", number) : "null";
}

std::string json_value(const Scalar& value) {
  if (const double* number = std::get_if<double>(&value)) return json_number(*number);
  return std::holds_alternative<bool>(value) ? to_text(value) : json_text(to_text(value));
}

std::string json_array(const std::vector<std::string>& items) {
  std::string json = "[";
  for (const std::string& item : items) json += (json.size() > 1 ? ", " : "") + item;
  return json + ']';
}

std::string json_object(const JsonMembers& members) {
  std::string json = "{";
  for (const auto& [name, value] : members)
    json += fmt::format("{}{}: {}", json.size() > 1 ? ", " : "", json_text(name), value);
  return json + '}';
}

}  // namespace throng::analysis
