#pragma once

#include <algorithm>
#include <cstddef>
#include <span>
#include <type_traits>
#include <utility>

namespace ssar {

// Zeroed memory that grows without a copy. A large block is mapped on its own, in huge pages where the system has them.
class Block {
 public:
  Block() = default;
  Block(Block&& other) noexcept : data_(std::exchange(other.data_, nullptr)), bytes_(std::exchange(other.bytes_, 0)) {}
  Block& operator=(Block&& other) noexcept {
    std::swap(data_, other.data_);
    std::swap(bytes_, other.bytes_);
    return *this;
  }
  ~Block();

  // To at least this size. Throws LimitReached when the system refuses.
  void grow(std::size_t bytes);
  void* data() const { return data_; }
  std::size_t bytes() const { return bytes_; }

 private:
  void* data_ = nullptr;
  std::size_t bytes_ = 0;
};

// An array with an entry per state or per transition. A std::vector holds the old and the new buffer at once while it
// grows, which would set the peak memory of a search. This one only grows, and new entries are all zero bits.
template <typename T>
class LargeArray {
  static_assert(std::is_trivially_copyable_v<T>);

 public:
  LargeArray() = default;
  explicit LargeArray(std::size_t size) { grow_to(size); }

  void grow_to(std::size_t size) {
    if (size <= size_) return;
    if (size * sizeof(T) > block_.bytes()) block_.grow(std::max(size * sizeof(T), 2 * block_.bytes()));
    size_ = size;
  }
  void push_back(T value) {
    grow_to(size_ + 1);
    data()[size_ - 1] = value;
  }

  T* data() { return static_cast<T*>(block_.data()); }
  const T* data() const { return static_cast<const T*>(block_.data()); }
  T& operator[](std::size_t at) { return data()[at]; }
  const T& operator[](std::size_t at) const { return data()[at]; }
  std::span<T> span() { return {data(), size_}; }
  std::size_t size() const { return size_; }

 private:
  Block block_;
  std::size_t size_ = 0;
};

}  // namespace ssar
