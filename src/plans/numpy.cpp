// NumPy's .npy format, versions 1 to 3, for arrays of plain numbers.

#include <fmt/core.h>

#include <algorithm>
#include <bit>
#include <cstdint>

#include "plans/number_grid.h"
#include "plans/raster.h"
#include "plans/text.h"

namespace throng::plans {
namespace {

constexpr const char* save_again = "Write it again with numpy.save.";

struct NumberType {
  char kind = 'f';
  std::size_t size = 8;
  bool big_endian = false;

  [[nodiscard]] std::uint64_t bits(std::string_view bytes) const {
    std::uint64_t word = 0;
    for (std::size_t index = 0; index < size; ++index) {
      word = word << 8 | static_cast<unsigned char>(bytes[big_endian ? index : size - 1 - index]);
    }
    return word;
  }

  [[nodiscard]] double value(std::string_view bytes) const {
    const std::uint64_t word = bits(bytes);
    if (kind == 'f' && size == 4) return std::bit_cast<float>(static_cast<std::uint32_t>(word));
    if (kind == 'f') return std::bit_cast<double>(word);
    if (kind != 'i') return static_cast<double>(word);
    const std::size_t spare = 64 - 8 * size;
    return static_cast<double>(static_cast<std::int64_t>(word << spare) >> spare);
  }
};

/// What follows a key in the header, which is a Python dictionary.
std::string_view header_entry(std::string_view header, std::string_view key, const Origin& origin) {
  const std::size_t colon = header.find(':', header.find(key));
  if (colon == std::string_view::npos) {
    origin.refuse(fmt::format("has a damaged header, without '{}'", key), save_again);
  }
  return trimmed(header.substr(colon + 1));
}

NumberType number_type(std::string_view entry, const Origin& origin) {
  const std::string_view name = trimmed(entry.substr(0, entry.find_first_of(",}")), " '\"");
  for (const std::string_view known :
       {"f8", "f4", "i1", "i2", "i4", "i8", "u1", "u2", "u4", "u8", "b1"}) {
    if (name.size() == 3 && name.ends_with(known)) {
      return {known[0], static_cast<std::size_t>(known[1] - '0'), name[0] == '>'};
    }
  }
  origin.refuse(fmt::format("holds values of the type {}", printable(name)),
                "Save an array of integers, float32 or float64.");
}

/// Frames, rows and columns.
std::array<std::size_t, 3> array_shape(std::string_view entry, bool with_frames,
                                       const Origin& origin) {
  const std::string_view shape = trimmed(entry.substr(0, entry.find(')')), "( ,");
  std::vector<std::size_t> sizes;
  for (std::size_t begin = 0, end = 0; end < shape.size() && sizes.size() < 4; begin = end + 1) {
    end = std::min(shape.find(',', begin), shape.size());
    const auto size = whole_number(trimmed(shape.substr(begin, end - begin), " L"));
    sizes.push_back(size && *size > 0 ? static_cast<std::size_t>(*size) : 0);
  }
  const bool suits = sizes.size() == 2 || (with_frames && sizes.size() == 3);
  if (!suits || std::find(sizes.begin(), sizes.end(), 0) != sizes.end()) {
    origin.refuse(fmt::format("has the shape ({})", printable(shape)),
                  fmt::format("Save an array with two dimensions: rows and columns.{}",
                              with_frames ? " Frames in time come before those." : ""));
  }
  if (sizes.size() == 2) sizes.insert(sizes.begin(), 1);
  require_grid_size(static_cast<double>(sizes[2]),
                    static_cast<double>(sizes[0]) * static_cast<double>(sizes[1]), origin.key);
  return {sizes[0], sizes[1], sizes[2]};
}

std::vector<NumberGrid> read_array(std::string_view bytes, bool with_frames, const Origin& origin) {
  if (bytes.size() < 12) origin.refuse("is truncated within its header", save_again);
  if (bytes[6] < 1 || bytes[6] > 3) origin.refuse("has an unknown version of .npy", save_again);
  const NumberType length_type{'u', bytes[6] == 1 ? 2U : 4U};
  const std::size_t header_size = length_type.bits(bytes.substr(8));
  bytes.remove_prefix(8 + length_type.size);
  if (bytes.size() < header_size) origin.refuse("is truncated within its header", save_again);
  const std::string_view header = bytes.substr(0, header_size);
  bytes.remove_prefix(header_size);

  const NumberType type = number_type(header_entry(header, "descr", origin), origin);
  const bool by_columns = header_entry(header, "fortran_order", origin).starts_with("True");
  const auto [frames, rows, columns] =
      array_shape(header_entry(header, "shape", origin), with_frames, origin);
  const std::size_t count = frames * rows * columns;
  if (bytes.size() != count * type.size) {
    origin.refuse(fmt::format("{}: {} x {} values need {} bytes, and it has {}",
                              bytes.size() < count * type.size ? "is truncated" : "is too long",
                              frames * rows, columns, count * type.size, bytes.size()),
                  save_again);
  }
  std::vector<NumberGrid> grids(frames, {static_cast<int>(columns), static_cast<int>(rows),
                                         std::vector<double>(rows * columns)});
  for (std::size_t frame = 0; frame < frames; ++frame) {
    for (std::size_t cell = 0; cell < rows * columns; ++cell) {
      const std::size_t index = by_columns
                                    ? (cell % columns * rows + cell / columns) * frames + frame
                                    : frame * rows * columns + cell;
      grids[frame].values[cell] = type.value(bytes.substr(index * type.size));
    }
  }
  return grids;
}

}  // namespace

NumberGrid read_numpy(std::string_view bytes, const Origin& origin) {
  return std::move(read_array(bytes, false, origin).front());
}

std::vector<NumberGrid> read_numpy_frames(std::string_view bytes, const Origin& origin) {
  return read_array(bytes, true, origin);
}

}  // namespace throng::plans
