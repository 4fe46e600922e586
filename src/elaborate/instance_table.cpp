#include "elaborate/instance_table.h"

namespace ssar {

std::uint32_t InstanceTable::add(Row row, std::uint32_t row_hash, std::size_t free_slot, Budget& budget) {
  if (size_ == INT32_MAX) throw LimitReached(Limit::size, "a process has over two billion instances");
  const bool grows = (std::size_t{size_} + 1) * 3 > slots_.size() * 2;
  if (grows) budget.reserve_memory(2 * slots_.size() * sizeof(Slot));
  rows_.grow_to((std::size_t{size_} + 1) * width_);
  std::ranges::copy(row, rows_.data() + std::size_t{size_} * width_);
  slots_[free_slot] = {row_hash, size_ + 1};
  if (!grows) return size_++;
  LargeArray<Slot> earlier = std::exchange(slots_, LargeArray<Slot>(2 * slots_.size()));
  for (const Slot slot : earlier.span()) {
    if (slot.count == 0) continue;
    std::size_t at = slot.hash & mask();
    while (slots_[at].count != 0) at = (at + 1) & mask();
    slots_[at] = slot;
  }
  return size_++;
}

}  // namespace ssar
