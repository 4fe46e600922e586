// What a domain holds: membership, size and the list of its values.
#include <fmt/core.h>

#include <absl/container/flat_hash_set.h>

#include <algorithm>

#include "base/stack.h"
#include "data/interpreter.h"

namespace ssar::data {
namespace {

std::size_t capped_product(std::size_t left, std::size_t right, std::size_t most) {
  std::size_t product = 0;
  return __builtin_mul_overflow(left, right, &product) || product > most ? most + 1 : product;
}

std::size_t capped_power(std::size_t base, std::size_t exponent, std::size_t most) {
  if (base <= 1) return exponent == 0 ? 1 : base;
  std::size_t result = 1;
  for (; exponent > 0 && result <= most; --exponent) result = capped_product(result, base, most);
  return result;
}

}  // namespace

std::span<const Value> Interpreter::items_of_domain(Code& domain, Value* locals) {
  const Value whole = run(domain, locals);
  if (!whole.is(Value::Kind::set) && !whole.is(Value::Kind::sequence))
    refuse_kind(domain, whole, "a set or a sequence");
  return values_.items(whole);
}

bool Interpreter::test_membership(Code& domain, Value value, Value* locals) {
  const bool is_integer = value.kind() == Value::Kind::integer;
  if (domain.op == Op::integers) return is_integer;
  if (domain.op == Op::naturals) return is_integer && values_.integer(value) >= 0;
  if (domain.op == Op::range) {
    const std::int64_t first = integer(domain[0], locals);
    const std::int64_t last = integer(domain[1], locals);
    return is_integer && first <= values_.integer(value) && values_.integer(value) <= last;
  }
  if (domain.op < Op::integers) {
    const Value whole = run(domain, locals);
    if (whole.is(Value::Kind::set)) return values_.position(whole, value).has_value();
    if (!whole.is(Value::Kind::sequence)) refuse_kind(domain, whole, "a set or a sequence");
    return std::ranges::count(values_.items(whole), value) != 0;
  }
  if (!value.has_items() || !domain.is_closed()) return contains_compound(domain, value, locals);
  if (!contains_compound(domain, value, locals)) return false;
  admission_of(domain, value) = {&domain, value};
  return true;
}

bool Interpreter::contains_compound(Code& domain, Value value, Value* locals) {
  if (domain.op == Op::named) {
    const Slots slots(*this, domain.function->slots);
    return contains(*domain.function->body, value, slots.data());
  }
  if (domain.op == Op::listed) {
    constexpr std::size_t kFewValues = 16;
    if (!domain.is_closed() || domain.size() <= kFewValues) return std::ranges::count(list(domain, locals), value) != 0;
    if (!domain.value.is(Value::Kind::set)) {
      const std::span<const Value> members = list(domain, locals);
      domain.value = values_.set({members.begin(), members.end()});
    }
    return values_.position(domain.value, value).has_value();
  }
  if (domain.op == Op::variants) {
    // The fields of a variant were tested when it was made.
    const bool has_fields = value.is(Value::Kind::variant);
    const Value symbol = has_fields ? values_.items(value).front() : value;
    return std::ranges::any_of(domain.operands, [&](const Code* variant) {
      return (variant->op == Op::construct) == has_fields &&
             symbol == (has_fields ? variant->function->symbol : variant->value);
    });
  }
  guard_stack();
  const Value::Kind kind = domain.op == Op::tuples         ? Value::Kind::tuple
                           : domain.op == Op::sequences_of ? Value::Kind::sequence
                           : domain.op == Op::sets_of      ? Value::Kind::set
                                                           : Value::Kind::map;
  if (!value.is(kind)) return false;
  std::span<const Value> items = values_.items(value);
  if (kind == Value::Kind::tuple && items.size() != domain.size()) return false;
  if (kind == Value::Kind::map) {
    const std::span<const Value> keys = values_.items(items.front());
    const auto is_key = [&](Value key) { return contains(domain[0], key, locals); };
    if (count(domain[0], locals) != keys.size() || !std::ranges::all_of(keys, is_key)) return false;
    items = items.subspan(1);
  }
  for (std::size_t at = 0; at < items.size(); ++at) {
    if (!contains(domain[kind == Value::Kind::tuple ? at : domain.size() - 1], items[at], locals)) return false;
  }
  return true;
}

std::size_t Interpreter::count(Code& domain, Value* locals, std::size_t most) {
  guard_stack();
  budget_->tick();
  switch (domain.op) {
    case Op::integers:
    case Op::naturals:
    case Op::sequences_of: return most + 1;
    case Op::range: {
      const std::int64_t first = integer(domain[0], locals);
      const std::int64_t last = integer(domain[1], locals);
      if (first > last) return 0;
      return std::min<std::uint64_t>(static_cast<std::uint64_t>(last) - static_cast<std::uint64_t>(first), most) + 1;
    }
    case Op::listed: return list(domain, locals).size();
    case Op::named: {
      const Slots slots(*this, domain.function->slots);
      return count(*domain.function->body, slots.data(), most);
    }
    case Op::variants: return count_variants(domain, most);
    case Op::tuples: {
      std::size_t product = 1;
      for (Code* part : domain.operands) product = capped_product(product, count(*part, locals, most), most);
      return product;
    }
    case Op::sets_of: return capped_power(2, count(domain[0], locals, most), most);
    case Op::maps: {
      const std::size_t keys = count(domain[0], locals, most);
      return capped_power(count(domain[1], locals, most), keys, most);
    }
    default: return items_of_domain(domain, locals).size();
  }
}

std::size_t Interpreter::count_variants(Code& domain, std::size_t most) {
  if (std::ranges::count(counting_, &domain) != 0) return most + 1;
  counting_.push_back(&domain);
  std::size_t sum = 0;
  try {
    for (const Code* variant : domain.operands) {
      std::size_t product = 1;
      if (variant->op == Op::construct) {
        const Slots slots(*this, variant->function->slots);
        for (const Function::Parameter& field : variant->function->parameters)
          product = capped_product(product, count(*field.domain, slots.data(), most), most);
      }
      sum = std::min(sum + product, most + 1);
    }
  } catch (...) {
    counting_.pop_back();
    throw;
  }
  counting_.pop_back();
  return sum;
}

void Interpreter::require_listable(Code& domain, Value* locals) {
  if (count(domain, locals) <= kMaxItems) return;
  throw InputError(domain.span,
                   fmt::format("the domain {} has more than {} values, which is the limit",
                               describe_domain(domain, locals), kMaxItems),
                   "each value is spelt out; use a smaller domain");
}

std::span<const Value> Interpreter::list(Code& domain, Value* locals) {
  if (domain.listing) return values_.items(*domain.listing);
  if (domain.op < Op::integers) return items_of_domain(domain, locals);
  if (domain.op != Op::listed) require_listable(domain, locals);
  if (domain.op == Op::named) {
    const Slots slots(*this, domain.function->slots);
    const std::span<const Value> members = list(*domain.function->body, slots.data());
    domain.listing = domain.function->body->listing;
    return members;
  }
  std::vector<Value> members;
  list_into(domain, locals, members);
  const Value listing = values_.make(Value::Kind::sequence, members);
  if (domain.is_closed()) domain.listing = listing;
  return values_.items(listing);
}

void Interpreter::list_into(Code& domain, Value* locals, std::vector<Value>& out) {
  guard_stack();
  std::vector<std::span<const Value>> factors;
  if (domain.op == Op::range) {
    const std::int64_t first = integer(domain[0], locals);
    out.resize(count(domain, locals));
    for (std::size_t at = 0; at < out.size(); ++at) out[at] = values_.integer(first + static_cast<std::int64_t>(at));
  } else if (domain.op == Op::listed) {
    absl::flat_hash_set<Value> seen;
    for (Code* item : domain.operands) {
      const Value member = run(*item, locals);
      if (seen.insert(member).second) out.push_back(member);
    }
  } else if (domain.op == Op::variants) {
    for (const Code* variant : domain.operands) {
      if (variant->op != Op::construct) {
        out.push_back(variant->value);
        continue;
      }
      const Slots slots(*this, variant->function->slots);
      factors.clear();
      for (const Function::Parameter& field : variant->function->parameters)
        factors.push_back(list(*field.domain, slots.data()));
      list_products(Value::Kind::variant, {variant->function->symbol}, factors, domain.span, out);
    }
  } else if (domain.op == Op::tuples) {
    for (Code* part : domain.operands) factors.push_back(list(*part, locals));
    list_products(Value::Kind::tuple, {}, factors, domain.span, out);
  } else {
    const std::span<const Value> listed = list(domain[0], locals);
    const Value base = values_.set({listed.begin(), listed.end()});
    const std::span<const Value> members = values_.items(base);
    if (domain.op == Op::maps) {
      if (!members.empty()) factors.assign(members.size(), list(domain[1], locals));
      return list_products(Value::Kind::map, {base}, factors, domain.span, out);
    }
    for (std::size_t chosen = 0; chosen >> members.size() == 0; ++chosen) {
      std::vector<Value> subset;
      for (std::size_t at = 0; at < members.size(); ++at) {
        if ((chosen >> at & 1U) != 0) subset.push_back(members[at]);
      }
      out.push_back(make(Value::Kind::set, subset, domain.span));
    }
  }
}

void Interpreter::list_products(Value::Kind kind, std::vector<Value> start,
                                std::span<const std::span<const Value>> factors, Span place, std::vector<Value>& out) {
  if (std::ranges::any_of(factors, [](std::span<const Value> factor) { return factor.empty(); })) return;
  const std::size_t first = start.size();
  start.resize(first + factors.size());
  std::vector<std::size_t> digits(factors.size());
  for (std::size_t carried = 0; carried == 0;) {
    for (std::size_t at = 0; at < factors.size(); ++at) start[first + at] = factors[at][digits[at]];
    out.push_back(make(kind, start, place));
    carried = 1;
    for (std::size_t at = factors.size(); at-- > 0 && carried != 0;) {
      carried = ++digits[at] == factors[at].size() ? 1 : 0;
      if (carried != 0) digits[at] = 0;
    }
  }
}

bool Interpreter::for_each(Code& domain, Value* locals, Visit visit) {
  if (domain.op != Op::range || domain.is_closed()) return std::ranges::all_of(list(domain, locals), visit);
  require_listable(domain, locals);
  const std::int64_t first = integer(domain[0], locals);
  const std::size_t size = count(domain, locals);
  for (std::size_t at = 0; at < size; ++at) {
    if (!visit(values_.integer(first + static_cast<std::int64_t>(at)))) return false;
  }
  return true;
}

std::string Interpreter::describe_domain(Code& domain, Value* locals) {
  guard_stack();
  const auto part = [&](std::size_t at) { return describe_domain(domain[at], locals); };
  std::string text;
  switch (domain.op) {
    case Op::integers: return "Int";
    case Op::naturals: return "Nat";
    case Op::range:
      text = std::to_string(integer(domain[0], locals));
      return fmt::format("{}..{}", text, integer(domain[1], locals));
    case Op::named: {
      if (domain.function->body->op == Op::variants) return domain.function->name;
      const Slots slots(*this, domain.function->slots);
      return describe_domain(*domain.function->body, slots.data());
    }
    case Op::sequences_of: return "seq of " + part(0);
    case Op::sets_of: return "set of " + part(0);
    case Op::maps: return part(0) + " -> " + part(1);
    case Op::tuples:
      for (std::size_t at = 0; at < domain.size(); ++at) text.append(at == 0 ? "(" : ", ").append(part(at));
      return text + ")";
    default: break;
  }
  constexpr std::size_t kShown = 60;
  for (const Value member : list(domain, locals)) {
    if (text.size() > kShown) return "{" + text + ", …}";
    text.append(text.empty() ? "" : ", ").append(show(member));
  }
  return "{" + text + "}";
}

}  // namespace ssar::data
