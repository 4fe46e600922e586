#include "carry/conditions.h"

#include <fmt/core.h>

#include <utility>

namespace ssar {
namespace {

std::string spell_run(const Actions& actions, const std::vector<ActionId>& run) {
  constexpr std::size_t kShown = 12;
  std::string text;
  for (std::size_t at = 0; at < run.size() && at < kShown; ++at) text += (at == 0 ? "" : "; ") + actions.label(run[at]);
  return run.size() > kShown ? text + "; …" : text;
}

const char* foreign_operator(ProcKind kind) {
  switch (kind) {
    case ProcKind::hole: return "a hole";
    case ProcKind::ccs: return "`|`";
    case ProcKind::product: return "`><`";
    case ProcKind::hide: return "`hide`";
    case ProcKind::restrict: return "`restrict`";
    case ProcKind::only: return "`only`";
    case ProcKind::rename: return "`rename`";
    case ProcKind::external:
    case ProcKind::interrupt:
    case ProcKind::timeout:
    case ProcKind::exception:
    case ProcKind::prioritise:
    case ProcKind::chase: return "an operator of CSP";
    case ProcKind::done:
    case ProcKind::stop:
    case ProcKind::action:
    case ProcKind::call:
    case ProcKind::choice:
    case ProcKind::sequence:
    case ProcKind::parallel: break;
  }
  return nullptr;
}

}  // namespace

const char* StepConditions::kind_of_set(ProcId operation) const {
  return store_.processes[operation].kind == ProcKind::hide ? "hiding" : "synchronisation";
}

Witness StepConditions::in_body(ActionId action, std::string message, Span other_place) const {
  return {action, std::move(message), place_in_body(store_, step_, action), other_place};
}

std::string StepConditions::is_in_body(ActionId action) const {
  return fmt::format("{} is in the body of {}", label(action), label(step_.action));
}

Witness StepConditions::shared_with_process(ActionId action) const {
  const Step* earlier = process_.introduced_by(action);
  const std::string owner = earlier == nullptr ? "the process" : "that of " + label(earlier->action);
  return in_body(action, is_in_body(action) + " and already in " + owner, process_.leaf_place(action));
}

Condition StepConditions::fresh() const {
  for (const ActionId action : body_.actions) {
    if (action == step_.action || !process_.performs(action)) continue;
    return {"fresh", shared_with_process(action)};
  }
  return {"fresh"};
}

Condition StepConditions::alphabet_disjoint() const {
  for (const ActionId action : body_.actions) {
    if (!process_.performs(action)) continue;
    return {"alphabet_disjoint", shared_with_process(action)};
  }
  return {"alphabet_disjoint"};
}

Condition StepConditions::uncaptured() const {
  for (const ActionId action : body_.actions) {
    if (const auto set = process_.set_with_but_without(action, step_.action)) {
      return {"uncaptured", in_body(action,
                                    fmt::format("{} and in a {} set that lacks {}", is_in_body(action),
                                                kind_of_set(*set), label(step_.action)),
                                    place(*set))};
    }
  }
  return {"uncaptured"};
}

Condition StepConditions::unambiguous() const {
  if (const auto end = body_.repeated ? find_early_end(store_.processes, step_.body, budget_) : std::nullopt) {
    return {"unambiguous", in_body(end->run.back(),
                                   fmt::format("after {} the body may have ended, or may go on with {}",
                                               spell_run(store_.actions, end->run), label(end->next)),
                                   place_in_body(store_, step_, end->next))};
  }
  if (!body_.restart) return {"unambiguous"};
  const auto fork = process_.autoconcurrency(step_.action);
  if (!fork) return {"unambiguous"};
  return {
      "unambiguous",
      in_body(*body_.restart,
              fmt::format("{} both starts the body and occurs later in it, and two copies of {} can run side by side",
                          label(*body_.restart), label(step_.action)),
              place(*fork))};
}

Condition StepConditions::outside_sets() const {
  for (const ActionId action : body_.actions) {
    if (action == step_.action) continue;
    auto set = process_.synchronisation_with(action);
    if (!set) set = process_.hiding_with(action);
    if (!set) continue;
    return {
        "outside_sets",
        in_body(action, fmt::format("{} and already in a {} set", is_in_body(action), kind_of_set(*set)), place(*set))};
  }
  return {"outside_sets"};
}

Condition StepConditions::distinct_or_unsynchronised() const {
  const auto set = process_.synchronisation_with(step_.action);
  if (!set || !body_.repeated) return {"distinct_or_unsynchronised"};
  return {"distinct_or_unsynchronised", in_body(*body_.repeated,
                                                fmt::format("{} stands twice in the body, and {} is synchronised",
                                                            label(*body_.repeated), label(step_.action)),
                                                place(*set))};
}

// Copies of a synchronised body that stand at different places must have no action in common.
Condition StepConditions::keeps_partners() const {
  const std::optional<ActionId> action = body_.restart ? body_.restart : body_.chosen_loop;
  if (!body_.loops || !action || !process_.synchronisation_with(step_.action)) return {"keeps_partners"};
  const auto fork = process_.autoconcurrency(step_.action);
  if (!fork) return {"keeps_partners"};
  return {
      "keeps_partners",
      in_body(*action,
              fmt::format("{} can happen both on the way into a loop and after a round of it, and two copies of the "
                          "synchronised {} can run side by side, so they can change partners",
                          label(*action), label(step_.action)),
              place(*fork))};
}

Condition StepConditions::finite_body() const {
  if (!body_.loops) return {"finite_body"};
  return {"finite_body", Witness{{}, fmt::format("the body of {} has a loop", label(step_.action)), step_.body_span}};
}

Condition StepConditions::synchronisation_disjoint() const {
  for (const ActionId action : body_.actions) {
    if (const auto set = process_.synchronisation_with(action)) {
      return {"synchronisation_disjoint",
              in_body(action, is_in_body(action) + " and in a synchronisation set", place(*set))};
    }
  }
  return {"synchronisation_disjoint"};
}

Condition StepConditions::uniquely_synchronised() const {
  const auto uneven = process_.uneven_sets();
  if (!uneven) return {"uniquely_synchronised"};
  return {
      "uniquely_synchronised",
      Witness{uneven->action, fmt::format("{} is in one synchronisation set and not in another", label(uneven->action)),
              place(uneven->with), place(uneven->without)}};
}

Condition StepConditions::formula_disjoint(const FormulaIndex& formula) const {
  for (const ActionId action : body_.actions) {
    if (const Modalities named = formula.labelled(action); named.any()) {
      return {"formula_disjoint", in_body(action, is_in_body(action) + " and in the formula", named.place())};
    }
  }
  return {"formula_disjoint"};
}

Condition StepConditions::formula_synchronised(const FormulaIndex& formula) const {
  const auto set = process_.synchronisation_with(step_.action);
  const auto outsider = formula.unsynchronised();
  if (!set || !outsider) return {"formula_synchronised"};
  return {"formula_synchronised", Witness{outsider,
                                          fmt::format("{} is synchronised, and the formula has {}, which is not",
                                                      label(step_.action), label(*outsider)),
                                          formula.labelled(*outsider).place(), place(*set)}};
}

// A hidden action is seen by the modalities of tau as well.
Modalities StepConditions::observers(const FormulaIndex& formula, ActionId action) const {
  Modalities found = formula.labelled(action);
  if (process_.hiding_with(action)) found.add(formula.labelled(ActionId::tau));
  return found;
}

Condition StepConditions::undisturbed(const FormulaIndex* formula) const {
  Condition condition{"undisturbed"};
  for (const ActionId action : body_.actions) {
    if (action == step_.action || !process_.performs(action)) continue;
    const bool observed = formula != nullptr && observers(*formula, action).any();
    if (condition.witness && !observed) continue;
    const auto set = process_.set_with_but_without(step_.action, action);
    if (!set) continue;
    condition.witness = in_body(action,
                                fmt::format("{} is in the process, and the step adds it to a {} set that has {}",
                                            label(action), kind_of_set(*set), label(step_.action)),
                                place(*set));
    condition.blocks_holds = condition.blocks_fails = observed;
    if (observed) break;
  }
  return condition;
}

Condition StepConditions::first_actions_unobserved(const FormulaIndex& formula) const {
  Condition condition{"first_actions_unobserved"};
  if (!process_.performs(step_.action)) return condition;
  for (const ActionId action : body_.first) {
    const Modalities seen = observers(formula, action);
    if (action == step_.action || !seen.any()) continue;
    if (!condition.witness) {
      condition.witness = in_body(
          action, fmt::format("{} starts the body, and the formula takes it for a move of the process", label(action)),
          seen.place());
    }
    condition.blocks_holds |= seen.box.has_value();
    condition.blocks_fails |= seen.diamond.has_value();
  }
  return condition;
}

Condition StepConditions::visible(const FormulaIndex& formula) const {
  const auto set = process_.hiding_with(step_.action);
  const Modalities silent = formula.labelled(ActionId::tau);
  if (!set || !silent.any()) return {"visible"};
  return {"visible",
          Witness{step_.action, fmt::format("{} is hidden, and the formula counts tau moves", label(step_.action)),
                  place(*set), silent.place()},
          true, true};
}

std::vector<Condition> lasting_conditions(const Store& store, const ProcessGraph& process) {
  Condition operators{"paper_operators"};
  for (const ProcId term : process.terms()) {
    if (const char* name = foreign_operator(store.processes[term].kind)) {
      operators.witness = {{}, fmt::format("the process has {}, which the paper lacks", name), process.place(term)};
      break;
    }
  }
  Condition guarded{"guarded_process"};
  if (const auto call = process.unguarded_call()) {
    const Definition& definition = store.processes[store.processes[*call].definition()];
    guarded.witness = {{}, fmt::format("{} reaches itself without a move", definition.name), definition.span};
  }
  Condition finite{"finite_state"};
  if (const auto term = process.growing_recursion()) {
    const bool is_sequence = store.processes[*term].kind == ProcKind::sequence;
    finite.witness = {
        {},
        fmt::format("a recursion passes through {}", is_sequence ? "the left side of `;`" : "a parallel operator"),
        process.place(*term)};
  }
  return {operators, guarded, finite};
}

Condition guarded_formula(const Store& store, const FormulaIndex& formula) {
  const auto id = formula.unguarded();
  if (!id) return {"guarded_formula"};
  const Variable& variable = store.formulas[*id];
  const std::string name = variable.name.empty() ? "a repetition" : variable.name;
  return {"guarded_formula",
          Witness{{}, name + (variable.body ? " reaches itself through no modality" : " is free"), variable.span}};
}

Condition no_box(const FormulaIndex& formula) {
  if (!formula.all().box) return {"no_box"};
  return {"no_box", Witness{{}, "the formula has a box", *formula.all().box}};
}

Condition no_diamond(const FormulaIndex& formula) {
  if (!formula.all().diamond) return {"no_diamond"};
  return {"no_diamond", Witness{{}, "the formula has a diamond", *formula.all().diamond}};
}

}  // namespace ssar
