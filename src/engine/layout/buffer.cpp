#include "engine/layout/buffer.h"

#include <sys/mman.h>

#include <new>

namespace throng {

void* allocate(std::size_t bytes, Use use) {
  constexpr std::size_t cache_line = 64;
  constexpr std::size_t huge_page = std::size_t{2} << 20;
  // A step walks a large grid along several rows at once, and small pages would thrash the TLB.
  const bool huge = use == Use::whole && bytes >= huge_page / 4;
  const std::size_t unit = huge ? huge_page : cache_line;
  const std::size_t rounded = (bytes / unit + 1) * unit;
  void* storage = std::aligned_alloc(unit, rounded);
  if (storage == nullptr) throw std::bad_alloc();
  if (huge) madvise(storage, rounded, MADV_HUGEPAGE);  // only a hint, so it may fail
  return storage;
}

}  // namespace throng
