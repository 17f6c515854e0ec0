#include "results/hdf5_checks.h"

#include <hdf5.h>
#include <sys/stat.h>
#include <unistd.h>

#include <array>
#include <cstring>
#include <map>
#include <stdexcept>

namespace throng::hdf5 {
namespace {

using Extent = std::array<hsize_t, H5S_MAX_RANK>;

void check_chunk(Id dataset, const Extent& corner, std::uint64_t plain_bytes) {
  hsize_t size = 0;
  if (H5Dget_chunk_storage_size(dataset, corner.data(), &size) < 0 || size == 0 ||
      size > 2 * plain_bytes + 1024) {
    throw std::runtime_error("part of a dataset is missing");
  }
  std::string bytes(size, '\0');
  std::uint32_t skipped_filters = 0;
#if H5_VERSION_GE(2, 0, 0)
  std::size_t room = bytes.size();
  checked(
      H5Dread_chunk2(dataset, H5P_DEFAULT, corner.data(), &skipped_filters, bytes.data(), &room));
#else
  checked(H5Dread_chunk(dataset, H5P_DEFAULT, corner.data(), &skipped_filters, bytes.data()));
#endif
  // HDF5 skips a filter only for a chunk that would not shrink.
  if (skipped_filters != 0 && size != plain_bytes) {
    throw std::runtime_error("part of a dataset has the wrong filters");
  }
}

/// A text as the file has it: its length, its heap's address, and its index there (HDF5 File Format
/// Specification, III.E).
using TextPlace = std::array<char, 16>;
constexpr const char* place_tag = "throng: place of a text";

template <class Number>
Number number_at(const char* bytes) {
  Number number = 0;
  std::memcpy(&number, bytes, sizeof number);
  return number;
}

/// A conversion that changes nothing, so that reading a text as this type gives its place.
herr_t keep_place(hid_t from, hid_t to, H5T_cdata_t* state, std::size_t, std::size_t, std::size_t,
                  void*, void*, hid_t) {
  if (state->command != H5T_CONV_INIT) return 0;
  char* tag = H5Tget_tag(to);
  const bool ours = tag != nullptr && std::strcmp(tag, place_tag) == 0;
  H5free_memory(tag);
  return ours && H5Tget_size(from) == sizeof(TextPlace) ? 0 : -1;
}

Id place_type() {
  static const Id type = [] {
    const Id place = checked(H5Tcreate(H5T_OPAQUE, sizeof(TextPlace)));
    checked(H5Tset_tag(place, place_tag));
    const Handle text(H5Tcopy(H5T_C_S1));
    checked(H5Tset_size(text.id(), H5T_VARIABLE));
    checked(H5Tregister(H5T_PERS_SOFT, place_tag, text.id(), place, keep_place));
    return place;
  }();
  return type;
}

[[noreturn]] void throw_broken_heap() { throw std::runtime_error("a heap of texts is broken"); }

/// The length of each text in the heap at `address`, by index.
std::map<std::uint32_t, std::uint64_t> read_heap(int file, std::uint64_t address) {
  constexpr std::uint64_t header = 16;  // of the heap, and of each text in it
  struct stat status {};
  std::string bytes(header, '\0');
  const auto fill = [&] {
    if (pread(file, bytes.data(), bytes.size(), static_cast<off_t>(address)) != std::ssize(bytes)) {
      throw_broken_heap();
    }
  };
  fill();
  const auto size = number_at<std::uint64_t>(&bytes[8]);
  if (!bytes.starts_with("GCOL\1") || fstat(file, &status) != 0 || size < header ||
      size > static_cast<std::uint64_t>(status.st_size) - address) {
    throw_broken_heap();
  }
  bytes.resize(size);
  fill();

  std::map<std::uint32_t, std::uint64_t> lengths;
  for (std::uint64_t at = header; at + header <= size;) {
    const auto index = number_at<std::uint16_t>(&bytes[at]);
    const auto length = number_at<std::uint64_t>(&bytes[at + 8]);
    if (index == 0 && length == size - at) break;  // the free space
    if (index == 0 || length > size - at - header || !lengths.emplace(index, length).second) {
      throw_broken_heap();
    }
    at += header + (length + 7) / 8 * 8;
  }
  return lengths;
}

}  // namespace

std::uint64_t check_chunks(Id dataset, std::uint64_t first_row, std::uint64_t rows) {
  const Handle properties(H5Dget_create_plist(dataset));
  if (rows == 0 || H5Pget_layout(properties.id()) != H5D_CHUNKED) return first_row + rows;
  Extent chunk{};
  Extent shape{1, 1};
  const auto rank = checked(H5Pget_chunk(properties.id(), H5S_MAX_RANK, chunk.data()));
  checked(H5Sget_simple_extent_dims(Handle(H5Dget_space(dataset)).id(), shape.data(), nullptr));
  std::uint64_t plain_bytes = H5Tget_size(Handle(H5Dget_type(dataset)).id());
  for (int axis = 0; axis < rank; ++axis) plain_bytes *= chunk[axis];

  const hsize_t across = rank > 1 ? chunk[1] : 1;
  Extent corner{first_row - first_row % chunk[0]};
  for (; corner[0] < first_row + rows; corner[0] += chunk[0]) {
    for (corner[1] = 0; corner[1] < shape[1]; corner[1] += across) {
      check_chunk(dataset, corner, plain_bytes);
    }
  }
  return corner[0];
}

void check_texts(Id holder, std::size_t count) {
  const Handle file(H5Iget_file_id(holder));
  hsize_t base = 0;
  checked(H5Pget_userblock(Handle(H5Fget_create_plist(file.id())).id(), &base));
  if (count == 0 || H5Pget_driver(Handle(H5Fget_access_plist(file.id())).id()) != H5FD_SEC2) return;
  void* descriptor = nullptr;
  checked(H5Fget_vfd_handle(file.id(), H5P_DEFAULT, &descriptor));

  std::vector<TextPlace> places(count);
  const herr_t status =
      H5Iget_type(holder) == H5I_ATTR
          ? H5Aread(holder, place_type(), places.data())
          : H5Dread(holder, place_type(), H5S_ALL, H5S_ALL, H5P_DEFAULT, places.data());
  if (status < 0) return;  // not a text on a heap: reading it will say what it is

  std::map<std::uint64_t, std::map<std::uint32_t, std::uint64_t>> heaps;
  for (const TextPlace& place : places) {
    const auto address = number_at<std::uint64_t>(&place[4]);
    if (address == 0) continue;  // a null text
    const auto [heap, is_new] = heaps.try_emplace(address);
    if (is_new) heap->second = read_heap(*static_cast<int*>(descriptor), base + address);
    const auto text = heap->second.find(number_at<std::uint32_t>(&place[12]));
    if (text == heap->second.end() || text->second != number_at<std::uint32_t>(place.data())) {
      throw_broken_heap();
    }
  }
}

}  // namespace throng::hdf5
