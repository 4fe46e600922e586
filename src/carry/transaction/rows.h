#pragma once

#include <absl/container/flat_hash_set.h>
#include <absl/types/span.h>

#include <algorithm>
#include <span>
#include <vector>

namespace ssar::transaction {

// Numbers rows of one width, in the order in which they are added.
class Rows {
 public:
  using Row = std::span<const std::uint32_t>;

  Rows() = default;
  Rows(const Rows&) = delete;
  Rows& operator=(const Rows&) = delete;

  void reset(std::size_t width) {
    width_ = width;
    words_.clear();
    numbers_.erase(numbers_.begin(), numbers_.end());
  }
  std::uint32_t size() const { return static_cast<std::uint32_t>(words_.size() / width_); }
  // Valid until the next row is added.
  Row operator[](std::uint32_t number) const { return {words_.data() + number * width_, width_}; }

  // A row that no later one is equal to.
  void add_apart(Row row) { words_.insert(words_.end(), row.begin(), row.end()); }
  // Its number, and whether it is new.
  std::pair<std::uint32_t, bool> add(Row row) {
    add_apart(row);
    const auto [entry, is_new] = numbers_.insert(size() - 1);
    if (!is_new) words_.resize(words_.size() - width_);
    return {*entry, is_new};
  }

 private:
  struct ByContent {
    const Rows* rows;

    std::size_t operator()(std::uint32_t number) const {
      return absl::Hash<absl::Span<const std::uint32_t>>()({(*rows)[number].data(), rows->width_});
    }
    bool operator()(std::uint32_t one, std::uint32_t other) const {
      const Row first = (*rows)[one];
      return std::equal(first.begin(), first.end(), (*rows)[other].begin());
    }
  };

  std::size_t width_ = 1;
  std::vector<std::uint32_t> words_;
  absl::flat_hash_set<std::uint32_t, ByContent, ByContent> numbers_{0, ByContent{this}, ByContent{this}};
};

}  // namespace ssar::transaction
