#include "results/column_writer.h"

#include <hdf5.h>
#include <libdeflate.h>

#include <algorithm>
#include <array>
#include <new>
#include <stdexcept>

namespace throng {
namespace {

/// A quarter of a megabyte: it stays in the CPU's cache, and in the chunk cache of any reader.
constexpr std::uint64_t values_per_chunk = 1 << 15;

}  // namespace

ChunkCompressor::ChunkCompressor()
    : deflater_(libdeflate_alloc_compressor(1), libdeflate_free_compressor) {
  if (!deflater_) throw std::bad_alloc();
}

std::span<const unsigned char> ChunkCompressor::compress(std::span<const std::uint64_t> words) {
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
  values_left_ = shape[0] * width_;
  hdf5::Shape chunk;
  if (values_left_ > 0) {
    chunk = shape;
    chunk[0] = std::clamp<std::uint64_t>(values_per_chunk / width_, 1, shape[0]);
    chunk_.resize(chunk[0] * width_);
  }
  dataset_ = group.create_dataset(name, type, shape, chunk);
}

void ColumnWriter::write_chunk() {
  if (used_ > values_left_) throw std::logic_error("more values than their dataset holds");
  std::fill(chunk_.begin() + static_cast<std::ptrdiff_t>(used_), chunk_.end(), 0);
  const std::span<const unsigned char> bytes = compressor_->compress(chunk_);
  const std::array<hsize_t, H5S_MAX_RANK> corner{first_row_};
  hdf5::checked(
      H5Dwrite_chunk(dataset_.id(), H5P_DEFAULT, 0, corner.data(), bytes.size(), bytes.data()));
  first_row_ += used_ / width_;
  values_left_ -= used_;
  used_ = 0;
}

}  // namespace throng
