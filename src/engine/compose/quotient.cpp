#include "engine/compose/quotient.h"

#include <absl/container/flat_hash_map.h>

#include <algorithm>

#include "engine/compose/behaviours.h"

namespace ssar::compose {
namespace {

constexpr Event kIdles = UINT32_MAX;

// How a label of the formula comes about: the component does `own`, or idles, and the others do one of `others`.
struct Split {
  Event own = kIdles;
  Label others = kHere;

  auto operator<=>(const Split&) const = default;
};

// `splits` has a sorted list for each label of `formula`.
std::vector<Equation> product_rows(const Equations& formula, const std::vector<std::vector<Split>>& splits,
                                   const Graph& graph, bool beyond, Budget& budget) {
  std::vector<std::pair<Row, StateId>> pairs;
  absl::flat_hash_map<std::pair<Row, StateId>, Row> numbers;
  const auto number = [&](Row row, StateId state) {
    budget.tick();
    const std::pair key(row, formula.rows[row].is_constant() ? StateId{} : state);
    const auto [entry, is_new] = numbers.try_emplace(key, pairs.size());
    if (is_new) pairs.push_back(key);
    return entry->second;
  };
  std::vector<Equation> rows;
  for (number(0, StateId{}); rows.size() < pairs.size();) {
    const auto [row, state] = pairs[rows.size()];
    if (!formula.rows[row].is_constant() && is_on_frontier(graph, state)) {
      rows.push_back(constant(beyond));
      continue;
    }
    Equation equation{formula.rows[row].junction, formula.rows[row].priority};
    for (const Item& item : formula.rows[row].items) {
      const auto add = [&](Event own, StateId target) {
        for (const Split& split : with_key(splits[item.label], own, &Split::own)) {
          equation.items.push_back({split.others, number(item.target, target)});
        }
      };
      add(kIdles, state);
      if (item.label == kHere) continue;
      if (graph.terminated[index(state)]) add(kEnd, state);
      for (const Graph::Edge& edge : graph.edges_of(state)) add(index(edge.action), edge.target);
    }
    rows.push_back(std::move(equation));
  }
  return rows;
}

}  // namespace

Division::Division(const std::vector<Synchronisation>& joints, const std::vector<std::uint32_t>& order, Budget& budget)
    : budget_(budget) {
  std::vector<std::size_t> turn(order.size());
  for (std::size_t at = 0; at < order.size(); ++at) turn[order[at]] = at;
  std::map<Remainder, Event> numbers;
  for (const Synchronisation& joint : joints) {
    std::vector<Share> shares = joint.shares;
    std::ranges::sort(shares, std::greater{}, [&](const Share& share) { return turn[share.component]; });
    Event rest = kNothing;
    for (const Share& share : shares) {
      budget.tick();
      const auto [entry, is_new] = numbers.try_emplace({share, rest}, remainders_.size());
      if (is_new) remainders_.push_back(entry->first);
      rest = entry->second;
    }
    shown_[rest].push_back(joint.shown);
  }
}

Equations Division::enter(Equations formula) const { return pull_back(std::move(formula), shown_); }

Equations Division::divide(const Equations& formula, std::uint32_t component, const Graph& graph, bool beyond) const {
  std::vector<std::vector<Split>> splits(formula.labels.size());
  splits[kHere] = {{kIdles, kHere}};
  std::map<Event, std::vector<std::pair<Label, Event>>> traits;
  for (Label label = 1; label < formula.labels.size(); ++label) {
    for (const Event event : formula.labels[label]) {
      budget_.tick();
      const Remainder& remainder = remainders_[event];
      if (remainder.first.component != component) {
        traits[event].emplace_back(label, kIdles);
      } else if (remainder.rest == kNothing) {
        splits[label].push_back({remainder.first.event, kHere});
      } else {
        traits[remainder.rest].emplace_back(label, remainder.first.event);
      }
    }
  }
  Classes classes(traits);
  for (Label others = 1; others < classes.traits.size(); ++others) {
    for (const auto& [label, own] : classes.traits[others]) splits[label].push_back({own, others});
  }
  for (std::vector<Split>& list : splits) std::ranges::sort(list);
  return {product_rows(formula, splits, graph, beyond, budget_), std::move(classes.members)};
}

Equations Division::leave(Equations formula) const {
  for (std::vector<Event>& events : formula.labels) {
    for (Event& event : events) event = remainders_[event].first.event;
    std::ranges::sort(events);
  }
  return formula;
}

}  // namespace ssar::compose
