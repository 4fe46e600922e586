#pragma once

#include <algorithm>
#include <span>

#include "base/large_array.h"
#include "base/limits.h"
#include "data/value.h"

namespace ssar {

// Numbers rows of values, all of one width, in the order in which they are first met. A row costs its values and 12 to
// 24 bytes. A caller with many rows can hide the misses of the cache: it tells of each twice before it asks.
class InstanceTable {
 public:
  using Row = std::span<const data::Value>;

  explicit InstanceTable(std::size_t width) : width_(width) {}

  static std::uint32_t hash(Row row) { return static_cast<std::uint32_t>(data::hash_values(1, row) >> 16U); }
  void expect_slot(std::uint32_t row_hash) const { __builtin_prefetch(&slots_[row_hash & mask()]); }
  void expect_row(std::uint32_t row_hash) const {
    const Slot slot = slots_[row_hash & mask()];
    if (slot.count != 0 && slot.hash == row_hash) __builtin_prefetch((*this)[slot.count - 1].data());
  }

  std::uint32_t number(Row row, Budget& budget) { return number(row, hash(row), budget); }
  std::uint32_t number(Row row, std::uint32_t row_hash, Budget& budget) {
    std::size_t at = row_hash & mask();
    for (; slots_[at].count != 0; at = (at + 1) & mask()) {
      const std::uint32_t id = slots_[at].count - 1;
      if (slots_[at].hash == row_hash && std::equal(row.begin(), row.end(), (*this)[id].begin())) return id;
    }
    return add(row, row_hash, at, budget);
  }
  // Valid until another row is added.
  Row operator[](std::uint32_t id) const { return {rows_.data() + std::size_t{id} * width_, width_}; }
  std::size_t size() const { return size_; }
  std::size_t width() const { return width_; }

 private:
  struct Slot {
    std::uint32_t hash;
    std::uint32_t count;  // of the rows up to this one; zero if the slot is free
  };

  std::size_t mask() const { return slots_.size() - 1; }
  std::uint32_t add(Row row, std::uint32_t row_hash, std::size_t free_slot, Budget& budget);

  std::size_t width_;
  std::uint32_t size_ = 0;
  LargeArray<Slot> slots_{16};
  LargeArray<data::Value> rows_;
};

}  // namespace ssar
