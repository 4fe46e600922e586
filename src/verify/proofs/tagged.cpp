#include <absl/container/flat_hash_map.h>
#include <fmt/core.h>

#include <nlohmann/json.hpp>
#include <optional>
#include <tuple>

#include "base/stack.h"
#include "kernel/alphabet.h"
#include "kernel/rules.h"
#include "kernel/synchronisation.h"
#include "verify/checkers.h"
#include "verify/cycles.h"

// The evidence names only rules and premises. The sequents are worked out here, from the claim down.

namespace ssar::verify {
namespace {

enum class Operand : std::uint8_t { first, second, first_as_partner };

// The operators around a subterm, as a list from the inside out: the operand that leads to it, the term that has the
// operand, the action that a partner has to match, and the number of the rest of the list. Number 0 is the empty list.
using Surrounding = std::tuple<Operand, ProcId, ActionId, std::size_t>;

// With surroundings, the formula is a modality, read on the moves of the whole term that `term` takes part in.
struct TaggedSequent {
  ProcId term = ProcId::done;
  FormulaId formula = FormulaId::truth;
  std::size_t around = 0;

  bool operator==(const TaggedSequent&) const = default;
};

// A box needs all of the options of its rule, and a diamond one.
struct TaggedRule {
  std::string name;
  std::vector<TaggedSequent> options;
};

class TaggedRules {
 public:
  TaggedRules(Store& store, Budget& budget) : store_(store), rules_(store, budget) {}

  ProcId normal(ProcId term) { return rules_.normal(term); }

  // `pick` is the number of the option as text, for a disjunction or a diamond. Nothing if the goal has no rule.
  std::optional<TaggedRule> rule_for(const TaggedSequent& goal, const std::string& pick) {
    std::vector<TaggedSequent> parts;
    for (const FormulaId child : store_.formulas.children(goal.formula)) parts.push_back({goal.term, child});
    const auto axiom = [](bool applies, const char* name) {
      return applies ? std::optional(TaggedRule{name}) : std::nullopt;
    };
    switch (store_.formulas[goal.formula].kind) {
      case FormulaKind::truth: return axiom(true, "true");
      case FormulaKind::terminated: return axiom(rules_.terminated(goal.term), "terminated");
      case FormulaKind::not_terminated: return axiom(!rules_.terminated(goal.term), "!terminated");
      case FormulaKind::conjunction: return TaggedRule{"∧", parts};
      case FormulaKind::disjunction: return TaggedRule{"∨" + pick, parts};
      case FormulaKind::variable:
        return TaggedRule{store_.formulas.equation(goal.formula).fixpoint == Fixpoint::least ? "μ" : "ν1", parts};
      case FormulaKind::box:
      case FormulaKind::diamond: return modal_rule(goal, pick);
      default: return std::nullopt;
    }
  }

 private:
  // The term is normal: it is no call, and the left of its `;` is not terminated.
  std::optional<TaggedRule> modal_rule(const TaggedSequent& goal, const std::string& pick) {
    const Proc node = store_.processes[goal.term];
    const std::string side = std::get<Operand>(surroundings_[goal.around]) == Operand::second ? "×" : "";
    const std::string modality = pick.empty() ? "[]" : "<>";
    const auto into = [&](Operand operand) {
      return TaggedSequent{operand == Operand::first ? node.left : node.right, goal.formula,
                           surround({operand, goal.term, ActionId::idle, goal.around})};
    };
    const auto prefix = [&](ActionId action, ProcId target) {
      TaggedRule rule{side + "." + modality};
      shift(goal.formula, action, target, goal.around, rule.options);
      if (pick.empty() && side.empty()) rule.name += rule.options.empty() ? "1" : "0";
      return rule;
    };
    switch (node.kind) {
      case ProcKind::done:
      case ProcKind::stop: return TaggedRule{side + "0" + modality};
      case ProcKind::action: return prefix(node.action(), ProcId::done);
      case ProcKind::sequence:
        if (const Proc first = store_.processes[node.left]; first.kind == ProcKind::action) {
          return prefix(first.action(), node.right);
        }
        return TaggedRule{side + ";" + modality, {into(Operand::first)}};
      case ProcKind::choice: {
        TaggedRule rule{side + "+" + modality + pick};
        for (const ProcId branch : store_.processes.branches(goal.term)) {
          rule.options.push_back({normal(branch), goal.formula, goal.around});
        }
        return rule;
      }
      case ProcKind::parallel:
      case ProcKind::ccs:
      case ProcKind::product:
        return TaggedRule{side + (pick.empty() ? "×[*]" : "×<*>") + pick,
                          {into(Operand::first), into(Operand::second)}};
      case ProcKind::hide:
      case ProcKind::rename: return TaggedRule{side + "{}" + modality, {into(Operand::first)}};
      case ProcKind::restrict:
      case ProcKind::only: return TaggedRule{side + "↾" + modality, {into(Operand::first)}};
      case ProcKind::external:
      case ProcKind::interrupt:
      case ProcKind::timeout:
      case ProcKind::exception:
      case ProcKind::prioritise:
      case ProcKind::chase:
      case ProcKind::call:
      case ProcKind::hole: break;
    }
    return std::nullopt;
  }

  // What is left to show once a subterm has moved to `target`.
  void shift(FormulaId modality, ActionId action, ProcId target, std::size_t around, std::vector<TaggedSequent>& out) {
    Actions& actions = store_.actions;
    while (around != 0) {
      const auto [operand, parent, wanted, outer] = surroundings_[around];
      Proc node = store_.processes[parent];
      (operand == Operand::second ? node.right : node.left) = target;
      target = store_.processes.make(node);
      around = outer;
      const bool synchronised = node.kind == ProcKind::parallel && actions.contains(node.set(), action);
      const bool may_shake_hands = node.kind == ProcKind::ccs && action != ActionId::tau && !actions[action].pair;
      if (operand == Operand::second && (synchronised || may_shake_hands || node.kind == ProcKind::product)) {
        out.push_back({node.left, modality, surround({Operand::first_as_partner, target, action, outer})});
      }
      if (node.is_relabelling()) {
        const Shown shown = relabel(store_, node, action);
        if (shown.empty()) return;
        guard_stack();
        for (std::size_t at = 0; at + 1 < shown.size(); ++at) shift(modality, shown[at], target, around, out);
        action = shown.back();
      } else if (node.kind == ProcKind::product) {
        action = operand == Operand::second ? actions.pair(ActionId::idle, action) : actions.pair(action, wanted);
      } else if (operand != Operand::first_as_partner) {
        if (synchronised) return;
      } else if (node.kind == ProcKind::ccs) {
        if (actions.known_co(action) != wanted) return;
        action = ActionId::tau;
      } else if (action != wanted) {
        return;
      }
    }
    const Formula node = store_.formulas[modality];
    if (actions.contains(node.labels, action)) out.push_back({normal(target), node.operand()});
  }

  std::size_t surround(const Surrounding& surrounding) {
    const auto [entry, is_new] = numbers_.try_emplace(surrounding, surroundings_.size());
    if (is_new) surroundings_.push_back(surrounding);
    return entry->second;
  }

  Store& store_;
  Rules rules_;
  std::vector<Surrounding> surroundings_{1};
  absl::flat_hash_map<Surrounding, std::size_t> numbers_;
};

FormulaId formula_to_prove(const Obligation& obligation) {
  Formulas& formulas = obligation.store.formulas;
  FormulaId formula = obligation.formula;
  if (obligation.claim.kind == ClaimKind::deadlock_free) {
    const Labels any{alphabet(obligation.store, obligation.process), SetId::empty, true};
    const VariableId always = formulas.declare("X", Fixpoint::greatest);
    formula = formulas.variable(always);
    const FormulaId alive = formulas.disjunction({formulas.diamond(any, FormulaId::truth), FormulaId::terminated});
    formulas.define(always, formulas.conjunction({alive, formulas.box(any, formula)}));
  } else if (!is_branching_time(obligation.store, obligation.claim)) {
    throw Rejected("a tagged proof shows only `deadlock free`, and `|=` without path formulas or `progress`");
  }
  return obligation.verdict == Verdict::holds ? formula : negate(formulas, formula);
}

// The premises that the rule of a step needs.
std::vector<TaggedSequent> needed_premises(TaggedRules& rules, FormulaKind kind, const TaggedSequent& goal,
                                           const nlohmann::json& step, std::size_t number) {
  const bool picks = kind == FormulaKind::disjunction || kind == FormulaKind::diamond;
  const std::size_t pick = picks ? index_below(step.at(2), SIZE_MAX) : 0;
  auto rule = rules.rule_for(goal, picks ? std::to_string(pick) : "");
  if (!rule || (picks && pick >= rule->options.size())) {
    throw Rejected(fmt::format("no rule proves the goal of step {} in that way", number));
  }
  if (step.at(0) != rule->name) {
    throw Rejected(fmt::format("the goal of step {} calls for the rule ({})", number, rule->name));
  }
  return picks ? std::vector{rule->options[pick]} : std::move(rule->options);
}

}  // namespace

void check_tagged(const Obligation& obligation, const nlohmann::json& evidence) {
  const Formulas& formulas = obligation.store.formulas;
  const nlohmann::json& steps = as_list(evidence.at("steps"));
  if (steps.empty()) throw Rejected("the proof has no step");
  TaggedRules rules(obligation.store, obligation.budget);
  std::vector<std::optional<TaggedSequent>> goals(steps.size());
  goals.front() = {rules.normal(obligation.process), formula_to_prove(obligation)};
  std::vector<CycleNode> graph(steps.size());
  for (std::size_t at = 0; at < steps.size(); ++at) {
    obligation.budget.tick();
    if (!goals[at]) throw Rejected(fmt::format("step {} is the premise of no step before it", at));
    const TaggedSequent goal = *goals[at];
    const FormulaKind kind = formulas[goal.formula].kind;
    const std::vector<TaggedSequent> needed = needed_premises(rules, kind, goal, steps.at(at), at);
    const nlohmann::json& premises = as_list(steps.at(at).at(1));
    if (premises.size() != needed.size()) {
      throw Rejected(fmt::format("step {} has {} premises, but its rule needs {}", at, premises.size(), needed.size()));
    }
    for (std::size_t which = 0; which < needed.size(); ++which) {
      const std::size_t premise = index_below(premises.at(which), steps.size());
      if (goals[premise] && goals[premise] != needed[which]) {
        throw Rejected(fmt::format("step {} does not prove what step {} needs", premise, at));
      }
      goals[premise] = needed[which];
      graph[at].next.push_back(static_cast<std::uint32_t>(premise));
    }
    if (kind == FormulaKind::variable) graph[at].unfolds = &formulas.equation(goal.formula);
  }
  if (const auto bad = find_bad_cycle(graph, Fixpoint::greatest, obligation.budget)) {
    throw Rejected(fmt::format("step {} is on a cycle whose outermost fixed point is a least one", *bad));
  }
}

}  // namespace ssar::verify
