#include "cli/study_options.h"

#include <limits>

namespace throng::cli {

std::vector<Option> study_options(const std::vector<Option>& others) {
  std::vector<Option> options{
      {"set", "KEY=VALUE", "override a setting with a TOML value; pins a swept key; repeatable",
       true},
      {"seeds", "N", "runs at each point, instead of run.seeds"}};
  options.insert(options.end(), others.begin(), others.end());
  return options;
}

Study load_study(const Arguments& arguments) {
  Study study = Study::load(
      arguments.text("STUDY"),
      {.assignments = arguments.texts("set"),
       .seeds = arguments.integer("seeds", 1, std::numeric_limits<std::int64_t>::max())});
  for (const std::string& warning : study.survey().warnings) warn(warning);
  return study;
}

}  // namespace throng::cli
