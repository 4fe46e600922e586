#include "elaborate/instance_table.h"

namespace ssar {

std::uint32_t InstanceTable::add(Row row, std::uint32_t row_hash, std::size_t free_slot, Budget& budget) {
  if (size_ == INT32_MAX) throw LimitReached(Limit::size, "a process has over two billion instances");
  const bool grows = (std::size_t{size_} + 1) * 3 > slots_.size() * 2;
  if (grows) budget.reserve_memory(2 * slots_.size() * sizeof(Slot));
  if (size_ % kRowsPerBlock == 0) blocks_.emplace_back().reserve(kRowsPerBlock * width_);
  blocks_.back().insert(blocks_.back().end(), row.begin(), row.end());
  slots_[free_slot] = {row_hash, size_};
  if (!grows) return size_++;
  for (const Slot slot : std::exchange(slots_, std::vector<Slot>(2 * slots_.size()))) {
    if (slot.id == kFree) continue;
    std::size_t at = slot.hash & mask();
    while (slots_[at].id != kFree) at = (at + 1) & mask();
    slots_[at] = slot;
  }
  return size_++;
}

}  // namespace ssar
