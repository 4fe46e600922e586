#pragma once

#include <algorithm>
#include <cstdint>
#include <optional>
#include <span>
#include <vector>

#include "base/id.h"

namespace ssar {

inline std::uint64_t mix_hash(std::uint64_t hash, std::uint64_t value) {
  hash = (hash ^ value) * 0x9E3779B97F4A7C15ULL;
  return hash ^ (hash >> 29U);
}

// Finds the id of a value that its owner keeps elsewhere. A slot is 8 bytes, the id and its hash, so the value is
// stored once and growth never reads it; a general hash map would hold each node a second time.
class IdTable {
 public:
  template <typename Matches>
  std::optional<std::uint32_t> find(std::uint64_t hash, Matches matches) const {
    const auto tag = static_cast<std::uint32_t>(hash);
    for (std::size_t at = tag & mask(); slots_[at].id != kFree; at = (at + 1) & mask()) {
      if (slots_[at].tag == tag && matches(slots_[at].id)) return slots_[at].id;
    }
    return std::nullopt;
  }
  // The value must not be present.
  void add(std::uint64_t hash, std::size_t id);
  // The bytes that the next `add` allocates.
  std::size_t next_growth() const { return is_full(used_ + 1, slots_.size()) ? 2 * slots_.size() * sizeof(Slot) : 0; }
  // Forgets the ids from `size` on, and gives their room back.
  void truncate(std::size_t size);

 private:
  static constexpr std::uint32_t kFree = UINT32_MAX;
  struct Slot {
    std::uint32_t tag = 0;
    std::uint32_t id = kFree;
  };
  static bool is_full(std::size_t used, std::size_t slots) { return used * 3 > slots * 2; }
  std::size_t mask() const { return slots_.size() - 1; }
  void place(Slot slot);

  std::vector<Slot> slots_ = std::vector<Slot>(16);
  std::size_t used_ = 0;
};

// Drops the entries from `size` on, and gives their room back.
template <typename Container>
void truncate_to(Container& entries, std::size_t size) {
  entries.erase(entries.begin() + static_cast<std::ptrdiff_t>(size), entries.end());
  entries.shrink_to_fit();
}

// Gives equal lists of ids one id. The empty list is 0. Spans stay valid while it grows.
template <typename Member, typename ListId>
class Lists {
 public:
  Lists() { intern({}); }

  ListId intern(std::vector<Member> list) {
    std::uint64_t hash = list.size();
    for (const Member member : list) hash = mix_hash(hash, index(member));
    if (const auto known = table_.find(hash, [&](std::uint32_t id) { return lists_[id] == list; })) {
      return id_at<ListId>(*known);
    }
    table_.add(hash, lists_.size());
    weight_ += 1 + list.size();
    lists_.push_back(std::move(list));
    return id_at<ListId>(lists_.size() - 1);
  }
  std::span<const Member> operator[](ListId id) const { return lists_[index(id)]; }

  std::size_t size() const { return lists_.size(); }
  // The lists and their members, counted together.
  std::size_t weight() const { return weight_; }
  void truncate(std::size_t size) {
    for (std::size_t id = size; id < lists_.size(); ++id) weight_ -= 1 + lists_[id].size();
    truncate_to(lists_, size);
    table_.truncate(size);
  }

 private:
  std::vector<std::vector<Member>> lists_;
  IdTable table_;
  std::size_t weight_ = 0;
};

}  // namespace ssar
