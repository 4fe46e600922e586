// The operations on variants, tuples, sequences, sets and maps.
#include <absl/container/inlined_vector.h>
#include <fmt/core.h>

#include <algorithm>
#include <iterator>

#include "data/interpreter.h"

namespace ssar::data {
namespace {

using Items = absl::InlinedVector<Value, 32>;

void require_few_items(std::size_t count, Value::Kind kind, Span place) {
  if (count <= kMaxItems) return;
  throw InputError(place, fmt::format("{} has more than {} values, which is the limit", describe(kind), kMaxItems),
                   "each of them is stored; use smaller domains");
}

}  // namespace

std::span<const Value> Interpreter::expect(const Code& code, Value value, Value::Kind kind) const {
  if (!value.is(kind)) refuse_kind(code, value, describe(kind));
  return values_.items(value);
}

Value Interpreter::make(Value::Kind kind, std::span<const Value> items, Span place) {
  require_few_items(items.size(), kind, place);
  spend(items.size(), place);
  return values_.make(kind, items);
}

Value Interpreter::construct(Code& code, Value* locals) {
  Function& variant = *code.function;
  const Slots slots(*this, variant.slots + 1);
  Value* const fields = slots.data() + 1;
  slots.data()[0] = variant.symbol;
  for (std::size_t at = 0; at < code.size(); ++at) {
    fields[at] = run(code[at], locals);
    require_argument(variant, at, fields[at], nullptr, code[at].span);
  }
  return make(Value::Kind::variant, {slots.data(), code.size() + 1}, code.span);
}

Value Interpreter::collect(Code& code, Value* locals) {
  if (code.op == Op::members) {
    const std::span<const Value> members = list(code[0], locals);
    return values_.set({members.begin(), members.end()});
  }
  const Value::Kind kind = code.op == Op::tuple      ? Value::Kind::tuple
                           : code.op == Op::sequence ? Value::Kind::sequence
                           : code.op == Op::set      ? Value::Kind::set
                                                     : Value::Kind::map;
  const bool has_binders = code.size() != 0 && code[0].op == Op::binders;
  std::vector<Value> items;
  const auto add = [&] {
    for (std::size_t at = has_binders ? 1 : 0; at < code.size(); ++at) items.push_back(run(code[at], locals));
    // A set may be small, although it is listed with many repeats.
    if (kind == Value::Kind::set && items.size() > 2 * kMaxItems) {
      const std::span<const Value> distinct = values_.items(values_.set(std::move(items)));
      items.assign(distinct.begin(), distinct.end());
      require_few_items(items.size(), kind, code.span);
    }
    require_few_items(kind == Value::Kind::sequence ? items.size() : items.size() / 2, kind, code.span);
    return true;
  };
  has_binders ? bind_from(0, code[0], locals, add) : add();
  if (kind == Value::Kind::map) return make_map(code, items);
  if (kind != Value::Kind::set) return make(kind, items, code.span);
  const Value set = values_.set(std::move(items));
  require_few_items(values_.items(set).size(), kind, code.span);
  return set;
}

Value Interpreter::make_map(const Code& code, std::span<const Value> pairs) {
  std::vector<Value> keys;
  keys.reserve(pairs.size() / 2);
  for (std::size_t at = 0; at < pairs.size(); at += 2) keys.push_back(pairs[at]);
  std::vector<Value> items{values_.set(std::move(keys))};
  const Value absent = Value::of(Value::Kind::variable, 0);
  items.resize(1 + values_.items(items.front()).size(), absent);
  for (std::size_t at = 0; at < pairs.size(); at += 2) {
    Value& item = items[1 + values_.position(items.front(), pairs[at]).value()];
    if (item != absent && item != pairs[at + 1]) {
      throw ValueError(
          code.span,
          fmt::format("this map takes {} to both {} and {}", show(pairs[at]), show(item), show(pairs[at + 1])),
          "give each key one value");
    }
    item = pairs[at + 1];
  }
  return make(Value::Kind::map, items, code.span);
}

Value Interpreter::remember(Code& code, Value left, Value right, Value third) {
  Value result = left;
  if (code.op == Op::update || code.op == Op::field_update) {
    result = updated(code, left, right, third);
  } else if (code.op == Op::concatenate) {
    const std::span<const Value> front = expect(code[0], left, Value::Kind::sequence);
    const std::span<const Value> back = expect(code[1], right, Value::Kind::sequence);
    Items items(front.begin(), front.end());
    items.insert(items.end(), back.begin(), back.end());
    result = make(Value::Kind::sequence, items, code.span);
  } else if (code.op == Op::construct) {
    require_argument(*code.function, 0, left, nullptr, code[0].span);
    result = make(Value::Kind::variant, Items{code.function->symbol, left}, code.span);
  } else if (code.size() == 1) {
    result = make(code.op == Op::set ? Value::Kind::set : Value::Kind::sequence, {&left, 1}, code.span);
  } else {
    result = combine_sets(code, left, right);
  }
  constexpr std::size_t kLargestCache = std::size_t{1} << 18U;
  if (++forgotten_ > remembered_.size() && remembered_.size() < kLargestCache) {
    remembered_ = LargeArray<Remembered>(4 * remembered_.size());
    forgotten_ = 0;
  }
  place_of(code, left, right, third) = {&code, left, right, third, result};
  return result;
}

Value Interpreter::combine_sets(const Code& code, Value left, Value right) {
  std::span<const Value> one = values_.items(left);
  std::span<const Value> other = expect(code[1], right, Value::Kind::set);
  const auto less = [&](Value first, Value second) { return std::is_lt(values_.compare(first, second)); };
  if (code.op < Op::add) {
    if (code.op == Op::greater || code.op == Op::at_least) std::swap(one, other);
    if (left == right) return Value::boolean(code.op == Op::at_most || code.op == Op::at_least);
    return Value::boolean(std::ranges::includes(other, one, less));
  }
  Items members;
  const auto out = std::back_inserter(members);
  if (code.op == Op::add) std::set_union(one.begin(), one.end(), other.begin(), other.end(), out, less);
  if (code.op == Op::subtract) std::set_difference(one.begin(), one.end(), other.begin(), other.end(), out, less);
  if (code.op == Op::multiply) std::set_intersection(one.begin(), one.end(), other.begin(), other.end(), out, less);
  return members.size() == one.size() ? left : make(Value::Kind::set, members, code.span);
}

// Or else it says why the key is not there.
std::size_t Interpreter::locate_in_sequence(const Code& code, Value whole, Value key) const {
  if (whole.is(Value::Kind::map)) {
    const Value keys = values_.items(whole).front();
    throw ValueError(code[1].span, fmt::format("the key {} is outside {}, the keys of this map", show(key), show(keys)),
                     "guard it with `if` or `when`");
  }
  if (!whole.is(Value::Kind::sequence)) refuse_kind(code[0], whole, "a sequence or a map");
  const std::int64_t position = expect_integer(code[1], key);
  if (position >= 0 && std::cmp_less(position, values_.items(whole).size())) return static_cast<std::size_t>(position);
  throw ValueError(code[1].span, fmt::format("the index {} is outside the sequence {}", position, show(whole)),
                   "a sequence q is indexed from 0 to len(q) - 1");
}

std::size_t Interpreter::locate_field(const Code& code, Value whole) const {
  const auto variant = whole.is(Value::Kind::variant) ? variants_.find(values_.items(whole).front()) : variants_.end();
  if (variant != variants_.end()) {
    const std::vector<Value>& fields = variant->second->fields;
    const auto position = static_cast<std::size_t>(std::ranges::find(fields, code.value) - fields.begin());
    if (position < fields.size() && position + 1 < values_.items(whole).size()) return position + 1;
  }
  throw ValueError(code.span, fmt::format("{} has no field `{}`", show(whole), values_.name(code.value)),
                   "tell the variants apart with `match`");
}

Value Interpreter::updated(const Code& code, Value whole, Value key, Value value) {
  const std::size_t position = code.op == Op::update ? locate(code, whole, key) : locate_field(code, whole);
  const std::span<const Value> before = values_.items(whole);
  if (before[position] == value) return whole;
  Items items(before.begin(), before.end());
  items[position] = value;
  if (code.op == Op::field_update)
    require_argument(*variants_.at(items.front()), position - 1, value, nullptr, code[1].span);
  return make(whole.kind(), items, code.span);
}

Value Interpreter::sequence_function(Code& code, Value* locals) {
  const Value whole = run(code[0], locals);
  if (code.op == Op::length && (whole.is(Value::Kind::set) || whole.is(Value::Kind::map)))
    return Value::small(std::ssize(values_.items(whole)) - (whole.is(Value::Kind::map) ? 1 : 0));
  const std::span<const Value> items = expect(code[0], whole, Value::Kind::sequence);
  if (code.op == Op::length) return Value::small(std::ssize(items));
  if (code.op == Op::head || code.op == Op::tail) {
    if (!items.empty())
      return code.op == Op::head ? items[0] : make(Value::Kind::sequence, items.subspan(1), code.span);
    throw ValueError(code.span, fmt::format("the empty sequence has no `{}`", code.op == Op::head ? "head" : "tail"),
                     "guard it with `when q != []` or `if q != []`");
  }
  const std::int64_t wanted = integer(code[1], locals);
  if (wanted < 0) {
    throw ValueError(code[1].span, fmt::format("cannot {} {} items", code.op == Op::take ? "take" : "drop", wanted),
                     "the number must not be negative; guard it with `if` or `when`");
  }
  const std::size_t count = std::min(static_cast<std::size_t>(wanted), items.size());
  return make(Value::Kind::sequence, code.op == Op::take ? items.first(count) : items.subspan(count), code.span);
}

}  // namespace ssar::data
