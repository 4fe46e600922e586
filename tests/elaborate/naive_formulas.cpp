#include "elaborate/naive_formulas.h"

#include <algorithm>

namespace ssar::twin {
namespace {

SharedProperty shared(Property property) { return std::make_shared<const Property>(std::move(property)); }

SharedProperty negation(const SharedProperty& operand) {
  Property result = *operand;
  result.is_negated = !result.is_negated;
  return shared(result);
}

SharedProperty either(std::vector<SharedProperty> parts) {
  return shared({FormulaKind::disjunction, std::move(parts)});
}
SharedProperty both(std::vector<SharedProperty> parts) { return shared({FormulaKind::conjunction, std::move(parts)}); }
SharedProperty can(Alphabet actions, SharedProperty then) {
  return shared({FormulaKind::diamond, {std::move(then)}, false, std::move(actions)});
}

// Only a leaf stays negated. `flipped` are the variables whose equations have become their duals.
SharedProperty push_negations(const Property& property, bool is_negated, std::set<std::size_t> flipped) {
  Property result = property;
  is_negated = is_negated != property.is_negated;
  const bool is_use = property.kind == FormulaKind::variable && property.parts.empty();
  if (is_use || property.kind == FormulaKind::terminated || property.kind == FormulaKind::truth) {
    result.is_negated = is_negated != (is_use && flipped.contains(property.numbers[0]));
    return shared(result);
  }
  result.is_negated = false;
  for (const auto& [one, dual] : {std::pair(FormulaKind::conjunction, FormulaKind::disjunction),
                                  std::pair(FormulaKind::diamond, FormulaKind::box)}) {
    if (is_negated && (property.kind == one || property.kind == dual)) result.kind = property.kind == one ? dual : one;
  }
  if (property.kind == FormulaKind::all_runs) throw Refused("a path formula is refined");
  if (is_negated) result.is_least.flip();
  for (const std::size_t number : property.numbers)
    is_negated ? void(flipped.insert(number)) : void(flipped.erase(number));
  for (SharedProperty& part : result.parts) part = push_negations(*part, is_negated, flipped);
  return shared(result);
}

SharedProperty through_body(FormulaKind modality, const Process* body, SharedProperty then) {
  if (body->kind == ProcKind::action) return shared({modality, {then}, false, body->actions});
  std::vector<SharedProperty> branches;
  for (auto part = body->parts.rbegin(); part != body->parts.rend(); ++part) {
    branches.push_back(through_body(modality, *part, then));
    if (body->kind == ProcKind::sequence) then = branches.back();
  }
  return body->kind == ProcKind::sequence ? then : both(branches);
}

SharedProperty replace(const Property& property, Replacement step) {
  Property result = property;
  for (SharedProperty& part : result.parts) part = replace(*part, step);
  if (result.actions.erase(step.action) == 0) return shared(result);
  std::vector cases{shared(result), through_body(result.kind, step.body, result.parts[0])};
  return result.kind == FormulaKind::diamond ? either(cases) : both(cases);
}

void require_small(const Property& property, std::size_t& nodes_left) {
  if (nodes_left-- == 0) throw std::length_error("too large for the twin");
  for (const SharedProperty& part : property.parts) require_small(*part, nodes_left);
}

Alphabet edge_of(const Process* body, bool is_start) {
  if (body->kind == ProcKind::sequence) return edge_of(is_start ? body->parts.front() : body->parts.back(), is_start);
  Alphabet all = body->actions;
  for (const Process* branch : body->parts) all.merge(edge_of(branch, is_start));
  return all;
}

// The meaning of each operator but a fixed point.
States apply(FormulaKind kind, std::size_t operands, const Model& model, const Model::Moves& moves,
             const std::function<bool(ActionId)>& matches,
             const std::function<States(std::size_t, const Model::Moves&)>& operand) {
  if (kind == FormulaKind::terminated) return model.terminated;
  if (kind == FormulaKind::not_terminated) return model.all_states() & ~model.terminated;
  if (kind == FormulaKind::state) return operand(0, model.moves);
  const bool is_universal = kind == FormulaKind::truth || kind == FormulaKind::conjunction ||
                            kind == FormulaKind::box || kind == FormulaKind::all_runs;
  States result = is_universal ? model.all_states() : 0;
  const auto add = [&](States states) { result = is_universal ? result & states : result | states; };
  if (kind == FormulaKind::all_runs || kind == FormulaKind::some_runs) {
    for (const Model::Moves& run : model.runs) add(operand(0, run));
  } else if (kind == FormulaKind::box || kind == FormulaKind::diamond) {
    const States after = operand(0, moves);
    for (std::size_t state = 0; state < moves.size(); ++state) {
      for (const auto& [action, target] : moves[state]) {
        if (matches(action) && ((after >> target & 1U) != 0) != is_universal)
          add(is_universal ? ~(1U << state) : 1U << state);
      }
    }
  } else {
    for (std::size_t at = 0; at < operands; ++at) add(operand(at, moves));
  }
  return result;
}

// Solves the equations from `first` on, for the given values of those before it.
void solve(const Property& block, std::size_t first, const Model& model, const Model::Moves& moves,
           std::map<std::size_t, States>& variables) {
  if (first == block.parts.size()) return;
  States& value = variables[block.numbers[first]];
  States next = block.is_least[first] ? 0 : model.all_states();
  do {
    value = next;
    solve(block, first + 1, model, moves, variables);
    next = meaning(*block.parts[first], model, moves, variables);
  } while (next != value);
}

}  // namespace

States meaning(const Property& property, const Model& model, const Model::Moves& moves,
               std::map<std::size_t, States> variables) {
  const States flip = property.is_negated ? model.all_states() : 0;
  if (property.kind == FormulaKind::variable) {
    solve(property, 0, model, moves, variables);
    return flip ^ variables.at(property.numbers[0]);
  }
  return flip ^ apply(
                    property.kind, property.parts.size(), model, moves,
                    [&](ActionId action) { return property.actions.contains(action); },
                    [&](std::size_t at, const Model::Moves& on) {
                      return meaning(*property.parts[at], model, on, variables);
                    });
}

States meaning(const Store& store, FormulaId formula, const Model& model, const Model::Moves& moves,
               std::map<FormulaId, States> variables) {
  const Formula node = store.formulas[formula];
  const std::vector<FormulaId> parts = store.formulas.children(formula);
  if (node.kind != FormulaKind::variable) {
    return apply(
        node.kind, parts.size(), model, moves,
        [&](ActionId action) {
          return action == ActionId::idle ? node.labels.open : store.actions.contains(node.labels, action);
        },
        [&](std::size_t at, const Model::Moves& on) { return meaning(store, parts[at], model, on, variables); });
  }
  if (variables.contains(formula)) return variables.at(formula);
  const Variable& equation = store.formulas.equation(formula);
  std::erase_if(variables,
                [&](const auto& entry) { return store.formulas.equation(entry.first).rank > equation.rank; });
  States next = equation.fixpoint == Fixpoint::least ? 0 : model.all_states();
  do {
    variables[formula] = next;
    next = meaning(store, parts[0], model, moves, variables);
  } while (next != variables[formula]);
  return next;
}

SharedProperty NaiveFormulas::refine(SharedProperty property, const Replacements& steps) {
  for (const Replacement& step : steps) {
    property = replace(*push_negations(*property, false, {}), step);
    std::size_t nodes_left = 1000;
    require_small(*property, nodes_left);
  }
  return property;
}

Alphabet NaiveFormulas::phase(const Text& text, const Environment& names) {
  const Alphabet leaves = NaiveProcesses::leaves(base_);
  Alphabet all;
  for (const ActionId owner : processes_.match(text[0], names, &leaves)) {
    if (!leaves.contains(owner)) throw std::length_error("the twin knows the phases of the first level only");
    const Process leaf{ProcKind::action, {}, {owner}};
    all.merge(edge_of(processes_.refine(&leaf, own_steps_), text.form == "start"));
  }
  return all;
}

Alphabet NaiveFormulas::actions(const Text& text, const Environment& names, bool is_refined) {
  const std::string& form = processes_.form_of(text);
  if (form == "start" || form == "end") return phase(text, names);
  if (!form.ends_with(" actions")) return processes_.match(text, names, is_refined ? nullptr : &shown_);
  if (form == "false actions") return {};
  Alphabet result = shown_;
  result.insert(ActionId::idle);
  if (text.parts.empty()) return result;
  const Alphabet left = actions(text[0], names, is_refined);
  const bool negates = form == "! actions" || form == "=> actions";
  if (negates) std::erase_if(result, [&](ActionId action) { return left.contains(action); });
  if (!negates) result = left;
  if (form == "! actions") return result;
  Alphabet right = actions(text[1], names, is_refined);
  if (form == "&& actions") std::erase_if(result, [&](ActionId action) { return !right.contains(action); });
  if (form != "&& actions") result.merge(right);
  return result;
}

SharedProperty NaiveFormulas::loop(bool is_least, const std::function<SharedProperty(const SharedProperty&)>& body) {
  Property result{.kind = FormulaKind::variable, .numbers = {variables_++}, .is_least = {is_least}};
  result.parts = {body(shared(result))};
  return shared(result);
}

SharedProperty NaiveFormulas::diamond(const Text& regular, const Environment& names, bool is_refined,
                                      const SharedProperty& then) {
  const std::string& form = processes_.form_of(regular);
  const auto part = [&](std::size_t at, const SharedProperty& next) {
    return diamond(regular[at], names, is_refined, next);
  };
  if (form == "then") return part(0, part(1, then));
  if (form == "either") return either({part(0, then), part(1, then)});
  if (form != "star" && form != "plus") return can(actions(regular, names, is_refined), then);
  const SharedProperty star = loop(true, [&](const SharedProperty& again) { return either({then, part(0, again)}); });
  return form == "star" ? star : part(0, star);
}

SharedProperty NaiveFormulas::weak_diamond(const Alphabet& moves, const SharedProperty& then) {
  const auto silently = [&](const SharedProperty& next) {
    return loop(true, [&](const SharedProperty& again) { return either({next, can({ActionId::tau}, again)}); });
  };
  const SharedProperty moved = silently(can(moves, silently(then)));
  return moves.contains(ActionId::tau) ? either({moved, then}) : moved;
}

SharedProperty NaiveFormulas::temporal(const Text& text, const std::vector<SharedProperty>& operands) {
  const Alphabet any = actions({"true actions"}, {}, false);
  if (text.form == "next") return can(any, operands[0]);
  return loop(text.form != "always", [&](const SharedProperty& again) {
    if (text.form == "until") return either({operands[1], both({operands[0], can(any, again)})});
    return (text.form == "always" ? both : either)({operands[0], can(any, again)});
  });
}

SharedProperty NaiveFormulas::formula(const Text& text, const Environment& names, bool is_refined) {
  const std::string& form = processes_.form_of(text);
  const auto part = [&](std::size_t at) { return formula(text[at], names, is_refined); };
  if (form == "true" || form == "false") return shared({.is_negated = form == "false"});
  if (form == "val") return shared({.is_negated = processes_.value(text[0], names) == "false"});
  if (form == "terminated") return shared({FormulaKind::terminated});
  if (form == "recur") return shared({.kind = FormulaKind::variable, .numbers = {names.formulas.at(text.name)}});
  if (form == "not") return negation(part(0));
  if (form == "and") return both({part(0), part(1)});
  if (form == "or" || form == "implies") return either({form == "or" ? part(0) : negation(part(0)), part(1)});
  if (form == "diamond") return diamond(text[0], names, is_refined, part(1));
  if (form == "box") return negation(diamond(text[0], names, is_refined, negation(part(1))));
  if (form == "weak diamond") return weak_diamond(actions(text[0], names, is_refined), part(1));
  if (form == "weak box") return negation(weak_diamond(actions(text[0], names, is_refined), negation(part(1))));
  if (form == "state" || form == "allruns")
    return shared({form == "state" ? FormulaKind::state : FormulaKind::all_runs, {part(0)}});
  if (form == "someruns") return shared({FormulaKind::all_runs, {negation(part(0))}, true});
  if (form == "refine") {
    const Replacements steps = processes_.steps(text[1], names);
    return refine(formula(text[0], names, is_refined || !steps.empty()), steps);
  }
  if (form == "formula") {
    const auto [body, inner] = processes_.unfold(text, names);
    return formula(*body, inner, is_refined);
  }
  std::vector<SharedProperty> parts;
  if (form == "forall" || form == "exists") {
    for (const Environment& inner : processes_.bind(text[0], names))
      parts.push_back(formula(text[1], inner, is_refined));
    return form == "forall" ? both(parts) : either(parts);
  }
  if (form != "equations" && form != "fixed point")
    return temporal(text, form == "until" ? std::vector{part(0), part(1)} : std::vector{part(0)});
  Property block{FormulaKind::variable};
  Environment inner = names;
  for (const Text& equation : text.parts) {
    block.numbers.push_back(inner.formulas[equation.name] = variables_++);
    block.is_least.push_back(processes_.form_of(equation) == "mu");
  }
  for (const Text& equation : text.parts) block.parts.push_back(formula(equation[0], inner, is_refined));
  return shared(block);
}

}  // namespace ssar::twin
