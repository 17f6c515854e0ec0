#pragma once

#include <cstddef>
#include <vector>

namespace throng {

/// A list that a loop fills through a pointer of its own. The loop can then write each candidate
/// and keep only some, without a branch that would be hard to predict.
template <class T>
class OpenList {
 public:
  /// Where to write up to so many more.
  T* room_for(std::size_t more) {
    if (storage_.size() < size_ + more) [[unlikely]]
      storage_.resize((size_ + more) * 3 / 2);
    return end();
  }
  void end_at(const T* last) { size_ = static_cast<std::size_t>(last - storage_.data()); }
  void push_back(T value) {
    *room_for(1) = value;
    ++size_;
  }
  void clear() { size_ = 0; }

  [[nodiscard]] std::size_t size() const { return size_; }
  [[nodiscard]] T* begin() { return storage_.data(); }
  [[nodiscard]] T* end() { return begin() + size_; }
  [[nodiscard]] const T* begin() const { return storage_.data(); }
  [[nodiscard]] const T* end() const { return begin() + size_; }

 private:
  std::vector<T> storage_;
  std::size_t size_ = 0;
};

}  // namespace throng
