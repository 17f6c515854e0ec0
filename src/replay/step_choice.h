#pragma once

#include <string>
#include <vector>

#include "engine/scenario.h"

namespace throng {

/// The steps of a run that a picture shows. Step 0 is the start.
class StepChoice {
 public:
  /// Reads "0,100,200", "40:320" or "0:end:5" (first:last:stride, ends included). Throws
  /// InputError for anything else, and for a step after `last`.
  static StepChoice parse(const std::string& text, Step last);
  /// Steps 0 and `last` and, at one stride, as many between them as keep the count within `most`.
  static StepChoice spread(Step last, Step most);

  [[nodiscard]] bool contains(Step step) const;
  /// Steps that two ranges share count twice.
  [[nodiscard]] Step size() const;

 private:
  struct Range {
    Step first = 0;
    Step last = 0;
    Step stride = 1;
  };
  std::vector<Range> ranges_;
};

}  // namespace throng
