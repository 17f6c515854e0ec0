#include "results/column_writer.h"

#include <hdf5.h>
#include <libdeflate.h>

#include <algorithm>
#include <array>
#include <new>
#include <stdexcept>
#include <utility>

namespace throng {
namespace {

/// A quarter of a megabyte: it stays in the CPU's cache, and in the chunk cache of any reader.
constexpr std::uint64_t most_values_per_chunk = 1 << 15;
constexpr std::uint64_t fewest_values_per_chunk = 1 << 9;
/// In the chunks of all columns together: 64 MB.
constexpr std::uint64_t values_held = 1 << 23;

}  // namespace

ChunkCompressor::ChunkCompressor(std::size_t columns, CancellationCheck check_cancelled)
    : values_per_chunk_(
          std::clamp(values_held / columns, fewest_values_per_chunk, most_values_per_chunk)),
      check_cancelled_(std::move(check_cancelled)),
      deflater_(libdeflate_alloc_compressor(1), libdeflate_free_compressor) {
  if (!deflater_) throw std::bad_alloc();
}

std::span<const unsigned char> ChunkCompressor::compress(std::span<const std::uint64_t> words) {
  check_cancelled();
  shuffled_.resize(words.size_bytes());
  for (std::size_t byte = 0; byte < sizeof(std::uint64_t); ++byte) {
    unsigned char* __restrict plane = shuffled_.data() + byte * words.size();
    const std::uint64_t* __restrict from = words.data();
    for (std::size_t i = 0; i < words.size(); ++i) {
      plane[i] = static_cast<unsigned char>(from[i] >> (8 * byte));
    }
  }
  deflated_.resize(libdeflate_zlib_compress_bound(deflater_.get(), shuffled_.size()));
  return {deflated_.data(),
          libdeflate_zlib_compress(deflater_.get(), shuffled_.data(), shuffled_.size(),
                                   deflated_.data(), deflated_.size())};
}

ColumnWriter::ColumnWriter(const hdf5::Group& group, const std::string& name, hdf5::Type type,
                           const hdf5::Shape& shape, ChunkCompressor& compressor)
    : compressor_(&compressor), holds_doubles_(type == hdf5::Type::float64) {
  for (std::size_t axis = 1; axis < shape.size(); ++axis) width_ *= shape[axis];
  size_ = shape[0] * width_;
  hdf5::Shape chunk;
  if (size_ > 0) {
    const std::uint64_t most = compressor.values_per_chunk();
    chunk = shape;
    chunk[0] = std::clamp<std::uint64_t>(most / width_, 1, shape[0]);
    chunk_.resize(chunk[0] * std::min<std::uint64_t>(width_, most));
    if (width_ > most) {
      line_ = width_ / shape[1];
      chunk[1] = std::max<std::uint64_t>(most / line_, 1);
      chunk_.resize(chunk[1] * line_);
    }
    begin_chunk();
  }
  dataset_ = group.create_dataset(name, type, shape, chunk);
}

void ColumnWriter::begin_chunk() {
  const std::uint64_t to_edge =
      chunk_.size() < width_ ? width_ - written_ % width_ : size_ - written_;
  room_ = std::min<std::uint64_t>(chunk_.size(), to_edge);
  used_ = 0;
}

void ColumnWriter::write_chunk() {
  if (written_ + used_ > size_) throw std::logic_error("more values than their dataset holds");
  std::fill(chunk_.begin() + static_cast<std::ptrdiff_t>(used_), chunk_.end(), 0);
  const std::span<const unsigned char> bytes = compressor_->compress(chunk_);
  const std::array<hsize_t, H5S_MAX_RANK> corner{written_ / width_, written_ % width_ / line_};
  hdf5::checked(
      H5Dwrite_chunk(dataset_.id(), H5P_DEFAULT, 0, corner.data(), bytes.size(), bytes.data()));
  written_ += used_;
  begin_chunk();
}

}  // namespace throng
