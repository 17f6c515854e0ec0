#pragma once

#include <algorithm>
#include <utility>

#include "base/contract.h"
#include "engine/layout/buffer.h"
#include "engine/layout/lattice.h"

namespace throng {

/// An array with a margin on both sides, all 0 at first. A default one is empty.
template <class T>
class Grid {
 public:
  Grid() = default;
  Grid(std::size_t size, std::size_t margin)
      : size_(size),
        margin_(margin),
        buffer_(size + 2 * margin, Use::whole),
        first_(buffer_.data() + margin) {
    std::fill_n(buffer_.data(), size + 2 * margin, T{});
  }
  Grid(const Grid& other) { *this = other; }
  Grid(Grid&& other) noexcept { *this = std::move(other); }
  /// Keeps its storage if the sizes agree.
  Grid& operator=(const Grid& other) {
    if (size_ != other.size_ || margin_ != other.margin_) {
      *this = other.empty() ? Grid() : Grid(other.size_, other.margin_);
    }
    if (this != &other) std::copy_n(other.buffer_.data(), size_ + 2 * margin_, buffer_.data());
    return *this;
  }
  Grid& operator=(Grid&& other) noexcept {
    swap(*this, other);
    return *this;
  }
  friend void swap(Grid& one, Grid& other) noexcept {
    std::swap(one.size_, other.size_);
    std::swap(one.margin_, other.margin_);
    std::swap(one.buffer_, other.buffer_);
    std::swap(one.first_, other.first_);
  }

  /// One element for each site, in each of `layers`.
  static Grid of_sites(const Lattice& lattice, std::size_t layers = 1) {
    return Grid(layers * lattice.sites(), lattice.halo);
  }
  static Grid of_spans(const Lattice& lattice) {
    return Grid(lattice.spans, lattice.halo / kernels::span_sites + 2 * kernels::span_sites);
  }

  [[nodiscard]] bool empty() const { return first_ == nullptr; }
  [[nodiscard]] T* data() { return first_; }
  [[nodiscard]] const T* data() const { return first_; }
  T& operator[](std::ptrdiff_t index) {
    THRONG_EXPECT(holds(index));
    return first_[index];
  }
  const T& operator[](std::ptrdiff_t index) const {
    THRONG_EXPECT(holds(index));
    return first_[index];
  }
  void fill(T value) { std::fill_n(first_, size_, value); }
  /// Makes it a grid of sites that are all 0.
  void reset(const Lattice& lattice) {
    if (empty()) {
      *this = of_sites(lattice);
    } else {
      fill(T{});
    }
  }

 private:
  [[nodiscard]] bool holds(std::ptrdiff_t index) const {
    return static_cast<std::size_t>(index) + margin_ < size_ + 2 * margin_;
  }

  std::size_t size_ = 0;
  std::size_t margin_ = 0;
  Buffer<T> buffer_;
  T* first_ = nullptr;
};

using ByteGrid = Grid<std::uint8_t>;

}  // namespace throng
