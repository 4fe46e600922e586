#pragma once

#include <algorithm>
#include <cstdint>
#include <functional>
#include <map>
#include <span>
#include <vector>

#include "base/graph.h"
#include "base/limits.h"
#include "kernel/process.h"

namespace ssar::compose {

// Something that the process can do: an action's id, or in a network what is left of a synchronisation.
using Event = std::uint32_t;
// Termination is a move from a terminated state to itself. So `terminated` is <kEnd>true, and no pass needs a case for
// it.
constexpr Event kEnd = index(ActionId::idle);

// The number of a class of events that the equations do not tell apart.
using Label = std::uint32_t;
constexpr Label kHere = 0;  // no move: the target is read at the same state

using Row = std::uint32_t;

enum class Junction : std::uint8_t {
  all,    // a conjunction, whose modalities are boxes
  any,    // a disjunction, whose modalities are diamonds
  claim,  // `part` satisfies the one item's target, whatever the current state is
};

struct Item {
  Label label = kHere;
  Row target = 0;

  auto operator<=>(const Item&) const = default;
};

struct Equation {
  Junction junction = Junction::all;
  std::uint32_t priority = 0;  // the highest on a cycle decides it: even is ν, odd is μ
  ProcId part = ProcId::done;
  std::vector<Item> items;

  bool is_constant() const { return items.empty(); }
  bool is_constant(bool value) const { return items.empty() && (junction == Junction::all) == value; }
  auto operator<=>(const Equation&) const = default;
};

// A formula as a system of equations. Its value is that of row 0.
struct Equations {
  std::vector<Equation> rows;
  std::vector<std::vector<Event>> labels{1};  // disjoint and sorted; that of kHere is empty

  bool is_constant() const { return rows.front().is_constant(); }
  // Rows and items.
  std::size_t size() const;
  auto operator<=>(const Equations&) const = default;
};

constexpr Junction junction_of(bool value) { return value ? Junction::all : Junction::any; }
constexpr Junction dual(Junction junction) { return junction_of(junction != Junction::all); }
inline Equation constant(bool value) { return {.junction = junction_of(value)}; }

// The rows that `root` reaches, numbered breadth first, with their items sorted and none twice.
Equations rooted_at(const Equations& equations, Row root, Budget& budget);

// The conjunction or the disjunction of two formulas over the same events.
Equations join(Junction junction, const Equations& left, const Equations& right, Budget& budget);

// The same formula on a process that shows each event of `shown` as any of its images, and has no others.
Equations pull_back(Equations equations, const std::map<Event, std::vector<Event>>& shown);

using Cycles = StrongComponents;

// The strongly connected components, over the items that lead to a row that `included` accepts.
Cycles find_cycles(const Equations& equations, Budget& budget, const std::function<bool(Row)>& included = {});

// The entries of a list, sorted by `field`, that have this key. Clang 14 cannot read std::ranges::equal_range.
template <typename Entry, typename Key>
std::span<const Entry> with_key(const std::vector<Entry>& sorted, Key key, Key Entry::*field) {
  return {std::ranges::lower_bound(sorted, key, {}, field), std::ranges::upper_bound(sorted, key, {}, field)};
}

// Numbers classes from 1, one for each distinct list of traits.
template <typename Trait>
struct Classes {
  std::vector<std::vector<Event>> members{1};
  std::vector<std::vector<Trait>> traits{1};

  explicit Classes(const std::map<Event, std::vector<Trait>>& traits_of) {
    std::map<std::vector<Trait>, std::size_t> numbers;
    for (const auto& [event, own] : traits_of) {
      const auto [entry, is_new] = numbers.try_emplace(own, members.size());
      if (is_new) {
        members.emplace_back();
        traits.push_back(own);
      }
      members[entry->second].push_back(event);
    }
  }
};

}  // namespace ssar::compose
