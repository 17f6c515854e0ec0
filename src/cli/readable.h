#pragma once

#include <string>

#include "base/count_text.h"

// Quantities as people like to read them.
namespace throng::cli {

/// "0.42 s", "17 s", "4 min 5 s", "3 h 20 min", "2 d 4 h"
std::string readable_time(double seconds);
/// "3,400 runs/s", "2.5 runs/s", "12 runs/h"
std::string readable_rate(double runs_per_second);
/// "512 bytes", "1.25 GB"
std::string readable_bytes(double bytes);
/// Without the unit: "0.000120", "2.5", "1,200"
std::string readable_hours(double hours);

}  // namespace throng::cli
