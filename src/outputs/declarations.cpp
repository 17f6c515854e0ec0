#include "outputs/declarations.h"

namespace throng {

std::vector<OutputSpec> declare_totals() {
  return {
      {"status", "1", "0: ended as planned; 1: unfinished", Axis::none, true},
      {"steps", "1", "steps simulated", Axis::none, true},
      {"agent_steps", "1", "people present, summed over the starts of the steps", Axis::none, true},
      {"entered", "1", "people who entered", Axis::none, true},
      {"evacuated", "1", "people who left", Axis::none, true},
      {"blocked_arrivals", "1", "arrivals dropped for want of a free cell", Axis::none, true},
      {"end_time", "s", "time at which the run ended"},
      {"evacuation_time", "s", "evacuation time"},
      {"mean_travel_time", "s", "mean travel time"},
      {"moves_per_person", "1", "moves per person"},
      {"exit_count", "1", "people through the exit", Axis::exit, true},
      {"crowd_evacuation_time", "s", "evacuation time of the crowd", Axis::crowd},
      {"stalled", "1", "1: stopped by run.stall_time", Axis::none, true},
      {"waiting_outside", "1", "people still waiting to enter at the end", Axis::none, true},
      {"mean_entry_wait", "s", "mean time spent waiting to enter"},
  };
}

std::vector<OutputSpec> declare_line(const std::string& name) {
  const std::string key = "lines." + name;
  return {
      {key + ".count", "1", "net crossings of " + name, Axis::none, true},
      {key + ".flow", "1/s", "flow across " + name},
      {key + ".rate", "1/s", "net crossings of " + name + " per second of its window"},
      {key + ".forward", "1", "forward crossings of " + name, Axis::none, true},
      {key + ".backward", "1", "backward crossings of " + name, Axis::none, true},
  };
}

std::vector<OutputSpec> declare_area(const std::string& name) {
  const std::string key = "areas." + name;
  return {
      {key + ".density", "1/m^2", "mean density in " + name},
      {key + ".speed", "m/s", "mean speed of net progress in " + name},
      {key + ".path_speed", "m/s", "mean speed along the paths in " + name},
  };
}

}  // namespace throng
