#pragma once

#include <absl/container/inlined_vector.h>

#include <algorithm>
#include <bit>
#include <cstdint>
#include <utility>
#include <vector>

namespace ssar::linear {

// A set of small numbers. Up to 128 of them need no heap, and cost the same as two.
class Marks {
 public:
  void add(std::size_t mark) {
    if (mark / kBits >= words_.size()) words_.resize(mark / kBits + 1);
    words_[mark / kBits] |= std::uint64_t{1} << (mark % kBits);
  }
  bool has(std::size_t mark) const {
    return mark / kBits < words_.size() && (words_[mark / kBits] >> (mark % kBits) & 1U) != 0;
  }
  bool empty() const { return words_.empty(); }
  void clear() { words_.clear(); }

  bool meets(const Marks& other) const {
    const std::size_t shared = std::min(words_.size(), other.words_.size());
    for (std::size_t at = 0; at < shared; ++at) {
      if ((words_[at] & other.words_[at]) != 0) return true;
    }
    return false;
  }
  Marks& operator|=(const Marks& other) {
    if (other.words_.size() > words_.size()) words_.resize(other.words_.size());
    for (std::size_t at = 0; at < other.words_.size(); ++at) words_[at] |= other.words_[at];
    return *this;
  }
  Marks without(const Marks& other) const {
    Marks rest = *this;
    for (std::size_t at = 0; at < std::min(words_.size(), other.words_.size()); ++at) {
      rest.words_[at] &= ~other.words_[at];
    }
    while (!rest.words_.empty() && rest.words_.back() == 0) rest.words_.pop_back();
    return rest;
  }
  // In rising order.
  std::vector<std::size_t> members() const {
    std::vector<std::size_t> all;
    for (std::size_t at = 0; at < words_.size(); ++at) {
      for (std::uint64_t word = words_[at]; word != 0; word &= word - 1) {
        all.push_back(at * kBits + static_cast<std::size_t>(std::countr_zero(word)));
      }
    }
    return all;
  }

  bool operator==(const Marks& other) const { return words_ == other.words_; }
  template <typename Hash>
  friend Hash AbslHashValue(Hash hash, const Marks& marks) {  // NOLINT(readability-identifier-naming)
    return Hash::combine(std::move(hash), marks.words_);
  }

 private:
  static constexpr std::size_t kBits = 64;

  absl::InlinedVector<std::uint64_t, 2> words_;  // the last is not zero
};

// What an edge means to each Streett pair. A run is accepted if, of each pair that it triggers infinitely often, it
// also sees the response infinitely often. Fairness and the fixed points of a formula both come down to such pairs.
struct Colour {
  Marks trigger;
  Marks response;

  Marks owed() const { return trigger.without(response); }
  Colour& operator|=(const Colour& other) {
    trigger |= other.trigger;
    response |= other.response;
    return *this;
  }
};

}  // namespace ssar::linear
