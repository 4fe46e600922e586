#include "kernel/interning.h"

#include <utility>

namespace ssar {

void IdTable::add(std::uint64_t hash, std::size_t id) {
  if (is_full(++used_, slots_.size())) {
    for (const Slot slot : std::exchange(slots_, std::vector<Slot>(slots_.size() * 2))) {
      if (slot.id != kFree) place(slot);
    }
  }
  place({static_cast<std::uint32_t>(hash), static_cast<std::uint32_t>(id)});
}

void IdTable::truncate(std::size_t size) {
  const std::vector<Slot> old = std::move(slots_);
  *this = IdTable();
  // At its final size at once: in the order of the old slots, a table that grows on the way would form long clusters.
  std::size_t slots = slots_.size();
  while (is_full(size, slots)) slots *= 2;
  slots_.resize(slots);
  for (const Slot slot : old) {
    if (slot.id < size) add(slot.tag, slot.id);
  }
}

void IdTable::place(Slot slot) {
  std::size_t at = slot.tag & mask();
  while (slots_[at].id != kFree) at = (at + 1) & mask();
  slots_[at] = slot;
}

}  // namespace ssar
