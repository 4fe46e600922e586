#include "engine/compose/simplify.h"

#include <absl/container/flat_hash_set.h>

#include <algorithm>
#include <optional>
#include <tuple>
#include <utility>

#include "base/stack.h"
#include "engine/compose/constants.h"
#include "engine/equiv/minimise.h"

namespace ssar::compose {
namespace {

// Joins the labels that have the same items, and drops those that have no event or no item.
void merge_labels(Equations& equations, Budget& budget) {
  std::map<Event, std::vector<std::pair<Row, Row>>> uses;
  for (Row row = 0; row < equations.rows.size(); ++row) {
    budget.tick();
    for (const Item& item : equations.rows[row].items) {
      if (!equations.labels[item.label].empty()) uses[item.label].emplace_back(row, item.target);
    }
    std::erase_if(equations.rows[row].items, [](const Item& item) { return item.label != kHere; });
  }
  const Classes classes(uses);
  std::vector<std::vector<Event>> labels(classes.members.size());
  for (Label label = 1; label < labels.size(); ++label) {
    for (const Label old : classes.members[label]) {
      labels[label].insert(labels[label].end(), equations.labels[old].begin(), equations.labels[old].end());
    }
    std::ranges::sort(labels[label]);
    for (const auto& [row, target] : classes.traits[label]) equations.rows[row].items.push_back({label, target});
  }
  equations.labels = std::move(labels);
}

void fold_constants(Equations& equations, Budget& budget) {
  std::vector<Equation>& rows = equations.rows;
  const std::vector<bool> is_false = rows_with_value(equations, false, budget);
  const std::vector<bool> is_true = rows_with_value(equations, true, budget);
  for (Row row = 0; row < rows.size(); ++row) {
    budget.tick();
    if (is_false[row] || is_true[row]) {
      rows[row] = constant(is_true[row]);
      continue;
    }
    const bool is_all = rows[row].junction == Junction::all;
    const std::vector<bool>& neutral = is_all ? is_true : is_false;
    const std::vector<bool>& absorbing = is_all ? is_false : is_true;
    std::vector<Label> absorbed;  // [a]false && [a]φ is [a]false
    for (const Item& item : rows[row].items) {
      if (absorbing[item.target]) absorbed.push_back(item.label);
    }
    std::erase_if(rows[row].items, [&](const Item& item) {
      return neutral[item.target] || (!absorbing[item.target] && std::ranges::binary_search(absorbed, item.label));
    });
    // On no cycle, so that the priority would only keep equal rows apart.
    if (std::ranges::all_of(rows[row].items, [&](const Item& item) { return absorbing[item.target]; })) {
      rows[row].priority = 0;
    }
  }
}

// After `fold_constants`, so that no cycle is made of aliases alone.
class AliasResolver {
 public:
  AliasResolver(Equations& equations, Budget& budget)
      : equations_(equations), cycles_(find_cycles(equations, budget)), resolved_(equations.rows.size()) {}

  // Returns the new root.
  Row bypass_all() {
    for (Row row = 0; row < resolved_.size(); ++row) resolve(row);
    for (Equation& equation : equations_.rows) {
      for (Item& item : equation.items) item.target = *resolved_[item.target];
    }
    return *resolved_.front();
  }

 private:
  Row resolve(Row row) {
    guard_stack();
    if (resolved_[row]) return *resolved_[row];
    resolved_[row] = row;
    Equation& equation = equations_.rows[row];
    if (equation.junction == Junction::claim || equation.items.size() != 1 || equation.items.front().label != kHere) {
      return row;
    }
    equation.junction = Junction::all;
    const Row target = resolve(equation.items.front().target);
    // No cycle may lose its highest priority.
    if (cycles_.component[row] != cycles_.component[target] || equation.priority <= equations_.rows[target].priority) {
      resolved_[row] = target;
    }
    return *resolved_[row];
  }

  Equations& equations_;
  Cycles cycles_;
  std::vector<std::optional<Row>> resolved_;
};

// Reads the rows as states, and an item without a move between rows of one junction and priority as tau. Branching
// bisimilar rows are then stuttering equivalent in the game on every process. A cycle of such items is dropped, which
// is right after `fold_constants`: the player who could stay on it would lose.
Equations merge_rows(const Equations& equations, Budget& budget) {
  const auto colour = [&](Row row) {
    return std::tuple(equations.rows[row].junction, equations.rows[row].priority, equations.rows[row].part);
  };
  const auto visible_here = static_cast<Label>(equations.labels.size());
  std::map<decltype(colour(0)), std::size_t> colours;
  Graph graph;
  for (Row row = 0; row < equations.rows.size(); ++row) {
    budget.tick();
    for (const Item& item : equations.rows[row].items) {
      const bool stutters = equations.rows[row].junction != Junction::claim && colour(row) == colour(item.target);
      const Label label = item.label == kHere && !stutters ? visible_here : item.label;
      graph.edges.push_back({id_at<ActionId>(label), id_at<StateId>(item.target)});
    }
    const std::size_t mark = colours.try_emplace(colour(row), visible_here + 1 + colours.size()).first->second;
    graph.edges.push_back({id_at<ActionId>(mark), id_at<StateId>(row)});
    graph.finish_state(false);
  }
  static_assert(index(ActionId::tau) == kHere);
  const Quotient quotient = minimise(graph, {.equivalence = Equivalence::branching}, budget);

  Equations merged{{}, equations.labels};
  for (Row row = 0; row < equations.rows.size(); ++row) {
    if (index(quotient.class_of[row]) < merged.rows.size()) continue;
    const Equation& first = equations.rows[row];
    Equation& equation = merged.rows.emplace_back(Equation{first.junction, first.priority, first.part});
    for (const Graph::Edge& edge : quotient.graph.edges_of(quotient.class_of[row])) {
      const Label label = index(edge.action);
      if (label <= visible_here) equation.items.push_back({label == visible_here ? kHere : label, index(edge.target)});
    }
  }
  return merged;
}

// The items of a row once the rows of its own junction are opened. A fixed point of another priority stays closed:
// unfolded once, it would count the first move, and the rows of a quotient would no longer stutter. `work` counts the
// items that were read.
std::vector<Item> opened_items(const Equations& equations, const Cycles& cycles, Row row, std::size_t& work) {
  const Equation& outer = equations.rows[row];
  std::vector<Item> items;
  absl::flat_hash_set<Row> seen{row};
  for (std::vector<Row> pending{row}; !pending.empty();) {
    const Equation& inner = equations.rows[pending.back()];
    pending.pop_back();
    work += inner.items.size();
    for (const Item& item : inner.items) {
      const Equation& target = equations.rows[item.target];
      const bool opens = item.label == kHere && outer.junction != Junction::claim &&
                         target.junction == outer.junction &&
                         (target.priority == outer.priority || !cycles.cyclic[item.target]);
      if (!opens) items.push_back(item);
      if (opens && seen.insert(item.target).second) pending.push_back(item.target);
    }
  }
  return items;
}

}  // namespace

Equations simplify(Equations equations, Budget& budget) {
  for (std::size_t size = SIZE_MAX;;) {
    merge_labels(equations, budget);
    equations = rooted_at(equations, 0, budget);
    if (std::exchange(size, equations.size()) == equations.size()) return equations;
    fold_constants(equations, budget);
    const Row root = AliasResolver(equations, budget).bypass_all();
    equations = merge_rows(rooted_at(equations, root, budget), budget);
  }
}

Equations flatten(Equations equations, Budget& budget) {
  constexpr std::size_t kGrowth = 8;
  constexpr std::size_t kAlwaysAffordable = 10'000;
  equations = simplify(std::move(equations), budget);
  const Cycles cycles = find_cycles(equations, budget);
  const std::size_t allowed = kGrowth * equations.size() + kAlwaysAffordable;
  Equations flat = equations;
  std::size_t work = 0;
  std::vector<bool> needed(flat.rows.size());
  needed.front() = true;
  for (std::vector<Row> pending{0}; !pending.empty();) {
    budget.tick();
    const Row row = pending.back();
    pending.pop_back();
    flat.rows[row].items = opened_items(equations, cycles, row, work);
    if (work > allowed) return equations;
    for (const Item& item : flat.rows[row].items) {
      if (!needed[item.target]) pending.push_back(item.target);
      needed[item.target] = true;
    }
  }
  return simplify(rooted_at(flat, 0, budget), budget);
}

}  // namespace ssar::compose
