#pragma once

#include <map>
#include <string>

namespace throng {

using Settings = std::map<std::string, std::string>;
using Parts = std::map<std::string, Settings>;

/// Every part of the engine, as the settings that switch it on in the hall.
const Parts& parts();
/// Those of release 1. Its stored hashes are of these, so they never change.
const Parts& release_1_parts();
const Parts& later_parts();

/// A small room with three exits, a pillar and every kind of measurement.
Settings hall();
/// Adds a part, unless it contradicts what is there.
bool add_part(Settings& settings, const Settings& part);
std::string text_of(const Settings& settings);

}  // namespace throng
