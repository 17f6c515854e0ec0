// NumPy's .npy format, versions 1 to 3, for two-dimensional arrays of plain numbers.

#include <fmt/core.h>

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

std::array<int, 2> rows_and_columns(std::string_view entry, const Origin& origin) {
  const std::string_view shape = trimmed(entry.substr(0, entry.find(')')), "( ,");
  const std::size_t comma = shape.find(',');
  const auto rows = whole_number(trimmed(shape.substr(0, comma), " L"));
  const auto columns = whole_number(trimmed(shape.substr(comma + 1), " L"));
  if (comma == std::string_view::npos || !rows || !columns || *rows < 1 || *columns < 1) {
    origin.refuse(fmt::format("has the shape ({})", printable(shape)),
                  "Save an array with two dimensions: rows and columns.");
  }
  require_grid_size(static_cast<double>(*columns), static_cast<double>(*rows), origin.key);
  return {static_cast<int>(*rows), static_cast<int>(*columns)};
}

}  // namespace

NumberGrid read_numpy(std::string_view bytes, const Origin& origin) {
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
  const auto [rows, columns] = rows_and_columns(header_entry(header, "shape", origin), origin);
  const std::size_t count = static_cast<std::size_t>(rows) * columns;
  if (bytes.size() != count * type.size) {
    origin.refuse(fmt::format("{}: {} x {} values need {} bytes, and it has {}",
                              bytes.size() < count * type.size ? "is truncated" : "is too long",
                              rows, columns, count * type.size, bytes.size()),
                  save_again);
  }
  NumberGrid grid{columns, rows, std::vector<double>(count)};
  for (std::size_t index = 0; index < count; ++index) {
    grid.values[by_columns ? index % rows * columns + index / rows : index] =
        type.value(bytes.substr(index * type.size));
  }
  return grid;
}

}  // namespace throng::plans
