#include "kernel/open_rules.h"

#include "base/stack.h"
#include "kernel/csp_operators.h"
#include "kernel/synchronisation.h"

namespace ssar {
namespace {

using HoleMoves = std::function<std::vector<Transition>(ProcId hole)>;

class OpenRules {
 public:
  OpenRules(Store& store, HoleMoves hole_moves, Budget& budget)
      : store_(store), hole_moves_(std::move(hole_moves)), budget_(budget) {}

  std::vector<OpenMove> moves(ProcId term) {
    guard_stack();
    budget_.tick();
    const Proc node = store_.processes[term];
    std::vector<OpenMove> result;
    switch (node.form()) {
      case ProcForm::action: return {{node.action(), ProcId::done}};
      case ProcForm::sequence: return of_sequence(node);
      case ProcForm::composition:
      case ProcForm::relabelling: return of_static(node);
      case ProcForm::contest:
      case ProcForm::priority: refuse_csp_operator("the calculus of open terms", node);
      case ProcForm::hole:
        for (const Transition& known : hole_moves_(term)) result.push_back({known.action, known.target, {known}});
        return result;
      case ProcForm::inert:
      case ProcForm::call:
      case ProcForm::choice: break;
    }
    if (!unfolding_.insert(term).second) throw LimitReached(Limit::depth, "a recursion is guarded only by a hole");
    for (const ProcId child : store_.processes.children(term)) {
      for (OpenMove& move : moves(child)) result.push_back(std::move(move));
    }
    unfolding_.erase(term);
    return result;
  }

 private:
  std::vector<OpenMove> of_sequence(Proc node) {
    std::vector<OpenMove> result = moves(node.left);
    for (OpenMove& move : result) move.target = store_.processes.sequence(move.target, node.right);
    if (const auto ended = termination_needs(store_, node.left, budget_)) {
      for (OpenMove& move : moves(node.right)) {
        move.ended.insert(ended->begin(), ended->end());
        result.push_back(std::move(move));
      }
    }
    return result;
  }

  std::vector<OpenMove> of_static(Proc node) {
    std::vector<OpenMove> left = moves(node.left);
    std::vector<OpenMove> right = node.is_composition() ? moves(node.right) : std::vector<OpenMove>{};
    left.push_back({ActionId::idle, node.left});
    right.push_back({ActionId::idle, node.right});
    std::vector<OpenMove> result;
    for (const OpenMove& one : left) {
      for (const OpenMove& other : right) {
        budget_.tick();
        for (const ActionId action : synchronise(store_, node, one.action, other.action)) {
          OpenMove& both = result.emplace_back(one);
          both.action = action;
          both.target = store_.processes.make({node.kind, one.target, other.target, node.detail});
          both.needs.insert(other.needs.begin(), other.needs.end());
          both.ended.insert(other.ended.begin(), other.ended.end());
        }
      }
    }
    return result;
  }

  Store& store_;
  HoleMoves hole_moves_;
  Budget& budget_;
  std::set<ProcId> unfolding_;
};

ProcId replace_subterms(Store& store, ProcId term, Replacements& done, bool through_calls) {
  guard_stack();
  if (const auto known = done.find(term); known != done.end()) return known->second;
  Processes& processes = store.processes;
  if (processes[term].kind == ProcKind::call) {
    if (!through_calls) return term;
    const DefinitionId copy = processes.declare_like(processes[term].definition());
    done[term] = processes.call(copy);
    processes.define(copy, replace_subterms(store, processes.body(term), done, true));
    return done[term];
  }
  std::vector<ProcId> children = processes.children(term);
  if (children.empty()) return term;
  for (ProcId& child : children) child = replace_subterms(store, child, done, through_calls);
  return done[term] = processes.with_children(term, std::move(children));
}

}  // namespace

ProcId ProcessVariables::get(Store& store, SetId alphabet, std::size_t number) {
  const auto [entry, is_new] = by_name_.try_emplace({alphabet, number});
  if (is_new) {
    entry->second = store.processes.hole({"x" + std::to_string(number + 1), alphabet});
    numbers_[entry->second] = number;
  }
  return entry->second;
}

std::optional<std::size_t> ProcessVariables::number(ProcId term) const {
  const auto entry = numbers_.find(term);
  return entry == numbers_.end() ? std::nullopt : std::optional(entry->second);
}

SetId hole_alphabet(const Store& store, ProcId hole) { return store.processes[store.processes[hole].hole()].alphabet; }

std::optional<std::set<ProcId>> termination_needs(const Store& store, ProcId term, Budget& budget) {
  std::set<ProcId> holes;
  std::set<ProcId> seen;
  // A guarded recursion has an action on each of its cycles, so meeting a term again decides nothing.
  for (std::vector<ProcId> pending{term}; !pending.empty();) {
    budget.tick();
    const ProcId part = pending.back();
    pending.pop_back();
    switch (store.processes[part].op().termination) {
      case Termination::never: return std::nullopt;
      case Termination::unknown: holes.insert(part); break;
      case Termination::with_all_children: break;
    }
    if (!seen.insert(part).second) continue;
    const std::vector<ProcId> children = store.processes.children(part);
    pending.insert(pending.end(), children.rbegin(), children.rend());
  }
  return holes;
}

std::vector<OpenMove> implied_moves(Store& store, ProcId term, const std::set<Transition>& known, Budget& budget) {
  const auto from = [&](ProcId hole) {
    std::vector<Transition> own;
    for (const Transition& transition : known) {
      if (transition.source == hole) own.push_back(transition);
    }
    return own;
  };
  return OpenRules(store, from, budget).moves(term);
}

std::vector<OpenMove> possible_moves(Store& store, ProcId term, ProcessVariables& variables, std::size_t& next_variable,
                                     Budget& budget) {
  const auto any = [&](ProcId hole) {
    const SetId labels = hole_alphabet(store, hole);
    const ProcId target = variables.get(store, labels, next_variable++);
    std::vector<Transition> all;
    for (const ActionId action : store.actions.members(labels)) all.push_back({hole, action, target});
    return all;
  };
  return OpenRules(store, any, budget).moves(term);
}

ProcId substitute(Store& store, ProcId term, const Replacements& substitution) {
  Replacements done = substitution;
  return replace_subterms(store, term, done, false);
}

ProcId fill_holes(Store& store, ProcId term, const Replacements& substitution) {
  Replacements done = substitution;
  return replace_subterms(store, term, done, true);
}

}  // namespace ssar
