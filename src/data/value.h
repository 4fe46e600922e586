#pragma once

#include <absl/container/flat_hash_map.h>

#include <compare>
#include <cstdint>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "kernel/interning.h"

namespace ssar::data {

// One word. An integer of up to 63 bits is held in it; anything else is a kind and a number that `Values` gave it.
// Equal values are equal words.
class Value {
 public:
  enum class Kind : std::uint8_t {
    integer,
    boolean,
    symbol,    // an enumeration value, or a variant without fields
    variant,   // its symbol, then its fields
    tuple,     //
    sequence,  //
    set,       // its members, in order
    map,       // the set of its keys, then the value of each
    variable,  // no value of the language: what an elaborator knows a recursion variable by
  };

  Value() = default;
  static constexpr bool is_small(std::int64_t number) { return number >= INT64_MIN / 2 && number <= INT64_MAX / 2; }
  static constexpr Value small(std::int64_t number) { return Value(static_cast<std::uint64_t>(number) << 1U); }
  static constexpr Value of(Kind kind, std::size_t number) {
    return Value(std::uint64_t{number} << 8U | std::uint64_t{static_cast<std::uint8_t>(kind)} << 1U | 1U);
  }
  static constexpr Value boolean(bool truth) { return of(Kind::boolean, truth ? 1 : 0); }

  bool is_small() const { return (bits_ & 1U) == 0; }
  std::int64_t as_small() const { return static_cast<std::int64_t>(bits_) >> 1; }
  Kind kind() const { return is_small() ? Kind::integer : static_cast<Kind>(bits_ >> 1U & 0x7FU); }
  // For any kind but `integer`.
  bool is(Kind wanted) const { return (bits_ & 0xFFU) == of(wanted, 0).bits_; }
  bool has_items() const { return kind() >= Kind::variant && kind() <= Kind::map; }
  std::size_t number() const { return bits_ >> 8U; }
  std::uint64_t bits() const { return bits_; }

  bool operator==(const Value&) const = default;
  template <typename Hash>
  friend Hash AbslHashValue(Hash hash, Value value) {
    return Hash::combine(std::move(hash), value.bits_);
  }

 private:
  explicit constexpr Value(std::uint64_t bits) : bits_(bits) {}

  std::uint64_t bits_;
};

inline std::uint64_t hash_values(std::uint64_t seed, std::span<const Value> values) {
  for (const Value value : values) seed = mix_hash(seed, value.bits());
  return seed;
}

// Owns the hash-consed values. Spans stay valid while it grows.
class Values {
 public:
  Value integer(std::int64_t number) { return Value::is_small(number) ? Value::small(number) : large(number); }
  std::int64_t integer(Value value) const { return value.is_small() ? value.as_small() : large_[value.number()]; }
  // Symbols are ordered by their first mention.
  Value symbol(std::string_view name);
  const std::string& name(Value symbol) const { return names_[symbol.number()]; }

  // The items of a set must be in order, each once.
  Value make(Value::Kind kind, std::span<const Value> items);
  Value set(std::vector<Value> members);
  std::span<const Value> items(Value value) const { return entries_[value.number()]; }
  // Where a member stands in a set.
  std::optional<std::size_t> position(Value set, Value member) const {
    constexpr std::size_t kFewMembers = 48;
    const std::span<const Value> members = items(set);
    if (members.empty()) return std::nullopt;
    // The keys of most maps are a range, or an enumeration.
    const std::uint64_t guess = (member.bits() - members.front().bits()) >> (member.is_small() ? 1U : 8U);
    if (guess < members.size() && members[guess] == member) return guess;
    std::size_t at = members.size() <= kFewMembers ? members.size() : count_up_to(members, member);
    const std::size_t first = members.size() <= kFewMembers || at == 0 ? 0 : at - 1;
    while (at-- > first) {
      if (members[at] == member) return at;
    }
    return std::nullopt;
  }

  // A total order that does not depend on when the values were made.
  std::strong_ordering compare(Value left, Value right) const;

  // As the language writes it, without spaces.
  std::string print(Value value) const;
  void print(Value value, std::string& out) const;
  // The value that prints so. Any word is a symbol.
  std::optional<Value> read(std::string_view text);

  // The number of items in all values.
  std::size_t weight() const { return weight_; }

 private:
  Value large(std::int64_t number);
  std::size_t count_up_to(std::span<const Value> members, Value last) const;
  std::span<const Value> keep(std::span<const Value> items);

  std::vector<std::int64_t> large_;
  absl::flat_hash_map<std::int64_t, std::size_t> large_numbers_;
  std::vector<std::string> names_;
  absl::flat_hash_map<std::string, std::size_t> symbols_;
  // Values of different kinds with the same items share their entry.
  std::vector<std::span<const Value>> entries_;
  IdTable table_;
  std::vector<std::vector<Value>> blocks_;
  std::size_t weight_ = 0;
};

// "an integer", "a set".
const char* describe(Value::Kind kind);

}  // namespace ssar::data
