#include "elaborate/naive_formulas.h"

#include <algorithm>

#include "base/limits.h"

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
  if (is_use || property.kind == FormulaKind::terminated || property.kind == FormulaKind::truth || property.test) {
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

// `loops` are the variables of the loops around this place.
SharedProperty through_body(FormulaKind modality, const Process* body, SharedProperty then,
                            std::map<const Process*, std::size_t> loops = {}) {
  if (body->kind == ProcKind::action) return shared({modality, {then}, false, body->actions});
  if (body->kind == ProcKind::call) {
    static std::size_t unused = SIZE_MAX;
    const auto [entry, is_new] = loops.emplace(body, unused--);
    Property loop{.kind = FormulaKind::variable, .numbers = {entry->second}, .is_least = {false}};
    if (is_new) loop.parts = {through_body(modality, body->parts[0], then, loops)};
    return shared(loop);
  }
  std::vector<SharedProperty> branches;
  for (auto part = body->parts.rbegin(); part != body->parts.rend(); ++part) {
    branches.push_back(through_body(modality, *part, then, loops));
    if (body->kind == ProcKind::sequence) then = branches.back();
  }
  return body->kind == ProcKind::sequence ? then : both(branches);
}

SharedProperty replace(const Property& property, const Replacement& step) {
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

Alphabet edge_of(const Process* body, bool is_start, std::set<const Process*> above = {}) {
  if (!above.insert(body).second) return {};
  if (body->kind == ProcKind::sequence)
    return edge_of(is_start ? body->parts.front() : body->parts.back(), is_start, above);
  Alphabet all = body->actions;
  for (const Process* branch : body->parts) all.merge(edge_of(branch, is_start, above));
  return all;
}

States states_at(const Model& model, const std::function<bool(const ValueTexts&)>& test) {
  States result = 0;
  for (std::size_t state = 0; state < model.calls.size(); ++state) result |= test(model.calls[state]) ? 1U << state : 0;
  return result;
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

// Solves the equations from `first` on, for the given values of those before it. Neighbours of one sign go together.
void solve(const Property& block, std::size_t first, const Model& model, const Model::Moves& moves,
           std::map<std::size_t, States>& variables) {
  std::size_t end = first;
  for (; end < block.parts.size() && block.is_least[end] == block.is_least[first]; ++end)
    variables[block.numbers[end]] = block.is_least[end] ? 0 : model.all_states();
  for (bool has_changed = end > first; std::exchange(has_changed, false);) {
    solve(block, end, model, moves, variables);
    const auto before = variables;
    for (std::size_t at = first; at < end; ++at)
      variables[block.numbers[at]] = meaning(*block.parts[at], model, moves, before);
    has_changed = variables != before;
  }
}

}  // namespace

States meaning(const Property& property, const Model& model, const Model::Moves& moves,
               std::map<std::size_t, States> variables) {
  const States flip = property.is_negated ? model.all_states() : 0;
  if (property.test) return flip ^ states_at(model, property.test);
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
  if (node.is_call_test()) {
    return states_at(model, [&](const ValueTexts& calls) {
      Budget budget;
      const std::vector<std::string_view> names(calls.begin(), calls.end());
      return store.formulas.test(formula).passes(names, budget) == (node.kind == FormulaKind::at);
    });
  }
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
    if (!step.component.empty()) continue;
    property = replace(*push_negations(*property, false, {}), step);
    std::size_t nodes_left = 1000;
    require_small(*property, nodes_left);
  }
  return property;
}

Alphabet NaiveFormulas::phase(const Text& text, const Environment& names) {
  const Alphabet leaves = NaiveProcesses::leaves(base_);
  if (std::ranges::any_of(own_steps_, [](const Replacement& step) { return !step.component.empty(); }))
    throw std::length_error("the twin knows no phases of new components");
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

SharedProperty NaiveFormulas::everywhere(const SharedProperty& property, Alphabet moves) {
  moves.insert(ActionId::idle);
  return loop(false, [&](const SharedProperty& again) {
    return both({property, negation(can(moves, negation(again)))});
  });
}

bool NaiveFormulas::is_at(const Text& test, std::size_t position, const Environment& names, const ValueTexts& calls) {
  if (position == test.parts.size()) return true;
  const Text& pattern = test[position];
  if (pattern.form == "where") return processes_.value(pattern[0], names) == "true";
  return std::ranges::any_of(calls, [&](const std::string& call) {
    Environment inner = names;
    return call.substr(0, call.find('(')) == pattern.name &&
           (pattern.parts.empty() || processes_.matches(pattern.parts, items_of(call), inner)) &&
           is_at(test, position + 1, inner, calls);
  });
}

// Each value of a parameter has an equation. Those of one variable are all `mu` or all `nu`, so their order is free.
SharedProperty NaiveFormulas::equations(const Text& text, const Environment& names, bool is_refined) {
  Property block{FormulaKind::variable};
  Environment inner = names;
  std::vector<std::pair<const Text*, ValueTexts>> instances;
  for (const Text& equation : text.parts) {
    std::erase_if(inner.formulas, [&](const auto& entry) { return entry.first.starts_with(equation.name); });
    std::vector<ValueTexts> rows{{}};
    if (equation.parts.size() > 1 && processes_.form_of(equation[1]) == "parameter")
      rows = processes_.rows({equation[1][0]}, names);
    if (equation.parts.size() > 1 && instances.empty())
      std::swap(rows[0], *std::ranges::find(rows, ValueTexts{processes_.value(equation[1][1], names)}));
    for (const ValueTexts& row : rows) {
      instances.emplace_back(&equation, row);
      block.numbers.push_back(inner.formulas[applied(equation.name, row)] = variables_++);
      block.is_least.push_back(processes_.form_of(equation) == "mu");
    }
  }
  for (const auto& [equation, row] : instances) {
    Environment own = inner;
    if (!row.empty()) own.values[(*equation)[1].name] = row[0];
    block.parts.push_back(formula((*equation)[0], own, is_refined));
  }
  return shared(block);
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
  if (form == "at")
    return shared({.kind = FormulaKind::at,
                   .test = [this, &text, names](const ValueTexts& calls) { return is_at(text, 0, names, calls); }});
  if (form == "recur") {
    // An argument outside its domain stands only where a `val` has settled the formula.
    const auto known = names.formulas.find(applied(text.name, processes_.values(text.parts, names)));
    return shared(known == names.formulas.end() ? Property()
                                                : Property{.kind = FormulaKind::variable, .numbers = {known->second}});
  }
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
    Alphabet present = leaves_;
    Replacements steps = processes_.steps(text[1], names, present);
    std::erase_if(steps, [](const Replacement& step) { return !step.component.empty(); });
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
  if (form == "equations" || form == "fixed point") return equations(text, names, is_refined);
  return temporal(text, form == "until" ? std::vector{part(0), part(1)} : std::vector{part(0)});
}

}  // namespace ssar::twin
