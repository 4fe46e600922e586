#include "verify/transactions/demands.h"

#include <algorithm>
#include <nlohmann/json.hpp>

namespace ssar::verify {
namespace {

// All that `step` leads to from the start. It is given a node, and a function to call with each successor.
template <typename Node, typename Step>
std::set<Node> all_from(std::vector<Node> pending, Budget& budget, const Step& step) {
  std::set<Node> seen;
  while (!pending.empty()) {
    budget.tick();
    const auto [node, is_new] = seen.insert(std::move(pending.back()));
    pending.pop_back();
    if (is_new) step(*node, [&](Node next) { pending.push_back(std::move(next)); });
  }
  return seen;
}

Watcher read_watcher(const Actions& actions, const std::vector<ActionId>& shown, const nlohmann::json& entry) {
  Watcher watcher;
  for (const nlohmann::json& mark : as_list(entry.at("marked"))) watcher.marked.push_back(index_below(mark, 2) == 1);
  for (const nlohmann::json& row : as_list(entry.at("next"))) {
    auto& next = watcher.next.emplace_back();
    for (const nlohmann::json& state : as_list(row)) next.push_back(index_below(state, watcher.marked.size()));
    if (next.size() != watcher.marked.size()) throw Rejected("a monitor is not complete");
  }
  if (watcher.marked.empty()) throw Rejected("a monitor has no state");
  const nlohmann::json& classes = entry.at("classes");
  for (const ActionId action : shown) {
    const std::string& label = actions.label(action);
    watcher.class_of[action] =
        index_below(classes.contains(label) ? classes.at(label) : entry.at("others"), watcher.next.size());
  }
  return watcher;
}

}  // namespace

Demands::Demands(const Obligation& obligation, bool is_negated, const std::vector<ActionId>& shown)
    : obligation_(obligation), formulas_(obligation.store.formulas), shown_(shown) {
  if (is_branching_time(obligation.store, obligation.claim)) {
    formula_ = is_negated ? negate(obligation.store.formulas, obligation.formula) : obligation.formula;
    require_known_form();
  } else if (obligation.claim.kind == ClaimKind::trace_refinement && !is_negated) {
    specification_.emplace(obligation).add(obligation.process);
  } else if (!forbids_deadlock() || is_negated) {
    throw Rejected("the transaction rule says nothing of this kind of claim");
  }
}

bool Demands::is_junction(FormulaId id) const {
  return formulas_[id].kind == FormulaKind::conjunction ||
         (formulas_[id].kind == FormulaKind::variable && formulas_.equation(id).fixpoint == Fixpoint::greatest);
}

void Demands::require_known_form() {
  all_from<FormulaId>({formula_}, obligation_.budget, [&](FormulaId id, const auto& add) {
    if (is_junction(id) || formulas_[id].kind == FormulaKind::box) {
      std::ranges::for_each(formulas_.children(id), add);
    } else if (id != FormulaId::truth && id != FormulaId::falsity) {
      auto actions = actions_of_target(id);
      if (!actions) throw Rejected("the transaction rule does not carry a formula of this form");
      targets_.emplace(id, std::move(*actions));
    }
  });
}

// `mu X. <A>true || <B>X`, where each shown action is in A or B.
std::optional<std::set<ActionId>> Demands::actions_of_target(FormulaId formula) const {
  const bool is_loop = formulas_[formula].kind == FormulaKind::variable;
  const auto open = [&](FormulaId id, const auto& add) {
    if (formulas_[id].kind == FormulaKind::disjunction) std::ranges::for_each(formulas_.children(id), add);
  };
  std::set<ActionId> ends;
  std::set<ActionId> covered;
  const FormulaId body = is_loop ? formulas_.equation(formula).body.value() : formula;
  for (const FormulaId id : all_from<FormulaId>({body}, obligation_.budget, open)) {
    const Formula node = formulas_[id];
    if (node.kind == FormulaKind::disjunction) continue;
    if (node.kind != FormulaKind::diamond || (node.operand() != FormulaId::truth && node.operand() != formula))
      return {};
    for (const ActionId action : shown_) {
      if (!obligation_.store.actions.contains(node.labels, action)) continue;
      covered.insert(action);
      if (node.operand() == FormulaId::truth) ends.insert(action);
    }
  }
  return covered.size() == shown_.size() ? std::optional(ends) : std::nullopt;
}

// The subformulas that must hold after the run. `false` stays among them.
std::set<FormulaId> Demands::leaves_after(const std::vector<ActionId>& run) const {
  const auto open = [&](FormulaId id, const auto& add) {
    if (is_junction(id)) std::ranges::for_each(formulas_.children(id), add);
  };
  std::set<FormulaId> current = all_from<FormulaId>({formula_}, obligation_.budget, open);
  for (const ActionId action : run) {
    std::vector<FormulaId> next;
    for (const FormulaId id : current) {
      const Formula node = formulas_[id];
      if (id == FormulaId::falsity) next.push_back(id);
      if (node.kind == FormulaKind::box && obligation_.store.actions.contains(node.labels, action))
        next.push_back(node.operand());
    }
    current = all_from(std::move(next), obligation_.budget, open);
  }
  return current;
}

// For `tau`, the states with all that their `tau` moves lead to.
Demands::Subset Demands::specification_after(const Subset& states, ActionId action) {
  std::vector<PlainSystem::State> next;
  for (const PlainSystem::State state : states) {
    if (action == ActionId::tau) next.push_back(state);
    for (const auto& [label, target] : specification_->edges(state)) {
      if (label == action) next.push_back(target);
    }
  }
  return all_from(std::move(next), obligation_.budget, [&](PlainSystem::State state, const auto& add) {
    for (const auto& [label, target] : specification_->edges(state)) {
      if (label == ActionId::tau) add(target);
    }
  });
}

bool Demands::is_broken_by(const std::vector<ActionId>& run) {
  if (!specification_) return leaves_after(run).contains(FormulaId::falsity);
  Subset states = specification_after({0}, ActionId::tau);
  for (const ActionId action : run) states = specification_after(states, action);
  return states.empty();
}

std::vector<FormulaId> Demands::asked_after(const std::vector<ActionId>& run) const {
  std::vector<FormulaId> asked;
  for (const FormulaId id : leaves_after(run)) {
    if (targets_.contains(id)) asked.push_back(id);
  }
  return asked;
}

// The watcher is marked after each run after which `root` demands `leaf`.
void Demands::require_marks(const Watcher& watcher, FormulaId root, FormulaId leaf) const {
  using Node = std::pair<std::uint32_t, FormulaId>;
  std::map<FormulaId, std::set<std::uint32_t>> classes;
  all_from<Node>({{0, root}}, obligation_.budget, [&](Node node, const auto& add) {
    const auto [state, id] = node;
    if (id == leaf && !watcher.marked[state]) throw Rejected("a monitor misses a run that the formula speaks of");
    if (is_junction(id)) {
      for (const FormulaId child : formulas_.children(id)) add({state, child});
    }
    if (formulas_[id].kind != FormulaKind::box) return;
    if (!classes.contains(id)) {
      std::set<std::uint32_t>& own = classes[id];
      for (const auto& [action, kind] : watcher.class_of) {
        if (obligation_.store.actions.contains(formulas_[id].labels, action)) own.insert(kind);
      }
    }
    for (const std::uint32_t kind : classes[id]) add({watcher.next[kind][state], formulas_[id].operand()});
  });
}

void Demands::require_marks_of_specification(const Watcher& watcher) {
  using Node = std::pair<std::uint32_t, Subset>;
  all_from<Node>({{0, specification_after({0}, ActionId::tau)}}, obligation_.budget,
                 [&](const Node& node, const auto& add) {
                   if (node.second.empty() && !watcher.marked[node.first])
                     throw Rejected("a monitor misses a trace that the left side lacks");
                   for (const auto& [action, kind] : watcher.class_of) {
                     add({watcher.next[kind][node.first], specification_after(node.second, action)});
                   }
                 });
}

std::vector<Watcher> Demands::read_watchers(const nlohmann::json& list) {
  const std::vector<FormulaId> numbered = subformulas(formulas_, formula_);
  std::vector<Watcher> watchers;
  std::set<FormulaId> watched;
  bool has_watcher_of_breaches = false;
  for (const nlohmann::json& entry : as_list(list)) {
    Watcher& watcher = watchers.emplace_back(read_watcher(obligation_.store.actions, shown_, entry));
    if (entry.contains("target")) {
      watcher.target = numbered[index_below(entry.at("target"), numbered.size())];
      if (!targets_.contains(*watcher.target)) throw Rejected("a monitor watches what is no target");
      require_marks(watcher, formula_, *watcher.target);
    } else {
      for (const nlohmann::json& position : as_list(entry.at("conjuncts"))) {
        require_marks(watcher, *watched.insert(numbered[index_below(position, numbered.size())]).first,
                      FormulaId::falsity);
      }
      if (specification_) require_marks_of_specification(watcher);
      has_watcher_of_breaches = true;
    }
    for (const auto& [action, kind] : watcher.class_of) {
      if (watcher.target && targets_.at(*watcher.target).contains(action)) continue;
      for (std::size_t state = 0; state < watcher.marked.size(); ++state) {
        obligation_.budget.tick();
        if (watcher.marked[state] && !watcher.marked[watcher.next[kind][state]])
          throw Rejected("a monitor drops its mark");
      }
    }
  }
  if (specification_ && !has_watcher_of_breaches) throw Rejected("no monitor watches the left side");
  all_from<FormulaId>({formula_}, obligation_.budget, [&](FormulaId id, const auto& add) {
    if (watched.contains(id)) return;
    if (formulas_[id].kind == FormulaKind::conjunction) {
      std::ranges::for_each(formulas_.children(id), add);
    } else if (std::ranges::count(subformulas(formulas_, id), FormulaId::falsity) > 0) {
      throw Rejected("no monitor watches a part of the formula that can fail");
    }
  });
  return watchers;
}

std::vector<bool> add_onlookers(PlainNetwork& network, const std::vector<Watcher>& watchers,
                                const nlohmann::json& threads) {
  std::vector<bool> breaks(network.joints.size());
  for (const Watcher& watcher : watchers) {
    const auto number = static_cast<std::uint32_t>(network.components.size());
    PlainNetwork::Component& component = network.components.emplace_back();
    component.terminated.assign(watcher.marked.size(), true);
    for (std::size_t at = 0; at < network.joints.size(); ++at) {
      const ActionId action = network.joints[at].shown;
      PlainNetwork::Pairs pairs;
      bool is_seen = false;
      for (const std::uint32_t next : watcher.next[watcher.class_of.at(action)]) {
        is_seen = is_seen || next != pairs.size();
        if (!watcher.target && watcher.marked[next] && !watcher.marked[pairs.size()]) breaks[at] = true;
        pairs.emplace_back(pairs.size(), next);
      }
      if (!is_seen) continue;
      component.transitions[action] = std::move(pairs);
      network.joints[at].shares.push_back({number, action});
    }
  }
  const auto last = static_cast<std::uint32_t>(network.components.size());
  network.components.push_back({{true}, {{ActionId::tau, {{0, 0}}}}});
  std::vector<bool> is_thread(network.components.size());
  for (const nlohmann::json& thread : as_list(threads))
    is_thread[index_below(thread.at("component"), is_thread.size())] = true;
  for (PlainNetwork::Joint& joint : network.joints) {
    const auto has_thread = [&](PlainNetwork::Share share) { return is_thread[share.component]; };
    if (std::ranges::none_of(joint.shares, has_thread)) joint.shares.push_back({last, ActionId::tau});
  }
  return breaks;
}

}  // namespace ssar::verify
