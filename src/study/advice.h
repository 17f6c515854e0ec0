#pragma once

#include <string>
#include <vector>

#include "study/study_parts.h"

// What can run, but is unlikely to be what the user meant.
namespace throng {

/// The same subject, such as a line's key, stands for the same fault at another point.
struct Warning {
  std::string subject;
  std::string text;
};

/// What can be told from a point's setup alone.
std::vector<Warning> warnings_of_point(const ResolvedPoint& point);
/// Adds those about where the plan puts people, and which exits it leaves them.
void warn_of_plan(const ResolvedPoint& point, std::vector<Warning>& warnings);

/// Adds those about profiles, timetables and density limits that do not do what they seem to.
void warn_of_people(const ResolvedPoint& point, std::vector<Warning>& warnings);

/// Adds the known limits of the model that the study meets.
void warn_of_model_limits(const ResolvedPoint& point, std::vector<Warning>& warnings);

/// The likely cause of a run in which nobody makes progress, and a remedy.
std::string explain_gridlock(const Scenario& scenario);

}  // namespace throng
