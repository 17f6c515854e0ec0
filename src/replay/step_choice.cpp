#include "replay/step_choice.h"

#include <fmt/core.h>

#include <algorithm>
#include <charconv>

#include "base/input_error.h"

namespace throng {
namespace {

std::vector<std::string> split_steps(const std::string& text, char separator) {
  std::vector<std::string> parts(1);
  for (const char letter : text) {
    if (letter == separator) {
      parts.emplace_back();
    } else {
      parts.back() += letter;
    }
  }
  return parts;
}

InputError malformed_steps(const std::string& text) {
  return {"--steps", fmt::format("\"{}\" is no step and no range of steps", text),
          "Write a list such as 0,100,end, or FIRST:LAST or FIRST:LAST:STRIDE."};
}

Step read_step(const std::string& word, Step last) {
  if (word == "end") return last;
  Step step = -1;
  const char* end = word.data() + word.size();
  if (std::from_chars(word.data(), end, step).ptr != end || step < 0) throw malformed_steps(word);
  return step;
}

}  // namespace

StepChoice StepChoice::parse(const std::string& text, Step last) {
  StepChoice choice;
  for (const std::string& item : split_steps(text, ',')) {
    const std::vector<std::string> words = split_steps(item, ':');
    Range range;
    range.first = read_step(words[0], last);
    range.last = words.size() > 1 ? read_step(words[1], last) : range.first;
    range.stride = words.size() > 2 ? read_step(words[2], last) : 1;
    if (std::max(range.first, range.last) > last) {
      throw InputError("--steps", fmt::format("\"{}\" goes beyond the run's last step", item),
                       fmt::format("Choose steps from 0 to {}, which is also called end.", last));
    }
    if (words.size() > 3 || range.first > range.last || range.stride == 0) {
      throw malformed_steps(item);
    }
    choice.ranges_.push_back(range);
  }
  return choice;
}

StepChoice StepChoice::spread(Step last, Step most) {
  const Step gaps = std::max<Step>(most - 1, 1);
  const Step stride = std::max<Step>((last + gaps - 1) / gaps, 1);
  StepChoice choice;
  choice.ranges_.push_back({0, last, stride});
  if (last % stride != 0) choice.ranges_.push_back({last, last, 1});
  return choice;
}

bool StepChoice::contains(Step step) const {
  return std::any_of(ranges_.begin(), ranges_.end(), [step](const Range& range) {
    return range.first <= step && step <= range.last && (step - range.first) % range.stride == 0;
  });
}

Step StepChoice::size() const {
  Step count = 0;
  for (const Range& range : ranges_) count += (range.last - range.first) / range.stride + 1;
  return count;
}

}  // namespace throng
