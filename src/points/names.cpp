#include "points/names.h"

#include <fmt/core.h>

#include <algorithm>

#include "settings/limits.h"
#include "values/words.h"

namespace throng {
namespace {

/// netCDF looks a name up in its composed form (NFC), so it cannot find one that is stored in any
/// other. These are the usual characters that composing changes. UTF-8 sorts as its code points do.
constexpr std::pair<std::string_view, std::string_view> uncomposed[]{
    {"\u0300", "\u0345"},                        // combining accents
    {"\u037E", "\u037E"}, {"\u0387", "\u0387"},  // Greek punctuation
    {"\u0958", "\u095F"}, {"\u09DC", "\u09DF"},  // letters with a nukta
    {"\u1161", "\u11C2"},                        // parts of Hangul syllables
    {"\u2126", "\u2126"}, {"\u212A", "\u212B"},  // the signs for ohm, kelvin and angstrom
    {"\u3099", "\u309A"},                        // combining marks of kana
};

bool is_uncomposed(std::string_view rest) {
  return std::any_of(std::begin(uncomposed), std::end(uncomposed), [&](const auto& range) {
    const std::string_view letter = rest.substr(0, range.first.size());
    return range.first <= letter && letter <= range.second;
  });
}

void check_name(const Section& section) {
  const std::string_view name = section.name;
  const auto fault = [&](const std::string& problem, const char* remedy) {
    return InputError(fmt::format("{}.{}", section.table->prefix, shortened(toml_key(name))),
                      problem + ", so netCDF and xarray could not read the result", remedy,
                      {"", section.line});
  };
  if (name.size() > limits::name_bytes) {
    throw fault(
        fmt::format("the name has {} bytes, over the limit of {}", name.size(), limits::name_bytes),
        "Shorten it.");
  }
  for (std::size_t at = 0; at < name.size(); ++at) {
    const auto code = static_cast<unsigned char>(name[at]);
    if (code < 0x20 || code == 0x7F) {
      throw fault("the name holds a tab, a line break or another control character", "Remove it.");
    }
    if (code >= 0xC0 && is_uncomposed(name.substr(at))) {
      throw fault("the name is not in Unicode's composed form (NFC)",
                  "Type each letter and its accent as one character, or leave the accent out.");
    }
  }
}

}  // namespace

void check_names(const PointSpace& space) {
  for (const Section& section : space.sections()) check_name(section);
}

}  // namespace throng
