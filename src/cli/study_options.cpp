#include "cli/study_options.h"

#include <limits>

#include "base/input_error.h"

namespace throng::cli {

std::vector<Option> study_options(const std::vector<Option>& others) {
  std::vector<Option> options{
      {"set", "KEY=VALUE", "override a setting with a TOML value; pins a swept key; repeatable",
       true},
      {"seeds", "N", "runs at each point, instead of run.seeds"}};
  options.insert(options.end(), others.begin(), others.end());
  return options;
}

Study load_study(const Arguments& arguments, const CancellationCheck& check) {
  Study study = Study::load(
      arguments.text("STUDY"),
      {.assignments = arguments.texts("set"),
       .seeds = arguments.integer("seeds", 1, std::numeric_limits<std::int64_t>::max())},
      check);
  for (const std::string& warning : study.survey().warnings) warn(warning);
  return study;
}

std::filesystem::path result_path(const Arguments& arguments, std::string_view option) {
  const std::filesystem::path study = arguments.text("STUDY");
  std::filesystem::path output =
      arguments.text_or(option, study.filename().replace_extension(".h5").string());
  std::error_code absent;
  if (std::filesystem::equivalent(study, output, absent)) {
    throw InputError("", "this would be both the study and its result",
                     "Give a study file in TOML, and another name for the result.",
                     {study.string()});
  }
  return output;
}

}  // namespace throng::cli
