// A set stays a description until its members are asked for, so a type may be infinite.
#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <iterator>
#include <limits>

#include "base/stack.h"
#include "cspm/evaluator.h"
#include "syntax/input_limits.h"

namespace ssar::cspm {
namespace {

constexpr double kInfinite = std::numeric_limits<double>::infinity();

// The same set as a list, if that is at hand.
Value* plainest(Value* set) { return set->form != Form::set && set->cache != nullptr ? set->cache : set; }

std::int64_t lowest(const Value* range) { return range->items[0]->number; }
std::int64_t highest(const Value* range) { return range->items[1]->number; }

double times(double one, double other) { return one == 0 || other == 0 ? 0 : one * other; }

}  // namespace

Value* Evaluator::range(std::int64_t from, std::int64_t to) {
  constexpr double kListedAtOnce = 256;
  if (from > to) return heap_.set({});
  Value* result = heap_.intern({.form = Form::range}, std::array{heap_.integer(from), heap_.integer(to)});
  if (result->cache == nullptr && estimate(result) <= kListedAtOnce) members(result, {});
  return plainest(result);
}

Value* Evaluator::events() {
  Values sets;
  for (const Binding* channel : program_.channels) {
    sets.push_back(heap_.intern({.form = Form::completions}, std::array{global(*channel)}));
  }
  return join(std::move(sets));
}

Value* Evaluator::join(Values sets) {
  if (sets.size() == 1) return sets.front();
  Values listed;
  Values described;
  for (Value* set : sets) {
    budget_->tick();
    set = plainest(set);
    const Value* last = described.empty() ? nullptr : described.back();
    if (set->form == Form::set && sets.size() == 2) {
      Values both;
      std::ranges::set_union(listed, set->items, std::back_inserter(both), precedes);
      listed = std::move(both);
    } else if (set->form == Form::set) {
      listed.insert(listed.end(), set->items.begin(), set->items.end());
    } else if (set->form == Form::range && last != nullptr && last->form == Form::range &&
               highest(set) == highest(last)) {
      described.back() = range(std::min(lowest(set), lowest(last)), highest(set));
    } else {
      described.push_back(set);
    }
  }
  if (described.empty() || !listed.empty()) described.push_back(heap_.set(std::move(listed)));
  return described.size() == 1 ? described.front() : heap_.intern({.form = Form::join}, described);
}

Value* Evaluator::intersection(Value* one, Value* other, Span place) {
  if (one->form == Form::range && other->form == Form::range) {
    return range(std::max(lowest(one), lowest(other)), std::min(highest(one), highest(other)));
  }
  if (size_bound(other) < size_bound(one)) std::swap(one, other);
  if (!is_listable(one)) return difference(one, difference(one, other, place), place);
  Values kept;
  std::ranges::copy_if(members(one, place), std::back_inserter(kept),
                       [&](Value* item) { return contains(other, item); });
  return heap_.intern({.form = Form::set}, kept);
}

Value* Evaluator::difference(Value* one, Value* other, Span place) {
  if (is_listable(one)) {
    Values kept;
    std::ranges::copy_if(members(one, place), std::back_inserter(kept),
                         [&](Value* item) { return !contains(other, item); });
    return heap_.intern({.form = Form::set}, kept);
  }
  if (one->form == Form::range && other->form == Form::range && lowest(other) <= lowest(one)) {
    return highest(other) >= highest(one) ? heap_.set({})
                                          : range(std::max(lowest(one), highest(other) + 1), highest(one));
  }
  if (one->form == Form::range && other->form == Form::set) {
    std::int64_t from = lowest(one);
    while (contains(other, heap_.integer(from))) ++from;
    if (other->items.empty() || other->items.back()->number < from) return range(from, highest(one));
  }
  return heap_.intern({.form = Form::difference}, std::array{one, other});
}

bool Evaluator::is_subset(Value* one, Value* other, Span place) {
  if (one == other) return true;
  if (one->form == Form::range && other->form == Form::range) {
    return lowest(other) <= lowest(one) && highest(one) <= highest(other);
  }
  if (one->form == Form::range && size_bound(one) > size_bound(other)) return false;
  return std::ranges::all_of(members(one, place), [&](Value* item) { return contains(other, item); });
}

bool Evaluator::contains(Value* set, Value* member) {
  guard_stack();
  budget_->tick();
  const Atoms parts = set->items;
  const Atoms atoms = atoms_of(member);
  const auto all_in = [&](Atoms items) {
    return std::ranges::all_of(items, [&](Value* item) { return contains(parts[0], item); });
  };
  switch (set->form) {
    case Form::range:
      return member->form == Form::integer && lowest(set) <= member->number && member->number <= highest(set);
    case Form::every:
      return member->is_process() ? set->number == static_cast<int>(Form::process)
                                  : set->number == static_cast<int>(member->form);
    // The fields of a dotted value were checked when it was made.
    case Form::datatype:
      return atoms[0]->form == Form::symbol && atoms[0]->binding->datatype == set->binding && is_complete(member);
    case Form::completions:
      return std::ranges::mismatch(atoms_of(parts[0]), atoms).in1 == atoms_of(parts[0]).end() && is_complete(member);
    case Form::sequences: return member->is_sequence() && all_in(items_of(member, {}));
    case Form::subsets: return member->is_set() && is_subset(member, parts[0], {});
    case Form::maps:
      for (std::size_t at = 0; at < member->items.size(); ++at) {
        if (!contains(parts[at % 2], member->items[at])) return false;
      }
      return member->form == Form::map;
    case Form::tuples:
      return member->form == Form::tuple &&
             std::ranges::equal(parts, member->items, [&](Value* type, Value* item) { return contains(type, item); });
    case Form::fields: {
      std::size_t first = 0;
      for (Value* type : parts) {
        const auto end = field_end(atoms, first);
        if (!end || !contains(type, heap_.dotted(atoms.subspan(first, *end - first)))) return false;
        first = *end;
      }
      return first == atoms.size();
    }
    case Form::join: return std::ranges::any_of(parts, [&](Value* part) { return contains(part, member); });
    case Form::difference: return contains(parts[0], member) && !contains(parts[1], member);
    default: return std::ranges::binary_search(parts, member, precedes);
  }
}

bool Evaluator::is_listable(Value* set) {
  return plainest(set)->form == Form::set || size_bound(set) <= kMaxDomainSize;
}

double Evaluator::size_bound(Value* set) {
  if (plainest(set)->form == Form::set) return static_cast<double>(plainest(set)->items.size());
  if (const auto known = size_bounds_.find(set); known != size_bounds_.end()) return known->second;
  guard_stack();
  // A datatype that holds itself finds this entry.
  size_bounds_[set] = kInfinite;
  try {
    const double bound = estimate(set);
    return size_bounds_[set] = bound;
  } catch (...) {
    size_bounds_.erase(set);
    throw;
  }
}

double Evaluator::estimate(Value* set) {
  const auto product_of = [&](Atoms sets) {
    double size = 1;
    for (Value* part : sets) size = times(size, size_bound(part));
    return size;
  };
  double sum = 0;
  switch (set->form) {
    case Form::range: return static_cast<double>(highest(set)) - static_cast<double>(lowest(set)) + 1;
    case Form::datatype:
      for (const Binding* constructor : set->binding->members) sum += product_of(field_types(*constructor));
      return sum;
    case Form::completions: {
      const auto [types, begun] = gap(atoms_of(set->items[0]));
      if (begun.empty() || types[0]->form != Form::datatype) return product_of(types);
      return times(size_bound(completions(heap_.dotted(begun), {})), product_of(types.subspan(1)));
    }
    case Form::sequences: return size_bound(set->items[0]) == 0 ? 1 : kInfinite;
    case Form::subsets: return std::exp2(size_bound(set->items[0]));
    case Form::maps: return std::pow(size_bound(set->items[1]) + 1, size_bound(set->items[0]));
    case Form::tuples:
    case Form::fields: return product_of(set->items);
    case Form::join:
      for (Value* part : set->items) sum += size_bound(part);
      return sum;
    case Form::difference: return size_bound(set->items[0]);
    default: return kInfinite;
  }
}

Evaluator::Atoms Evaluator::members(Value* set, Span place) {
  if (plainest(set)->form == Form::set) return plainest(set)->items;
  guard_stack();
  if (!is_listable(set)) {
    throw TooLarge(place, fmt::format("the set {} is infinite, or has over {} members", show(set, 60), kMaxDomainSize));
  }
  set->cache = heap_.set(size_bound(set) == 0 ? Values{} : list_members(set, place));
  return set->cache->items;
}

Values Evaluator::list_members(Value* set, Span place) {
  Values result;
  Values prefix;
  switch (set->form) {
    case Form::range:
      for (std::int64_t number = lowest(set); number < highest(set); ++number) result.push_back(heap_.integer(number));
      result.push_back(set->items[1]);
      return result;
    case Form::datatype:
      for (const Binding* constructor : set->binding->members) {
        prefix = {global(*constructor)};
        extend(prefix, place, result);
      }
      return result;
    case Form::completions:
      prefix.assign(atoms_of(set->items[0]).begin(), atoms_of(set->items[0]).end());
      extend(prefix, place, result);
      return result;
    case Form::sequences: return {sequence_of({})};
    case Form::subsets:
    case Form::maps: {
      const bool is_map = set->form == Form::maps;
      const Form form = is_map ? Form::map : Form::set;
      result = {heap_.intern({.form = form})};
      for (Value* key : members(set->items[0], place)) {
        for (std::size_t at = 0, end = result.size(); at < end; ++at) {
          for (Value* value : is_map ? members(set->items[1], place) : Atoms(&key, 1)) {
            budget_->tick();
            prefix.assign(result[at]->items.begin(), result[at]->items.end());
            prefix.push_back(key);
            if (is_map) prefix.push_back(value);
            result.push_back(heap_.intern({.form = form}, prefix));
          }
        }
      }
      return result;
    }
    case Form::tuples: return product(set->items, Form::tuple, place);
    case Form::fields: return product(set->items, Form::dotted, place);
    default:
      for (Value* part : set->form == Form::join ? set->items : set->items.first(1)) {
        std::ranges::copy_if(members(part, place), std::back_inserter(result),
                             [&](Value* item) { return set->form == Form::join || contains(set, item); });
      }
      return result;
  }
}

Values Evaluator::product(Atoms sets, Form form, Span place) {
  std::vector<Values> rows(1);
  for (Value* set : sets) {
    std::vector<Values> longer;
    for (const Values& row : rows) {
      for (Value* const& item : members(set, place)) {
        budget_->tick();
        const Atoms added = form == Form::dotted ? atoms_of(item) : Atoms(&item, 1);
        Values& next = longer.emplace_back(row);
        next.insert(next.end(), added.begin(), added.end());
      }
    }
    rows = std::move(longer);
  }
  Values result;
  result.reserve(rows.size());
  for (const Values& row : rows)
    result.push_back(form == Form::dotted ? heap_.dotted(row) : heap_.intern({.form = form}, row));
  return result;
}

}  // namespace ssar::cspm
