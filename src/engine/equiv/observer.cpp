#include "engine/equiv/observer.h"

#include <algorithm>

#include "base/stack.h"
#include "engine/equiv/tau_structure.h"

namespace ssar {

Allowance::Allowance(const Graph& graph, Budget& budget)
    : budget_(budget), left_(100'000'000 + 200 * (graph.size() + graph.edges.size())) {}

void Allowance::spend(std::size_t steps) {
  budget_.tick();
  if (steps > left_) throw LimitReached(Limit::size, "finding it would take far longer than the verdict did");
  left_ -= steps;
}

Observer::Part Observer::add(Observation observation) {
  distinction_.parts.push_back(std::move(observation));
  return static_cast<Part>(distinction_.parts.size() - 1);
}

Observer::Part Observer::opposite(Part part) {
  Observation copy = distinction_.parts[part];
  copy.negated = !copy.negated;
  return add(std::move(copy));
}

std::vector<StateId> Observer::successors(StateId state, ActionId action) const {
  std::vector<StateId> states;
  if (distinction_.logic == Equivalence::branching && action == ActionId::tau) states.push_back(state);
  for (const Graph::Edge& edge : edges_on(graph_, state, action)) states.push_back(edge.target);
  return states;
}

bool Observer::all_hold(const std::vector<Part>& parts, StateId state) {
  return std::ranges::all_of(parts, [&](Part part) { return holds(part, state); });
}

bool Observer::holds(Part part, StateId state) {
  constexpr std::size_t kCostOfLookUp = 5;
  guard_stack();
  allowance_.spend(kCostOfLookUp);
  if (const auto known = values_.find({part, state}); known != values_.end()) return known->second;
  const Observation& observation = distinction_.parts[part];
  const auto ends_here = [&](StateId target) { return all_hold(observation.after, target); };
  const auto seen_later = [&](const Graph::Edge& edge) { return holds(part, edge.target) != observation.negated; };
  const bool seen =
      (std::ranges::any_of(successors(state, observation.action), ends_here) && all_hold(observation.before, state)) ||
      (distinction_.logic == Equivalence::branching &&
       std::ranges::any_of(edges_on(graph_, state, ActionId::tau), seen_later));
  return values_[{part, state}] = seen != observation.negated;
}

std::vector<Observer::Part> Observer::exclude(const std::vector<StateId>& states,
                                              const std::function<Part(StateId)>& fails_at) {
  std::vector<Part> parts;
  for (const StateId state : states) {
    if (all_hold(parts, state)) parts.push_back(fails_at(state));
  }
  // The last conjunct was needed when it came, and still is.
  for (std::size_t at = 0; at + 1 < parts.size();) {
    std::vector<Part> fewer = parts;
    fewer.erase(fewer.begin() + static_cast<std::ptrdiff_t>(at));
    if (std::ranges::any_of(states, [&](StateId state) { return all_hold(fewer, state); })) {
      ++at;
    } else {
      parts = std::move(fewer);
    }
  }
  return parts;
}

Distinction Observer::finish(Part whole) const {
  std::vector<bool> used(whole + 1);
  used[whole] = true;
  for (Part part = whole + 1; part-- > 0;) {
    if (!used[part]) continue;
    for (const Part below : distinction_.parts[part].before) used[below] = true;
    for (const Part below : distinction_.parts[part].after) used[below] = true;
  }
  Distinction result{distinction_.logic};
  std::vector<Part> numbers(whole + 1);
  for (Part part = 0; part <= whole; ++part) {
    if (!used[part]) continue;
    numbers[part] = static_cast<Part>(result.parts.size());
    Observation& copy = result.parts.emplace_back(distinction_.parts[part]);
    for (Part& below : copy.before) below = numbers[below];
    for (Part& below : copy.after) below = numbers[below];
  }
  return result;
}

}  // namespace ssar
