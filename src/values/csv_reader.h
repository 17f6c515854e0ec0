#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "base/input_error.h"

namespace throng {

/// The bytes of a CSV file without their byte-order mark. Refuses UTF-16 and what is no text.
std::string_view csv_text(std::string_view bytes, const std::string& key, const std::string& file);

/// Reads one record after another, with quoted fields and any kind of line end.
class CsvReader {
 public:
  CsvReader(std::string_view text, char separator) : text_(text), separator_(separator) {}

  /// The next record that is neither blank nor a comment, with its fields trimmed. False at the
  /// end.
  bool next(std::vector<std::string>& fields);
  /// On which the last record began.
  [[nodiscard]] int line() const { return line_; }
  /// Refuses the last record if the text ended inside its quotes, or if it has a value under no
  /// heading. The first column needs none, since programs number their rows there.
  void check_record(const std::vector<std::string>& fields,
                    const std::vector<std::string>& headings, const std::string& key,
                    const std::string& file) const;

 private:
  void read_record(std::vector<std::string>& fields);
  void read_quoted(std::string& field);

  std::string_view text_;
  char separator_;
  std::size_t at_ = 0;
  int line_ = 0;
  int next_line_ = 1;
  bool torn_ = false;
};

/// Quoted only if it must be.
std::string csv_field(std::string_view text);

}  // namespace throng
