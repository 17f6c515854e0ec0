#pragma once

#include <cstddef>
#include <cstdint>
#include <list>
#include <memory>
#include <mutex>
#include <unordered_map>
#include <utility>

namespace throng {

/// Values by hash, for any number of threads. Past its budget it forgets the least recently used,
/// but it keeps a few whatever their size.
template <class T>
class SharedCache {
 public:
  struct Made {
    T value;
    std::size_t bytes = 0;
  };

  SharedCache(std::size_t budget, std::size_t least_kept)
      : budget_(budget), least_kept_(least_kept) {}

  /// Threads that want the same missing value wait for one of them to call `make`.
  template <class Make>
  T get(std::uint64_t key, const Make& make) {
    const std::shared_ptr<Entry> entry = touch(key);
    const std::lock_guard making(entry->mutex);
    if (!entry->ready) {
      Made made = make();
      entry->value = std::move(made.value);
      entry->ready = true;
      account(*entry, made.bytes + sizeof(Entry) + 128);
    }
    return entry->value;
  }

 private:
  struct Entry {
    std::uint64_t key = 0;
    std::size_t bytes = 0;
    bool forgotten = false;
    std::mutex mutex;  ///< guards the two below; the cache's mutex guards those above
    bool ready = false;
    T value{};
  };
  using Entries = std::list<std::shared_ptr<Entry>>;

  std::shared_ptr<Entry> touch(std::uint64_t key) {
    const std::lock_guard lock(mutex_);
    const auto [place, is_new] = index_.try_emplace(key);
    if (is_new) {
      recent_.push_front(std::make_shared<Entry>());
      recent_.front()->key = key;
      place->second = recent_.begin();
    } else {
      recent_.splice(recent_.begin(), recent_, place->second);
    }
    return recent_.front();
  }

  void account(Entry& entry, std::size_t bytes) {
    const std::lock_guard lock(mutex_);
    if (entry.forgotten) return;
    entry.bytes = bytes;
    bytes_ += bytes;
    while (bytes_ > budget_ && recent_.size() > least_kept_) {
      Entry& oldest = *recent_.back();
      oldest.forgotten = true;
      bytes_ -= oldest.bytes;
      index_.erase(oldest.key);
      recent_.pop_back();
    }
  }

  std::size_t budget_;
  std::size_t least_kept_;
  std::mutex mutex_;
  Entries recent_;
  std::unordered_map<std::uint64_t, typename Entries::iterator> index_;
  std::size_t bytes_ = 0;
};

}  // namespace throng
