#pragma once

#include <cstdint>
#include <vector>

#include "base/limits.h"

namespace ssar::symbolic {

// The results of one operation, by up to three operands, of which the first is never 0. It forgets nothing until it is
// very large, as one lost result of a saturation can cost as much as all the others.
class Memo {
 public:
  static constexpr std::uint32_t kUnknown = UINT32_MAX;
  struct Key {
    std::uint32_t first = 0;
    std::uint32_t second = 0;
    std::uint32_t third = 0;

    bool operator==(const Key&) const = default;
  };

  std::uint32_t find(Key key) const {
    const Entry& entry = entries_[place_of(key)];
    return entry.key.first == 0 ? kUnknown : entry.result;
  }
  // Returns the result.
  std::uint32_t add(Key key, std::uint32_t result, const Budget& budget) {
    if (2 * ++size_ > entries_.size()) grow(budget);
    entries_[place_of(key)] = {key, result};
    return result;
  }
  void clear() { *this = {}; }

 private:
  struct Entry {
    Key key;
    std::uint32_t result = 0;
  };

  std::size_t place_of(Key key) const {
    const std::uint64_t hash =
        key.first * 0x9E3779B97F4A7C15U + key.second * 0xC2B2AE3D27D4EB4FU + key.third * 0x165667B19E3779F9U;
    std::size_t at = hash >> shift_;
    while (entries_[at].key.first != 0 && entries_[at].key != key) at = (at + 1) & (entries_.size() - 1);
    return at;
  }
  void grow(const Budget& budget);

  std::vector<Entry> entries_ = std::vector<Entry>(4);
  unsigned shift_ = 62;
  std::size_t size_ = 0;
};

}  // namespace ssar::symbolic
