#include "explain/whereabouts.h"

#include "base/backwards.h"

namespace ssar {

Whereabouts::Whereabouts(Stepper& stepper, ProcId written, ProcId state, std::size_t most_terms)
    : store_(stepper.store()) {
  const Processes& processes = store_.processes;
  for (std::vector<std::pair<ProcId, Span>> pending{{written, {}}}; !pending.empty() && scopes_.size() < most_terms;) {
    stepper.budget().tick();
    auto [term, scope] = pending.back();
    pending.pop_back();
    if (!scopes_.emplace(term, scope).second) continue;
    if (processes[term].kind == ProcKind::call) {
      const Definition& definition = processes[processes[term].definition()];
      scope = definitions_.emplace_back(definition.span);
      if (current_ == nullptr && stepper.rules().normal(term) == state) current_ = &definition;
    }
    const std::vector<ProcId> children = processes.children(term);
    for (const ProcId child : backwards(children)) pending.emplace_back(child, scope);
  }
  definitions_.insert(definitions_.begin(), current_ != nullptr ? current_->span : scope_of(state));
}

Span Whereabouts::place_of(ActionId action, const Claim& claim) const {
  const ProcId leaf = store_.processes.action(action);
  const auto within = [&](Span scope) {
    const Span place = store_.process_places.find(leaf, scope);
    return scope.known() && scope.contains(place) ? place : Span{};
  };
  for (const Span scope : definitions_) {
    if (const Span place = within(scope); place.known()) return place;
  }
  Span found = within(claim.process_span);
  if (found.known()) return found;
  for (const std::vector<Step>* steps : {&claim.own_steps, &claim.steps}) {
    for (const Step& step : *steps) {
      const Span place = within(step.body_span);
      if (place.known() && found.known() && place != found) return {};
      if (place.known()) found = place;
    }
  }
  return found;
}

// Leaves and calls stand in many definitions, so they tell nothing.
Span Whereabouts::scope_of(ProcId term) const {
  const Proc node = store_.processes[term];
  if (node.is_atom()) return {};
  if (const auto known = scopes_.find(term); known != scopes_.end()) return known->second;
  if (node.kind != ProcKind::sequence) return {};
  const Span left = scope_of(node.left);
  return left.known() ? left : scope_of(node.right);
}

}  // namespace ssar
