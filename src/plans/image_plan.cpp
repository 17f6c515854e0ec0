// An image becomes polygons, pixel by pixel, and so a line of one pixel blocks like any thin wall.

#include <fmt/core.h>

#include <algorithm>
#include <charconv>
#include <utility>

#include "base/input_error.h"
#include "plans/image.h"
#include "plans/raster.h"
#include "plans/text.h"

namespace throng::plans {
namespace {

enum class Role : std::uint8_t { wall, floor, exit, area };

struct Meaning {
  Colour colour = 0;
  Role role = Role::floor;
  std::string name;
};

constexpr Colour black = 0x000000;
constexpr Colour white = 0xFFFFFF;
constexpr std::size_t max_meanings = 255;
/// Channels that differ by no more than this make a grey.
constexpr int grey_spread = 40;

std::array<int, 3> channels_of(Colour colour) {
  return {static_cast<int>(colour >> 16), static_cast<int>(colour >> 8 & 0xFF),
          static_cast<int>(colour & 0xFF)};
}

bool is_grey(Colour colour) {
  const auto [red, green, blue] = channels_of(colour);
  return std::max({red, green, blue}) - std::min({red, green, blue}) <= grey_spread;
}

bool is_green(Colour colour) {
  const auto [red, green, blue] = channels_of(colour);
  return green - std::max(red, blue) > grey_spread / 2;
}

int squared_gap(Colour first, Colour second) {
  int sum = 0;
  for (int index = 0; index < 3; ++index) {
    const int gap = channels_of(first)[index] - channels_of(second)[index];
    sum += gap * gap;
  }
  return sum;
}

Colour parse_colour(const ColourSpec& row) {
  Colour colour = 0;
  const std::string& text = row.colour;
  const char* end = text.data() + text.size();
  if (text.size() != 7 || text[0] != '#' ||
      std::from_chars(text.data() + 1, end, colour, 16).ptr != end) {
    throw InputError("plan.colours." + row.name,
                     fmt::format("\"{}\" is no colour", printable(text)),
                     "Write it as \"#rrggbb\", such as \"#00ff00\".");
  }
  return colour;
}

std::vector<Meaning> given_key(const std::vector<ColourSpec>& rows) {
  if (rows.size() + 2 > max_meanings) {
    throw InputError("plan.colours", "the key has more than 253 colours", "Use fewer.");
  }
  std::vector<Meaning> key;
  const auto holds = [&](Colour colour) {
    return std::any_of(key.begin(), key.end(),
                       [&](const Meaning& each) { return each.colour == colour; });
  };
  for (const ColourSpec& row : rows) {
    const Colour colour = parse_colour(row);
    if (holds(colour)) {
      throw InputError("plan.colours." + row.name, row.colour + " is in the key twice",
                       "Give each colour one meaning.");
    }
    const auto is = [&](const std::string& word) {
      return row.name == word || row.name.starts_with(word + "_");
    };
    key.push_back({colour,
                   is("wall")                     ? Role::wall
                   : is("floor")                  ? Role::floor
                   : row.name.starts_with("exit") ? Role::exit
                                                  : Role::area,
                   row.name});
  }
  if (!holds(black)) key.push_back({black, Role::wall, ""});
  if (!holds(white)) key.push_back({white, Role::floor, ""});
  return key;
}

/// Each shade of green is an exit, and each other colour a spawn area, in reading order.
std::vector<Meaning> guessed_key(const Image& image, const Origin& origin) {
  std::vector<Meaning> key{{black, Role::wall, ""}, {white, Role::floor, ""}};
  int exits = 0;
  int areas = 0;
  Colour last = white;
  for (const Colour colour : image.pixels) {
    if (std::exchange(last, colour) == colour || is_grey(colour)) continue;
    const auto same = [&](const Meaning& each) { return each.colour == colour; };
    if (std::any_of(key.begin(), key.end(), same)) continue;
    if (key.size() == 2 + 32) {
      origin.refuse("has more than 32 colours besides greys, as smoothed edges and photos do",
                    "Name those that matter in [plan.colours]; a pixel then takes the nearest.");
    }
    key.push_back(is_green(colour) ? Meaning{colour, Role::exit, fmt::format("exit_{}", ++exits)}
                                   : Meaning{colour, Role::area, fmt::format("spawn_{}", ++areas)});
  }
  return key;
}

/// The smoothed edge of a wall is grey, and must not turn into an exit because green lies nearer.
std::uint8_t nearest_meaning(const std::vector<Meaning>& key, Colour colour) {
  const auto rank = [&](const Meaning& each) {
    const bool marked = each.role == Role::exit || each.role == Role::area;
    const int gap = squared_gap(each.colour, colour);
    return std::pair{gap > 0 && marked && is_grey(colour) && !is_grey(each.colour), gap};
  };
  const auto nearer = [&](const Meaning& a, const Meaning& b) { return rank(a) < rank(b); };
  return static_cast<std::uint8_t>(std::min_element(key.begin(), key.end(), nearer) - key.begin());
}

/// For each pixel, its place in the key.
class Classified {
 public:
  Classified(const Image& image, const std::vector<Meaning>& key)
      : width_(image.width), height_(image.height), extents_(key.size()) {
    meanings_.reserve(image.pixels.size());
    Colour last = white;
    std::uint8_t meaning = nearest_meaning(key, last);
    for (int y = height_ - 1; y >= 0; --y) {
      for (int x = 0; x < width_; ++x) {
        const Colour colour = image.pixels[meanings_.size()];
        if (std::exchange(last, colour) != colour) meaning = nearest_meaning(key, colour);
        meanings_.push_back(meaning);
        extents_[meaning].add(x, y);
        inexact_ += colour != key[meaning].colour ? 1 : 0;
      }
    }
  }

  [[nodiscard]] std::size_t inexact() const { return inexact_; }

  [[nodiscard]] Shape walkable(const std::vector<Meaning>& key) const {
    return trace_squares(width_, height_,
                         [&](int x, int y) { return key[at(x, y)].role != Role::wall; });
  }

  [[nodiscard]] Shape shape(std::size_t meaning) const {
    const Extent& box = extents_[meaning];
    if (box.east < 0) return {};
    const auto inside = [&](int x, int y) { return at(box.west + x, box.south + y) == meaning; };
    return placed(trace_squares(box.east - box.west + 1, box.north - box.south + 1, inside), 1,
                  {1.0 * box.west, 1.0 * box.south});
  }

 private:
  struct Extent {
    int west = 1 << 30;
    int east = -1;
    int south = 1 << 30;
    int north = -1;

    void add(int x, int y) {
      *this = {std::min(west, x), std::max(east, x), std::min(south, y), std::max(north, y)};
    }
  };

  [[nodiscard]] std::uint8_t at(int x, int y) const {
    return meanings_[static_cast<std::size_t>(height_ - 1 - y) * width_ + x];
  }

  int width_;
  int height_;
  std::vector<Extent> extents_;
  std::vector<std::uint8_t> meanings_;
  std::size_t inexact_ = 0;
};

}  // namespace

Sketch read_png(const PlanSpec& spec, std::string_view bytes, const Origin& origin) {
  const double pixel = spec.scale ? *spec.scale * unit_of(spec) : spec.cell_size;
  if (!(pixel > 0)) {
    throw InputError("plan.scale", "a pixel needs a length above 0",
                     "Give its length in the plan.");
  }
  Image image = decode_png(bytes, origin);
  Sketch sketch;
  sketch.grid = cover({{}, {image.width * pixel, image.height * pixel}}, spec.cell_size,
                      offset_of(spec), {0, 0}, spec.scale ? "plan.scale" : origin.key);
  const bool guessed = spec.colours.empty();
  const std::vector<Meaning> key = guessed ? guessed_key(image, origin) : given_key(spec.colours);
  const Classified classified(image, key);
  image = {};

  sketch.drawing.pixel = pixel;
  sketch.drawing.floor = placed(classified.walkable(key), pixel);
  paint(sketch.grid, sketch.drawing.floor, CellKind::floor);
  if (!spec.scale) sketch.notes.push_back(origin.name + ": with no plan.scale, a pixel is a cell");
  if (classified.inexact() > 0) {
    sketch.notes.push_back(fmt::format("{}: {} pixels took the nearest colour in the key",
                                       origin.name, classified.inexact()));
  }
  for (std::size_t index = 0; index < key.size(); ++index) {
    const Meaning& meaning = key[index];
    if (meaning.role == Role::wall || meaning.role == Role::floor) continue;
    Shape shape = placed(classified.shape(index), pixel);
    if (shape.empty()) {
      throw InputError("plan.colours." + meaning.name,
                       fmt::format("no pixel of {} is near #{:06x}", origin.name, meaning.colour),
                       "Correct the colour, or remove it from the key.");
    }
    if (guessed) {
      sketch.notes.push_back(
          fmt::format("{}: #{:06x} is taken as {}", origin.name, meaning.colour, meaning.name));
    }
    if (meaning.role == Role::area) {
      sketch.areas.push_back({meaning.name, covered_cells(sketch.grid, shape)});
    } else {
      Cells cells = touched_cells(sketch.grid, shape, sketch.drawing.floor);
      sketch.add_exit(meaning.name, std::move(cells), {std::move(shape)});
    }
  }
  return sketch;
}

}  // namespace throng::plans
