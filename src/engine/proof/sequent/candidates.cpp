#include "engine/proof/sequent/candidates.h"

#include <algorithm>

#include "base/reachable.h"

namespace ssar::sequent {

Candidates::Candidates(const Store& store, ProcId hole, std::mt19937& random)
    : store_(store), random_(random), actions_(store.actions.members(Labels{hole_alphabet(store, hole)})) {
  std::ranges::sort(actions_, {}, [&](ActionId action) { return store.actions.label(action); });
}

std::vector<ActionId> Candidates::actions_of(FormulaId modality) const {
  std::vector<ActionId> own = actions_;
  std::erase_if(own,
                [&](ActionId action) { return !store_.actions.contains(store_.formulas[modality].labels, action); });
  return own;
}

Instance Candidates::random_graph(std::size_t size) {
  Instance instance{std::vector<Instance::State>(size)};
  const std::size_t busiest = 1 + below(3);
  for (Instance::State& state : instance.states) {
    state.terminated = below(4) == 0;
    for (std::size_t moves = actions_.empty() || below(5) == 0 ? 0 : 1 + below(busiest); moves > 0; --moves) {
      const ActionId action = actions_[below(actions_.size())];
      state.moves.emplace_back(action, below(size));
    }
  }
  return instance;
}

Instance Candidates::along(const std::vector<FormulaId>& formulas, std::size_t length) {
  Instance instance{{{}}};
  for (std::size_t paths = 1 + below(3); paths > 0; --paths) {
    std::size_t state = below(2) == 0 ? 0 : below(instance.states.size());
    std::vector<FormulaId> next{formulas[below(formulas.size())]};
    for (std::size_t steps = 0; steps < length && !next.empty(); ++steps) {
      const FormulaId formula = next[below(next.size())];
      next = store_.formulas.children(formula);
      const std::vector<ActionId> fitting = actions_of(formula);
      if (fitting.empty() || below(8) == 0) continue;
      const std::size_t target = below(6) == 0 ? below(instance.states.size()) : instance.states.size();
      instance.states[state].moves.emplace_back(fitting[below(fitting.size())], target);
      if (target == instance.states.size()) instance.states.push_back({.terminated = below(4) == 0});
      state = target;
    }
  }
  return instance;
}

// The modalities and constants that are left once a disjunct of each disjunction is chosen; nothing if one is false.
std::optional<Candidates::Demands> Candidates::atoms_of(const Demands& demands) {
  Demands atoms;
  Demands seen;
  for (std::vector pending(demands.begin(), demands.end()); !pending.empty();) {
    const FormulaId formula = pending.back();
    pending.pop_back();
    if (formula == FormulaId::falsity) return std::nullopt;
    if (!seen.insert(formula).second) continue;
    const Formula node = store_.formulas[formula];
    const std::vector<FormulaId> parts = store_.formulas.children(formula);
    if (node.is_modality() || parts.empty()) {
      atoms.insert(formula);
    } else if (node.kind == FormulaKind::disjunction) {
      pending.push_back(parts[below(parts.size())]);
    } else {
      pending.insert(pending.end(), parts.begin(), parts.end());
    }
  }
  return atoms;
}

// A move for each diamond, and at times one that nothing asks for. Nothing if a box forbids what a diamond needs.
std::optional<Candidates::Successors> Candidates::successors_for(const Demands& atoms) {
  const Formulas& formulas = store_.formulas;
  Successors successors;
  const auto add_move = [&](const std::vector<ActionId>& actions, FormulaId then) {
    const std::size_t first = random_();
    for (std::size_t at = 0; at < actions.size() && !atoms.contains(FormulaId::terminated); ++at) {
      const ActionId action = actions[(first + at) % actions.size()];
      Demands next{then};
      for (const FormulaId atom : atoms) {
        const Formula node = formulas[atom];
        if (node.kind == FormulaKind::box && store_.actions.contains(node.labels, action)) next.insert(node.operand());
      }
      if (next.contains(FormulaId::falsity)) continue;
      next.erase(FormulaId::truth);
      successors.emplace_back(action, std::move(next));
      return true;
    }
    return false;
  };
  for (const FormulaId atom : atoms) {
    if (formulas[atom].kind == FormulaKind::diamond && !add_move(actions_of(atom), formulas[atom].operand())) {
      return std::nullopt;
    }
  }
  if (below(successors.empty() ? 2 : 6) == 0) add_move(actions_, FormulaId::truth);
  return successors;
}

Instance Candidates::satisfying(const std::set<FormulaId>& formulas, std::size_t most_states) {
  constexpr int kTriesPerState = 4;
  Instance instance{{{}}};
  std::vector<Demands> demands{formulas};
  for (std::size_t state = 0; state < std::min(demands.size(), most_states); ++state) {
    std::optional<Successors> successors;
    for (int tries = 0; tries < kTriesPerState && !successors; ++tries) {
      const std::optional<Demands> atoms = atoms_of(demands[state]);
      if (!atoms) continue;
      successors = successors_for(*atoms);
      instance.states[state].terminated =
          atoms->contains(FormulaId::terminated) || (!atoms->contains(FormulaId::not_terminated) && below(2) == 0);
    }
    for (const auto& [action, next] : successors.value_or(Successors{})) {
      const auto known = below(5) == 0 ? demands.end() : std::ranges::find(demands, next);
      instance.states[state].moves.emplace_back(action, known - demands.begin());
      if (known == demands.end()) demands.push_back(next);
    }
    instance.states.resize(demands.size());
  }
  return instance;
}

Instance reachable_part(const Instance& instance) {
  const std::vector<std::size_t> order = reachable(std::size_t{0}, [&](std::size_t state) {
    std::vector<std::size_t> targets;
    for (const auto& move : instance.states[state].moves) targets.push_back(move.second);
    return targets;
  });
  Instance part;
  for (const std::size_t old : order) {
    Instance::State state{.terminated = instance.states[old].terminated && instance.states[old].moves.empty()};
    for (const auto& [action, target] : instance.states[old].moves) {
      const std::pair move(action, static_cast<std::size_t>(std::ranges::find(order, target) - order.begin()));
      if (std::ranges::count(state.moves, move) == 0) state.moves.push_back(move);
    }
    part.states.push_back(std::move(state));
  }
  return part;
}

}  // namespace ssar::sequent
