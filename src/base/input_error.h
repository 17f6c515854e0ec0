#pragma once

#include <exception>
#include <string>

namespace throng {

/// Where a setting was written. `line` is 0 when it has none, as on the command line.
struct Source {
  std::string file;
  int line = 0;
};

/// A fault in what the user gave us: exit status 2. Any other exception is a failure: status 1.
/// Lower layers know only the key; the study adds the file and the line with `at`.
class InputError : public std::exception {
 public:
  InputError(std::string key, std::string problem, std::string remedy, Source source = {});

  [[nodiscard]] InputError at(Source source) const;

  [[nodiscard]] const char* what() const noexcept override { return message_.c_str(); }
  [[nodiscard]] const std::string& key() const { return key_; }
  [[nodiscard]] const std::string& problem() const { return problem_; }
  [[nodiscard]] const std::string& remedy() const { return remedy_; }
  [[nodiscard]] const Source& source() const { return source_; }

 private:
  std::string key_;
  std::string problem_;
  std::string remedy_;
  Source source_;
  std::string message_;
};

}  // namespace throng
