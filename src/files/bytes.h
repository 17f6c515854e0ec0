#pragma once

#include <bit>
#include <cstdint>
#include <cstring>
#include <stdexcept>
#include <string>
#include <string_view>
#include <type_traits>
#include <vector>

// The encoding of journals and of messages between ranks. A type joins in by listing its members:
//   template <class Archive> void fields(Archive& archive, Point& point) { archive(point.x, ...); }
namespace throng {

static_assert(std::endian::native == std::endian::little, "journals are little-endian");

inline constexpr std::size_t longest_varint = 10;

/// Seven bits to a byte, lowest first (LEB128). Returns the end of what it wrote.
inline char* put_varint(char* to, std::uint64_t value) {
  for (; value >= 0x80; value >>= 7) *to++ = static_cast<char>(value | 0x80);
  *to++ = static_cast<char>(value);
  return to;
}

class Encoder {
 public:
  template <class... Values>
  void operator()(const Values&... values) {
    (put(values), ...);
  }
  [[nodiscard]] std::string take() { return std::move(bytes_); }

 private:
  template <class Value>
  void put(const Value& value) {
    if constexpr (std::is_same_v<Value, double>) {
      put(std::bit_cast<std::uint64_t>(value));
    } else if constexpr (std::is_integral_v<Value> || std::is_enum_v<Value>) {
      char digits[longest_varint];
      bytes_.append(digits, put_varint(digits, static_cast<std::uint64_t>(value)));
    } else {
      fields(*this, const_cast<Value&>(value));  // one list serves both directions
    }
  }
  void put(const std::string& text) {
    put(text.size());
    bytes_ += text;
  }
  template <class Value>
  void put(const std::vector<Value>& list) {
    put(list.size());
    for (const Value& value : list) put(value);
  }

  std::string bytes_;
};

class Decoder {
 public:
  explicit Decoder(std::string_view bytes = {}) : bytes_(bytes) {}

  template <class... Values>
  void operator()(Values&... values) {
    (get(values), ...);
  }

  std::uint64_t varint() {
    std::uint64_t value = 0;
    for (unsigned shift = 0;; shift += 7) {
      const auto byte = static_cast<unsigned char>(raw(1).front());
      value |= std::uint64_t{byte & 0x7FU} << (shift & 63U);
      if (byte < 0x80) return value;
    }
  }
  /// A number of items, each of which takes at least a byte.
  std::size_t count() {
    const std::uint64_t items = varint();
    require(items);
    return items;
  }
  std::string_view raw(std::size_t size) {
    require(size);
    const std::string_view front(bytes_.data(), size);
    bytes_.remove_prefix(size);
    return front;
  }

 private:
  void require(std::uint64_t size) const {
    if (size > bytes_.size()) throw std::runtime_error("a record ends too early");
  }

  template <class Value>
  void get(Value& value) {
    if constexpr (std::is_same_v<Value, double>) {
      value = std::bit_cast<double>(varint());
    } else if constexpr (std::is_integral_v<Value> || std::is_enum_v<Value>) {
      value = static_cast<Value>(varint());
    } else {
      fields(*this, value);
    }
  }
  void get(std::string& text) { text = raw(count()); }
  template <class Value>
  void get(std::vector<Value>& list) {
    list.resize(count());
    for (Value& value : list) get(value);
  }

  std::string_view bytes_;
};

template <class... Values>
std::string encode(const Values&... values) {
  Encoder encoder;
  encoder(values...);
  return encoder.take();
}

template <class Value>
Value decode(std::string_view bytes) {
  Value value{};
  Decoder{bytes}(value);
  return value;
}

/// CRC-32, continued from `so_far`.
std::uint32_t checksum(std::string_view bytes, std::uint32_t so_far = 0);

}  // namespace throng
