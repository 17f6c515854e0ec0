#pragma once

#include <vector>

#include "cli/command.h"
#include "study/study.h"

// What the commands that take a STUDY have in common.
namespace throng::cli {

/// --set and --seeds, followed by `others`.
std::vector<Option> study_options(const std::vector<Option>& others = {});

/// Loads STUDY with those options applied, and prints its warnings.
Study load_study(const Arguments& arguments);

}  // namespace throng::cli
