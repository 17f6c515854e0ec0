#pragma once

#include <string>
#include <string_view>

namespace throng {

/// What a key, a table or a preset means. An empty topic gives an overview, and an unknown one an
/// InputError with a suggestion.
std::string explain(std::string_view topic);

/// Every setting and preset, as the Markdown of docs/settings.md.
std::string settings_reference();

}  // namespace throng
