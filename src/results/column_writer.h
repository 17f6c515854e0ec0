#pragma once

#include <bit>
#include <cstdint>
#include <memory>
#include <span>
#include <string>
#include <vector>

#include "base/cancellation.h"
#include "results/hdf5_file.h"

struct libdeflate_compressor;

namespace throng {

/// Does the work of HDF5's shuffle and deflate filters, several times as fast. Any HDF5 reads the
/// chunks, and the Adler-32 sum in each reveals damage.
class ChunkCompressor {
 public:
  /// It serves this many columns at once. `check_cancelled` is called before each chunk.
  explicit ChunkCompressor(std::size_t columns = 1, CancellationCheck check_cancelled = {});

  [[nodiscard]] std::uint64_t values_per_chunk() const { return values_per_chunk_; }
  void check_cancelled() const {
    if (check_cancelled_) check_cancelled_();
  }
  /// The bytes last until the next call.
  std::span<const unsigned char> compress(std::span<const std::uint64_t> words);

 private:
  std::uint64_t values_per_chunk_;
  CancellationCheck check_cancelled_;
  std::unique_ptr<libdeflate_compressor, void (*)(libdeflate_compressor*)> deflater_;
  std::vector<unsigned char> shuffled_;
  std::vector<unsigned char> deflated_;
};

/// Fills a new dataset of eight-byte numbers from first to last, holding one chunk at a time.
class ColumnWriter {
 public:
  ColumnWriter(const hdf5::Group& group, const std::string& name, hdf5::Type type,
               const hdf5::Shape& shape, ChunkCompressor& compressor);

  [[nodiscard]] const hdf5::Dataset& dataset() const { return dataset_; }
  /// Values in a row.
  [[nodiscard]] std::size_t width() const { return width_; }

  void add_word(std::uint64_t word) {
    chunk_[used_++] = word;
    if (used_ >= room_) write_chunk();
  }
  /// Converts `value` to the dataset's type.
  void add(double value) {
    add_word(holds_doubles_ ? std::bit_cast<std::uint64_t>(value)
                            : static_cast<std::uint64_t>(static_cast<std::int64_t>(value)));
  }

 private:
  void begin_chunk();
  void write_chunk();

  hdf5::Dataset dataset_;
  ChunkCompressor* compressor_;
  bool holds_doubles_;
  std::size_t width_ = 1;
  std::uint64_t line_ = 1;  ///< values for each index of the second dimension
  std::uint64_t size_ = 0;
  std::uint64_t written_ = 0;
  /// Whole rows or, where a row is longer than a chunk should be, whole lines of one row.
  std::vector<std::uint64_t> chunk_;
  std::size_t used_ = 0;
  std::size_t room_ = 0;  ///< less than its size at the edges of the dataset
};

}  // namespace throng
