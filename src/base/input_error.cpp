#include "base/input_error.h"

#include <fmt/core.h>

#include <utility>

namespace throng {

InputError::InputError(std::string key, std::string problem, std::string remedy, Source source)
    : key_(std::move(key)),
      problem_(std::move(problem)),
      remedy_(std::move(remedy)),
      source_(std::move(source)) {
  if (!source_.file.empty()) {
    message_ =
        source_.line > 0 ? fmt::format("{}:{}: ", source_.file, source_.line) : source_.file + ": ";
  }
  if (!key_.empty()) message_ += key_ + ": ";
  message_ += problem_;
  if (!remedy_.empty()) message_ += "\n  " + remedy_;
}

InputError InputError::at(Source source) const {
  return {key_, problem_, remedy_, std::move(source)};
}

}  // namespace throng
