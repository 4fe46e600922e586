#include "explain/move_places.h"

#include "syntax/tree.h"
#include "syntax/uses.h"

namespace ssar {

MovePlaces::MovePlaces(Specification& specification, const ClaimResult& result)
    : specification_(specification), result_(result) {
  for (const std::string& name : result.story.components) definitions_[name];
  const Processes& processes = specification.store.processes;
  for (std::size_t at = 0; at < processes.mark().definitions; ++at) {
    const Definition& definition = processes[id_at<DefinitionId>(at)];
    const auto entry = definitions_.find(definition.name);
    if (entry != definitions_.end() && !entry->second.known()) entry->second = definition.span;
  }
}

Span MovePlaces::of(std::size_t position) {
  const Trace& trace = *result_.trace;
  const Move& move =
      position < trace.prefix.size() ? trace.prefix[position] : trace.loop[position - trace.prefix.size()];
  const MoveStory story = position < result_.story.moves.size() ? result_.story.moves[position] : MoveStory{};
  const std::string component = story.components.empty() ? "" : result_.story.components[story.components.front()];
  Span& previous = previous_[{component, is_in_body(move.unhidden, story.origin) ? story.origin : ""}];
  const auto [entry, is_new] = chosen_.try_emplace({move.unhidden, story.origin, component, previous});
  if (is_new) entry->second = choose(move.unhidden, story.origin, component, previous);
  return previous = entry->second;
}

bool MovePlaces::is_in_body(ActionId action, const std::string& origin) const {
  return !origin.empty() && origin != specification_.store.actions.label(action);
}

const std::vector<Span>& MovePlaces::text_of(const std::string& component) {
  const auto [entry, is_new] = texts_.try_emplace(component);
  const Span own = component.empty() ? result_.claim->span : definitions_[component];
  if (!is_new || !own.known()) return entry->second;
  entry->second.push_back(own);
  const Program* program = specification_.syntax.get();
  const Declaration* declaration = program != nullptr ? program->declaration_at(own.file, own.end - 1) : nullptr;
  if (declaration == nullptr) return entry->second;
  std::vector<Span>& spans = entry->second;
  const auto add = [&](const Declaration& root) {
    for (const Declaration* used : declarations_used_by(root)) spans.push_back(used->span);
  };
  // What breaks one of CSP's refinements is a run of the implementation.
  const Claim& claim = *result_.claim;
  if (component.empty() && claim.kind >= ClaimKind::trace_refinement && claim.other_span.known()) {
    spans = {claim.other_span};
    for_each_node(*declaration, [&](const Node& node) {
      if (node.target != nullptr && claim.other_span.contains(node.span)) add(*node.target);
    });
  }
  add(*declaration);
  return spans;
}

// The events of a script are values, which have no place. The prefixes of their channel stand for them.
const std::set<Span>& MovePlaces::prefixes_of(ActionId event) {
  if (prefixes_.empty() && specification_.syntax) {
    for (const Declaration& declaration : specification_.syntax->declarations) {
      if (declaration.body == nullptr) continue;
      for (const Node* node : declaration.body->children) {
        if (node->kind == NodeKind::action) prefixes_[node->text].insert(node->span);
      }
    }
  }
  const std::string& label = specification_.store.actions.label(event);
  return prefixes_[label.substr(0, label.find('.'))];
}

// The last steps first, as theirs are the actions that are left.
std::vector<Span> MovePlaces::bodies_with(ProcId leaf, const std::string& origin) const {
  const Store& store = specification_.store;
  std::vector<Span> of_origin;
  std::vector<Span> others;
  for (const std::vector<Step>* steps : {&result_.claim->steps, &result_.claim->own_steps}) {
    for (auto step = steps->rbegin(); step != steps->rend(); ++step) {
      if (!step->body_span.contains(store.process_places.find(leaf, step->body_span))) continue;
      (store.actions.label(step->action) == origin ? of_origin : others).push_back(step->body_span);
    }
  }
  return of_origin.empty() ? others : of_origin;
}

Span MovePlaces::choose(ActionId action, const std::string& origin, const std::string& component, Span previous) {
  Store& store = specification_.store;
  if (action == ActionId::idle) return result_.claim->process_span;
  const ProcId leaf = store.processes.action(action);
  const auto first_in = [&](Span scope) {
    Span found = store.process_places.find(leaf, scope);
    if (store.actions.is_cspm) {
      const std::set<Span>& prefixes = prefixes_of(action);
      if (const auto next = prefixes.lower_bound({scope.file, scope.begin, 0}); next != prefixes.end()) found = *next;
    }
    return scope.contains(found) ? found : Span{};
  };
  const std::vector<Span> bodies = bodies_with(leaf, origin);
  for (const std::vector<Span>* scopes :
       {is_in_body(action, origin) ? &bodies : &text_of(component), &text_of(component), &bodies, &text_of({})}) {
    for (const Span scope : *scopes) {
      if (!previous.known() || !scope.contains(previous)) continue;
      if (const Span next = first_in({scope.file, previous.end, scope.end}); next.known()) return next;
    }
    for (const Span scope : *scopes) {
      if (const Span first = first_in(scope); first.known()) return first;
    }
  }
  // A `tau` elsewhere in the file has nothing to do with that of a handshake.
  const Span anywhere = action == ActionId::tau ? Span{} : store.process_places.find(leaf);
  if (anywhere.known()) return anywhere;
  const Span own = component.empty() ? Span{} : definitions_[component];
  return own.known() ? own : result_.claim->process_span;
}

}  // namespace ssar
