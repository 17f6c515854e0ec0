#include <fmt/core.h>

#include <array>

#include "base/input_error.h"
#include "plans/readers.h"
#include "plans/text.h"

namespace throng::plans {
namespace {

constexpr const char* use_import = "Convert it with `throng import`.";
constexpr const char* use_known_format = "Give a WKT, PNG, text map, MovingAI or .npy file.";

struct ForeignFormat {
  std::string_view start;
  const char* name;
  const char* remedy;
};

constexpr std::array<ForeignFormat, 15> foreign_formats{{
    {"\xFF\xD8\xFF", "a JPEG image", "Save the original drawing as PNG."},
    {"GIF8", "a GIF image", "Save it as PNG."},
    {"II*", "a TIFF image", "Save it as PNG."},
    {"%PDF", "a PDF document", "Export the plan as DXF or PNG."},
    {"AC10", "a DWG drawing", "Export it as DXF, and convert that with `throng import`."},
    {"AutoCAD Binary DXF", "a DXF drawing", use_import},
    {"0\nSECTION", "a DXF drawing", use_import},
    {"999\n", "a DXF drawing", use_import},
    {"ISO-10303-21", "an IFC model", use_import},
    {"{", "JSON", "If it is a Vadere scenario, convert it with `throng import`."},
    {"<", "XML, SVG or HTML", use_known_format},
    {"PK\x03\x04", "a ZIP archive, such as .npz or .xlsx", "Unpack or export the one plan in it."},
    {"\x1F\x8B", "compressed with gzip", "Unpack it first."},
    {"\x89HDF", "an HDF5 file", use_known_format},
    {"version https://git-lfs", "a Git LFS pointer", "Fetch the file with `git lfs pull`."},
}};

Format format_of_contents(std::string_view bytes, const Origin& origin) {
  if (bytes.starts_with("\x89PNG")) return Format::png;
  if (bytes.starts_with("\x93NUMPY")) return Format::numpy;
  const std::string text = plain_text(bytes.substr(0, 1 << 16));
  const std::string_view head = trimmed(text);
  if (head.empty()) origin.refuse("is empty", "Save or copy it again.");
  for (const ForeignFormat& format : foreign_formats) {
    if (head.starts_with(format.start)) {
      origin.refuse(fmt::format("is {}", format.name), format.remedy);
    }
  }
  if (head.find('\0') != std::string_view::npos) {
    origin.refuse("is a binary file of an unknown kind", use_known_format);
  }
  const std::string start = lower_case(trimmed(head, "\"").substr(0, 20));
  for (const char* word : {"geometrycollection", "multi", "polygon", "linestring", "srid="}) {
    if (start.starts_with(word)) return Format::wkt;
  }
  return Format::text;
}

}  // namespace

void Origin::refuse(const std::string& problem, const std::string& remedy) const {
  throw InputError(key, fmt::format("{} {}", name.empty() ? "the map" : name, problem), remedy);
}

void Origin::refuse(int line, const std::string& problem, const std::string& remedy) const {
  throw InputError(
      key, fmt::format("line {} of {} {}", line, name.empty() ? "the map" : name, problem), remedy);
}

Format format_of(const PlanFile& file, const Origin& origin) {
  constexpr std::array<const char*, 4> names{"plain text", "WKT", "a PNG image", "a NumPy array"};
  const Format found = format_of_contents(file.bytes ? *file.bytes : std::string_view{}, origin);
  const std::string name = lower_case(file.name);
  const Format promised = name.ends_with(".wkt")   ? Format::wkt
                          : name.ends_with(".png") ? Format::png
                          : name.ends_with(".npy") ? Format::numpy
                                                   : found;
  if (found != promised) {
    origin.refuse(fmt::format("is not {}: it seems to be {}, and begins \"{}\"",
                              names[static_cast<int>(promised)], names[static_cast<int>(found)],
                              printable(*file.bytes, 16)),
                  "Check the file and its extension.");
  }
  return found;
}

}  // namespace throng::plans
