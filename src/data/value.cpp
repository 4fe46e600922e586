#include "data/value.h"

#include <algorithm>
#include <array>

#include "base/stack.h"

namespace ssar::data {

Value Values::large(std::int64_t number) {
  const auto [entry, is_new] = large_numbers_.try_emplace(number, large_.size());
  if (is_new) large_.push_back(number);
  return Value::of(Value::Kind::integer, entry->second);
}

Value Values::symbol(std::string_view name) {
  const auto [entry, is_new] = symbols_.try_emplace(std::string(name), names_.size());
  if (is_new) names_.emplace_back(name);
  return Value::of(Value::Kind::symbol, entry->second);
}

// A block never grows past its capacity, so its items never move.
std::span<const Value> Values::keep(std::span<const Value> items) {
  constexpr std::size_t kBlock = std::size_t{1} << 13U;
  if (blocks_.empty() || blocks_.back().capacity() - blocks_.back().size() < items.size())
    blocks_.emplace_back().reserve(std::max(kBlock, items.size()));
  std::vector<Value>& block = blocks_.back();
  for (const Value item : items) block.push_back(item);
  weight_ += items.size() + 1;
  return std::span(block).last(items.size());
}

Value Values::make(Value::Kind kind, std::span<const Value> items) {
  const std::uint64_t hash = hash_values(items.size() + 1, items);
  const auto known = table_.find(hash, [&](std::uint32_t id) { return std::ranges::equal(entries_[id], items); });
  if (known) return Value::of(kind, *known);
  table_.add(hash, entries_.size());
  entries_.push_back(keep(items));
  return Value::of(kind, entries_.size() - 1);
}

Value Values::set(std::vector<Value> members) {
  const auto less = [&](Value left, Value right) { return std::is_lt(compare(left, right)); };
  if (!std::ranges::is_sorted(members, less)) std::ranges::sort(members, less);
  members.erase(std::unique(members.begin(), members.end()), members.end());
  return make(Value::Kind::set, members);
}

std::size_t Values::count_up_to(std::span<const Value> members, Value last) const {
  const auto end = std::ranges::partition_point(members, [&](Value one) { return std::is_lteq(compare(one, last)); });
  return static_cast<std::size_t>(end - members.begin());
}

std::strong_ordering Values::compare(Value left, Value right) const {
  if (left == right) return std::strong_ordering::equal;
  if (left.kind() == Value::Kind::integer && right.kind() == Value::Kind::integer)
    return integer(left) <=> integer(right);
  // The variants of a type come in the order of its declaration, with fields or without.
  const auto head = [&](Value value) { return value.is(Value::Kind::variant) ? items(value).front() : value; };
  if (head(left).kind() != head(right).kind()) return head(left).kind() <=> head(right).kind();
  if (!head(left).has_items() && head(left) != head(right)) return head(left).number() <=> head(right).number();
  if (left.kind() != right.kind()) return left.kind() <=> right.kind();
  guard_stack();
  const std::span<const Value> ours = items(left);
  const std::span<const Value> theirs = items(right);
  const auto [one, other] = std::ranges::mismatch(ours, theirs);
  return one == ours.end() || other == theirs.end() ? ours.size() <=> theirs.size() : compare(*one, *other);
}

const char* describe(Value::Kind kind) {
  constexpr std::array kNames = {"an integer", "a Boolean", "an enumeration value",
                                 "a variant",  "a tuple",   "a sequence",
                                 "a set",      "a map",     "a variable"};
  return kNames.at(static_cast<std::size_t>(kind));
}

}  // namespace ssar::data
