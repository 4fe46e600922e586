#include "engine/linear/assumptions.h"

#include <algorithm>

#include "base/reachable.h"
#include "base/stack.h"
#include "engine/linear/path_formula.h"

namespace ssar::linear {

bool assumes(std::span<const Fairness> fairness, Fairness::Kind kind) {
  return std::ranges::find(fairness, kind, &Fairness::kind) != fairness.end();
}

Assumptions::Assumptions(const Store& store, RunGraph& graph, std::span<const Fairness> fairness, StateOracle oracle)
    : store_(store), graph_(graph), fairness_(fairness), oracle_(std::move(oracle)) {
  for (std::size_t pair = 0; pair < fairness.size(); ++pair) {
    const Fairness& one = fairness[pair];
    if (one.kind == Fairness::Kind::streett) {
      pairs_.push_back(pair);
      collect_atoms(one.trigger);
      collect_atoms(one.response);
      continue;
    }
    if (one.kind != Fairness::Kind::strong) weak_.add(pair);
    if (one.kind == Fairness::Kind::progress) progress_.add(pair);
    for (const ActionId action : store.actions.members(one.actions)) classes_[action].add(pair);
  }
}

void Assumptions::collect_atoms(FormulaId root) {
  using Place = std::pair<FormulaId, bool>;  // and whether it speaks of the target
  const Formulas& formulas = store_.formulas;
  const auto below = [&](Place place) {
    std::vector<Place> places;
    const Formula node = formulas[place.first];
    if (node.kind == FormulaKind::state) return places;
    for (const FormulaId child : formulas.children(place.first)) {
      places.emplace_back(child, place.second || node.is_modality());
    }
    return places;
  };
  for (const auto& [formula, has_moved] : reachable(Place{root, false}, below)) {
    if (formulas[formula].kind != FormulaKind::state) continue;
    (has_moved ? at_target_ : at_source_).atoms.push_back(formulas[formula].operand());
  }
}

void Assumptions::colour_next_label() {
  const ActionId action = graph_.action(static_cast<RunGraph::Label>(label_colours_.size()));
  Colour colour;
  if (const auto known = classes_.find(action); known != classes_.end()) colour.response = known->second;
  if (action != ActionId::tau && action != ActionId::idle) colour.response |= progress_;
  label_colours_.push_back(std::move(colour));
}

void Assumptions::colour_state(StateId state) {
  Marks enabled;
  graph_.for_each_move(state, [&](RunGraph::Label label, StateId) { enabled |= label_colour(label).response; });
  const auto [entry, is_new] = colour_of_enabled_.try_emplace(enabled, state_colours_.size());
  if (is_new) {
    Colour colour{enabled, weak_.without(enabled)};
    colour.trigger |= weak_;
    state_colours_.push_back(std::move(colour));
  }
  state_colour_ids_.grow_to(index(state) + std::size_t{1});
  state_colour_ids_[index(state)] = entry->second;
}

std::uint32_t Assumptions::valuation(Valuations& valuations, StateId state) {
  if (valuations.atoms.empty()) return 0;
  valuations.by_state.grow_to(index(state) + std::size_t{1});
  std::uint32_t& id = valuations.by_state[index(state)];
  if (id != 0) return id;
  Marks holding;
  for (std::size_t at = 0; at < valuations.atoms.size(); ++at) {
    if (oracle_(state, valuations.atoms[at])) holding.add(at);
  }
  id = valuations.ids.try_emplace(holding, valuations.ids.size() + 1).first->second;
  return id;
}

const Colour& Assumptions::pair_colour(StateId source, ActionId action, StateId target) {
  const std::tuple key(valuation(at_source_, source), action, valuation(at_target_, target));
  if (const auto known = pair_colours_.find(key); known != pair_colours_.end()) return known->second;
  Colour colour;
  absl::flat_hash_map<std::pair<FormulaId, StateId>, bool> known;
  for (const std::size_t pair : pairs_) {
    if (holds_of_move(fairness_[pair].trigger, source, action, target, known)) colour.trigger.add(pair);
    if (holds_of_move(fairness_[pair].response, source, action, target, known)) colour.response.add(pair);
  }
  return pair_colours_[key] = std::move(colour);
}

bool Assumptions::holds_of_move(FormulaId formula, StateId source, ActionId action, StateId target,
                                absl::flat_hash_map<std::pair<FormulaId, StateId>, bool>& known) {
  guard_stack();
  if (const auto entry = known.find(std::pair(formula, source)); entry != known.end()) return entry->second;
  const Formula node = store_.formulas[formula];
  const auto here = [&](FormulaId operand) { return holds_of_move(operand, source, action, target, known); };
  bool result = node.kind == FormulaKind::truth || node.kind == FormulaKind::box;
  if (node.kind == FormulaKind::state) result = oracle_(source, node.operand());
  if (node.kind == FormulaKind::conjunction) result = std::ranges::all_of(store_.formulas.operands(formula), here);
  if (node.kind == FormulaKind::disjunction) result = std::ranges::any_of(store_.formulas.operands(formula), here);
  if (node.is_modality() && matches_on_run(store_.actions, node.labels, action)) {
    result = holds_of_move(node.operand(), target, action, target, known);
  }
  known.emplace(std::pair(formula, source), result);
  return result;
}

}  // namespace ssar::linear
