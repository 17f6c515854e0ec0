#include "values/csv_reader.h"

#include <fmt/core.h>

#include <algorithm>

#include "values/words.h"

namespace throng {
namespace {

void trim_field(std::string& field) {
  constexpr std::string_view no_break_space = "\xC2\xA0";
  std::string_view rest = trimmed(field);
  while (rest.starts_with(no_break_space)) rest = trimmed(rest.substr(2));
  while (rest.ends_with(no_break_space)) rest = trimmed(rest.substr(0, rest.size() - 2));
  if (rest.size() != field.size()) field = std::string(rest);
}

}  // namespace

std::string_view csv_text(std::string_view bytes, const std::string& key, const std::string& file) {
  if (bytes.find('\0') != std::string_view::npos) {
    const bool wide = bytes.starts_with("\xFF\xFE") || bytes.starts_with("\xFE\xFF");
    throw InputError(key, wide ? "the table is in UTF-16" : "the table is not text",
                     "Save it as CSV in UTF-8.", {file});
  }
  if (bytes.starts_with("\xEF\xBB\xBF")) bytes.remove_prefix(3);
  return bytes;
}

void CsvReader::read_quoted(std::string& field) {
  for (; at_ < text_.size(); ++at_) {
    if (text_[at_] == '"' && text_.substr(++at_, 1) != "\"") return;
    if (text_[at_] == '\n') ++next_line_;
    field += text_[at_];
  }
  torn_ = true;
}

void CsvReader::read_record(std::vector<std::string>& fields) {
  fields.assign(1, {});
  line_ = next_line_++;
  while (at_ < text_.size()) {
    const char letter = text_[at_++];
    if (letter == '\r' && text_.substr(at_, 1) == "\n") ++at_;
    if (letter == '\r' || letter == '\n') return;
    if (letter == separator_) {
      fields.emplace_back();
    } else if (letter == '"' && trimmed(fields.back()).empty()) {
      read_quoted(fields.back());
    } else {
      fields.back() += letter;
    }
  }
}

bool CsvReader::next(std::vector<std::string>& fields) {
  while (at_ < text_.size()) {
    const bool comment = text_[at_] == '#';
    read_record(fields);
    std::for_each(fields.begin(), fields.end(), trim_field);
    if (torn_) return true;  // even a comment, for it has swallowed the rows below
    const auto is_empty = [](const std::string& field) { return field.empty(); };
    // A spreadsheet writes its errors as #N/A or #DIV/0!, and those are no comments.
    if (comment && (fields.front() == "#" || fields.front().starts_with("# "))) continue;
    if (!std::all_of(fields.begin(), fields.end(), is_empty)) return true;
  }
  return false;
}

void CsvReader::check_record(const std::vector<std::string>& fields,
                             const std::vector<std::string>& headings, const std::string& key,
                             const std::string& file) const {
  if (torn_) throw InputError(key, "a quote is never closed", "Close it.", {file, line_});
  for (std::size_t i = 1; i < fields.size(); ++i) {
    if (fields[i].empty() || (i < headings.size() && !headings[i].empty())) continue;
    throw InputError(key, fmt::format("column {} has a value but no heading", i + 1),
                     "Head it or clear it. Decimal commas need semicolons between the columns.",
                     {file, line_});
  }
}

std::string csv_field(std::string_view text) {
  if (text.find_first_of(",;\t\"\r\n#") == std::string_view::npos) return std::string(text);
  std::string quoted = "\"";
  for (const char letter : text) quoted.append(letter == '"' ? 2 : 1, letter);
  return quoted + '"';
}

}  // namespace throng
