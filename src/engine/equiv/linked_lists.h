#pragma once

#include <cstdint>
#include <vector>

namespace ssar {

// Doubly linked lists of numbers, each of which is in at most one list. Every operation takes constant time.
class LinkedLists {
 public:
  static constexpr std::uint32_t kEnd = UINT32_MAX;

  struct List {
    std::uint32_t first = kEnd;
    std::uint32_t size = 0;
  };

  explicit LinkedLists(std::size_t items = 0) : links_(items) {}

  void push(List& list, std::uint32_t item) {
    if (item >= links_.size()) links_.resize(item + 1);
    links_[item] = {kEnd, list.first};
    if (list.first != kEnd) links_[list.first].previous = item;
    list.first = item;
    ++list.size;
  }

  void remove(List& list, std::uint32_t item) {
    const Link link = links_[item];
    (link.previous == kEnd ? list.first : links_[link.previous].next) = link.next;
    if (link.next != kEnd) links_[link.next].previous = link.previous;
    --list.size;
  }

  void move(List& from, List& to, std::uint32_t item) {
    remove(from, item);
    push(to, item);
  }

  std::uint32_t next(std::uint32_t item) const { return links_[item].next; }

 private:
  struct Link {
    std::uint32_t previous = kEnd;
    std::uint32_t next = kEnd;
  };

  std::vector<Link> links_;
};

}  // namespace ssar
