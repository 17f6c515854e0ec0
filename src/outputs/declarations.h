#pragma once

#include <cstdint>
#include <string_view>

#include "outputs/record.h"

// The results that are no series and no lists of people, in the order in which `metrics` writes
// them.
namespace throng {

/// What a result means in a run that was cut off, or that lost people.
enum class Censoring : std::uint8_t {
  share,       ///< 0 or 1, and always known. Its mean is a share of the runs
  growing,     ///< never falls, so an unfinished run gives a lower bound
  event_time,  ///< when the last of some people left; infinite if the run ended before that
  last_event,  ///< the same, but anyone who is not yet out could still make it later
  per_person,  ///< a mean over people, and a lower bound unless all of them got out
  unknown,     ///< the rest of an unfinished run could have moved it either way
};

/// Files do not store it, so it follows from the name. Users' own metrics are `unknown`.
Censoring censoring_of(std::string_view output);

/// What every run gives.
std::vector<OutputSpec> declare_totals();
std::vector<OutputSpec> declare_line(const std::string& name);
std::vector<OutputSpec> declare_area(const std::string& name);
std::vector<OutputSpec> declare_exit_flows();
std::vector<OutputSpec> declare_time_split();
/// Of a row that is a population of copied runs. A plain run has no value for them.
std::vector<OutputSpec> declare_splitting();
inline constexpr int splitting_output_count = 4;
/// For a study with a rule that takes people out.
std::vector<OutputSpec> declare_removal();
std::vector<OutputSpec> declare_storeys(const std::vector<std::string>& names);

}  // namespace throng
