#pragma once

#include <algorithm>
#include <span>
#include <vector>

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
    if (slot.id != kFree && slot.hash == row_hash) __builtin_prefetch((*this)[slot.id].data());
  }

  std::uint32_t number(Row row, Budget& budget) { return number(row, hash(row), budget); }
  std::uint32_t number(Row row, std::uint32_t row_hash, Budget& budget) {
    std::size_t at = row_hash & mask();
    for (; slots_[at].id != kFree; at = (at + 1) & mask()) {
      if (slots_[at].hash == row_hash && std::equal(row.begin(), row.end(), (*this)[slots_[at].id].begin()))
        return slots_[at].id;
    }
    return add(row, row_hash, at, budget);
  }
  // It stays valid.
  Row operator[](std::uint32_t id) const {
    return {blocks_[id / kRowsPerBlock].data() + id % kRowsPerBlock * width_, width_};
  }
  std::size_t size() const { return size_; }
  std::size_t width() const { return width_; }

 private:
  static constexpr std::uint32_t kFree = UINT32_MAX;
  static constexpr std::size_t kRowsPerBlock = 256;
  struct Slot {
    std::uint32_t hash = 0;
    std::uint32_t id = kFree;
  };

  std::size_t mask() const { return slots_.size() - 1; }
  std::uint32_t add(Row row, std::uint32_t row_hash, std::size_t free_slot, Budget& budget);

  std::size_t width_;
  std::uint32_t size_ = 0;
  std::vector<Slot> slots_ = std::vector<Slot>(16);
  std::vector<std::vector<data::Value>> blocks_;
};

}  // namespace ssar
