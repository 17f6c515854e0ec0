#pragma once

#include <cstdint>

#include "results/hdf5_file.h"

// HDF5 keeps no checksum of two structures, and trusts both: the index of a dataset's chunks, and
// the heaps that hold texts. Damage to the first reads as zeros, and damage to the second can crash
// or hang the library. These functions look first, and throw std::runtime_error.
namespace throng::hdf5 {

/// Checks the chunks that hold these rows, and returns the row at which the next chunks start.
std::uint64_t check_chunks(Id dataset, std::uint64_t first_row, std::uint64_t rows);

/// Checks the heaps that hold the `count` texts of an attribute or a dataset.
void check_texts(Id holder, std::size_t count);

}  // namespace throng::hdf5
