#include "plans/image.h"

#include <fmt/core.h>
#include <png.h>

#include <array>
#include <cstdio>
#include <cstring>
#include <new>

namespace throng::plans {
namespace {

constexpr std::size_t max_pixels = 100'000'000;
/// Deflate shrinks no more than about 1,032 times, and a pixel takes at least one bit.
constexpr std::size_t max_pixels_per_byte = std::size_t{8} * 1040;

/// libpng reports faults by longjmp, so the functions that call it hold nothing to destroy.
class PngDecoder {
 public:
  explicit PngDecoder(std::string_view bytes)
      : rest_(bytes),
        png_(png_create_read_struct(PNG_LIBPNG_VER_STRING, this, fail,
                                    [](png_structp, png_const_charp) {})),
        info_(png_create_info_struct(png_)) {
    if (info_ == nullptr) throw std::bad_alloc();
    png_set_read_fn(png_, this, take);
  }
  ~PngDecoder() { png_destroy_read_struct(&png_, &info_, nullptr); }
  PngDecoder(const PngDecoder&) = delete;
  PngDecoder& operator=(const PngDecoder&) = delete;

  bool read_size(Image& image) {
    if (setjmp(png_jmpbuf(png_)) != 0) return false;
    png_read_info(png_, info_);
    image.width = static_cast<int>(png_get_image_width(png_, info_));
    image.height = static_cast<int>(png_get_image_height(png_, info_));
    return true;
  }

  /// As bytes of red, green, blue and opacity.
  bool read_pixels(png_bytepp rows) {
    if (setjmp(png_jmpbuf(png_)) != 0) return false;
    png_set_expand(png_);
    png_set_strip_16(png_);
    png_set_gray_to_rgb(png_);
    png_set_add_alpha(png_, 0xFF, PNG_FILLER_AFTER);
    png_set_interlace_handling(png_);
    png_read_update_info(png_, info_);
    png_read_image(png_, rows);
    png_read_end(png_, nullptr);
    return true;
  }

  [[nodiscard]] const char* fault() const { return fault_.data(); }

 private:
  static void fail(png_structp png, png_const_charp message) {
    auto& fault = static_cast<PngDecoder*>(png_get_error_ptr(png))->fault_;
    std::snprintf(fault.data(), fault.size(), "%s", message);
    png_longjmp(png, 1);
  }

  static void take(png_structp png, png_bytep into, std::size_t count) {
    std::string_view& rest = static_cast<PngDecoder*>(png_get_io_ptr(png))->rest_;
    if (count > rest.size()) png_error(png, "it is truncated");
    std::memcpy(into, rest.data(), count);
    rest.remove_prefix(count);
  }

  std::string_view rest_;
  std::array<char, 200> fault_{};
  png_structp png_;
  png_infop info_;
};

Colour over_white(std::uint32_t stored) {
  std::array<std::uint8_t, 4> channels{};
  std::memcpy(channels.data(), &stored, channels.size());
  Colour colour = 0;
  for (int index = 0; index < 3; ++index) {
    colour = colour << 8 | (255 - ((255U - channels[index]) * channels[3] + 127) / 255);
  }
  return colour;
}

}  // namespace

Image decode_png(std::string_view bytes, const Origin& origin) {
  const auto refuse = [&](const char* fault) {
    origin.refuse(fmt::format("is a damaged PNG image: {}", fault), "Save or copy it again.");
  };
  PngDecoder decoder(bytes);
  Image image;
  if (!decoder.read_size(image)) refuse(decoder.fault());
  const std::size_t count = static_cast<std::size_t>(image.width) * image.height;
  if (count > max_pixels) {
    origin.refuse(fmt::format("has {} x {} pixels, beyond the limit of 100 million", image.width,
                              image.height),
                  "Crop it, or export it more coarsely.");
  }
  if (count > bytes.size() * max_pixels_per_byte) refuse("it is truncated");
  image.pixels.resize(count);
  std::vector<png_bytep> rows(image.height);
  for (std::size_t row = 0; row < rows.size(); ++row) {
    rows[row] = reinterpret_cast<png_bytep>(&image.pixels[row * image.width]);
  }
  if (!decoder.read_pixels(rows.data())) refuse(decoder.fault());
  for (Colour& pixel : image.pixels) pixel = over_white(pixel);
  return image;
}

}  // namespace throng::plans
