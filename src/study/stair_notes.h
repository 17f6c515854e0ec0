#pragma once

#include <string>
#include <vector>

#include "study/advice.h"
#include "study/study.h"

namespace throng {

/// Where the cells and not the settings decide what a stair does.
void warn_of_stairs(const ResolvedPoint& point, std::vector<Warning>& warnings);

/// For `check`: where each stair lies, and what it carries. Ascents that are alike share a line.
std::vector<std::string> describe_stairs(const Study& study, std::uint64_t point);

}  // namespace throng
