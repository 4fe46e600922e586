#include "engine/symbolic/memo.h"

#include <algorithm>
#include <utility>

namespace ssar::symbolic {

void Memo::grow(const Budget& budget) {
  constexpr std::size_t kMostEntries = std::size_t{1} << 26U;
  if (entries_.size() == kMostEntries) {
    std::ranges::fill(entries_, Entry{});
    size_ = 1;
    return;
  }
  budget.reserve_memory(2 * entries_.size() * sizeof(Entry));
  const std::vector<Entry> old = std::exchange(entries_, std::vector<Entry>(2 * entries_.size()));
  --shift_;
  for (const Entry& entry : old) {
    if (entry.key.first != 0) entries_[place_of(entry.key)] = entry;
  }
}

}  // namespace ssar::symbolic
