#pragma once

#include <cstddef>
#include <cstdlib>
#include <memory>

namespace throng {

/// How much of a buffer will be written. Pages that never are cost nothing.
enum class Use { part, whole };

/// Storage that starts on a cache line, to be given back with `std::free`.
void* allocate(std::size_t bytes, Use use);

/// An uninitialised array.
template <class T>
class Buffer {
 public:
  Buffer() = default;
  explicit Buffer(std::size_t size, Use use = Use::part)
      : elements_(static_cast<T*>(allocate(size * sizeof(T), use))) {}
  [[nodiscard]] T* data() const { return elements_.get(); }

 private:
  struct Release {
    void operator()(T* elements) const { std::free(elements); }
  };
  std::unique_ptr<T, Release> elements_;
};

}  // namespace throng
