#include "carry/replacement/tau_blindness.h"

#include <absl/container/flat_hash_map.h>
#include <absl/container/flat_hash_set.h>

#include <algorithm>
#include <set>
#include <tuple>

#include "base/reachable.h"
#include "base/stack.h"

namespace ssar {
namespace {

// The connectives of one player. A loop of boxes belongs to the refuter, and one of diamonds to the verifier.
struct Connectives {
  FormulaKind junction;
  FormulaKind modality;
  FormulaId end_test;  // the modality for termination, as if that were an action
  Fixpoint wins_by;    // the fixed point whose endless unfolding this player wins
  bool is_verifier;
};

constexpr Connectives kOfVerifier{FormulaKind::disjunction, FormulaKind::diamond, FormulaId::terminated,
                                  Fixpoint::greatest, true};
constexpr Connectives kOfRefuter{FormulaKind::conjunction, FormulaKind::box, FormulaId::not_terminated, Fixpoint::least,
                                 false};

const Connectives& opponent_of(const Connectives& player) { return player.is_verifier ? kOfRefuter : kOfVerifier; }

class BlindnessTest {
 public:
  // For `fails` the two players change places, which saves negating the formula.
  BlindnessTest(const Store& store, Verdict verdict, Budget& budget)
      : store_(store), formulas_(store.formulas), budget_(budget), for_verifier_(verdict == Verdict::holds) {}

  Prerequisites run(FormulaId root) {
    require_steady(root);
    if (culprit_) return {.counts_tau = culprit_};
    Prerequisites needs{Likenesses(of_branching_.begin(), of_branching_.end())};
    if (speaks_of_traces(root)) needs.of_csp = Likenesses(of_csp_.begin(), of_csp_.end());
    return needs;
  }

 private:
  bool is_winner(const Connectives& player) const { return player.is_verifier == for_verifier_; }
  bool has_tau(FormulaId modality) const { return store_.actions.contains(formulas_[modality].labels, ActionId::tau); }

  // The value that a part has in every state, where that shows without unfolding a variable.
  std::optional<bool> constant(FormulaId id) {
    if (id == FormulaId::truth || id == FormulaId::falsity) return id == FormulaId::truth;
    const Formula node = formulas_[id];
    if (!node.is_junction() && !node.is_modality()) return std::nullopt;
    if (const auto known = constants_.find(id); known != constants_.end()) return known->second;
    guard_stack();
    budget_.tick();
    const bool unit = node.kind == FormulaKind::conjunction || node.kind == FormulaKind::box;
    std::optional<bool> value = unit;
    if (node.is_modality()) {
      if (node.labels.among != SetId::empty && constant(node.operand()) != unit) value.reset();
    } else {
      for (const FormulaId operand : formulas_.operands(id)) {
        const std::optional<bool> part = constant(operand);
        if (part == !unit) return constants_[id] = part;
        if (!part) value.reset();
      }
    }
    return constants_[id] = value;
  }

  // Made of variables and constants alone, so it asks nothing of the present state itself.
  bool is_steady(FormulaId id) {
    if (constant(id) || formulas_[id].kind == FormulaKind::variable) return true;
    if (!formulas_[id].is_junction()) return false;
    if (const auto known = steady_.find(id); known != steady_.end()) return known->second;
    guard_stack();
    const bool all = std::ranges::all_of(formulas_.operands(id), [&](FormulaId part) { return is_steady(part); });
    return steady_[id] = all;
  }

  // What is left of a part when junctions of one kind, or of both, are opened. Constants are left out.
  std::vector<FormulaId> opened(FormulaId id, std::optional<FormulaKind> kind) {
    const auto opens = [&](FormulaId part) {
      return kind ? formulas_[part].kind == kind : formulas_[part].is_junction();
    };
    std::vector<FormulaId> parts = reachable(id, [&](FormulaId part) {
      budget_.tick();
      return opens(part) && !constant(part) ? formulas_.children(part) : std::vector<FormulaId>{};
    });
    std::erase_if(parts, [&](FormulaId part) { return opens(part) || constant(part); });
    return parts;
  }

  void require_steady(FormulaId id) {
    if (culprit_ || !required_.insert(id).second) return;
    guard_stack();
    for (const FormulaId part : opened(id, std::nullopt)) {
      if (formulas_[part].kind != FormulaKind::variable) return blame(part);
      if (variables_.insert(part).second) require_waiting(part);
    }
  }

  bool is_way_back(FormulaId id, FormulaId variable, const Connectives& player) const {
    return formulas_[id].kind == player.modality && formulas_[id].operand() == variable && has_tau(id);
  }

  // One player can take `tau` back to the variable, wherever the body asks about the present state.
  void require_waiting(FormulaId variable) {
    const Variable& equation = formulas_.equation(variable);
    const FormulaId body = equation.body.value();
    if (is_steady(body)) return require_steady(body);
    const bool of_verifier = std::ranges::any_of(
        opened(body, std::nullopt), [&](FormulaId part) { return is_way_back(part, variable, kOfVerifier); });
    const Connectives& player = of_verifier ? kOfVerifier : kOfRefuter;
    if (equation.fixpoint == player.wins_by) {
      of_branching_.insert(is_winner(player) ? Likeness::no_lost_divergence : Likeness::no_new_divergence);
    }
    require_behind_way(body, variable, player, false);
  }

  void require_behind_way(FormulaId id, FormulaId variable, const Connectives& player, bool has_way) {
    if (culprit_ || !behind_.emplace(id, variable, has_way).second) return;
    guard_stack();
    const std::vector<FormulaId> parts = opened(id, player.junction);
    has_way =
        has_way || std::ranges::any_of(parts, [&](FormulaId part) { return is_way_back(part, variable, player); });
    for (const FormulaId part : parts) {
      if (is_way_back(part, variable, player)) continue;
      if (is_steady(part)) {
        require_steady(part);
      } else if (part == player.end_test || formulas_[part].kind == player.modality) {
        if (!has_way || (part != player.end_test && has_tau(part))) return blame(part);
        if (part != player.end_test) require_steady(formulas_[part].operand());
      } else {
        require_guarded(part, variable, player, has_way);
      }
    }
  }

  // The opponent picks among steady guards and one other part, or among offers.
  void require_guarded(FormulaId id, FormulaId variable, const Connectives& player, bool has_way) {
    std::vector<FormulaId> rest;
    for (const FormulaId part : opened(id, opponent_of(player).junction)) {
      is_steady(part) ? require_steady(part) : rest.push_back(part);
    }
    if (has_way && is_offer(rest, opponent_of(player))) {
      // The two systems must have their stable states in the same places.
      if (formulas_.equation(variable).fixpoint != player.wins_by)
        of_branching_.insert(is_winner(player) ? Likeness::no_new_divergence : Likeness::no_lost_divergence);
    } else if (rest.size() == 1 && rest.front() != id) {
      require_behind_way(rest.front(), variable, player, has_way);
    } else {
      blame(rest.front());
    }
  }

  // The player wins by making any of some moves, one of them `tau`. So this speaks of stable states only.
  bool is_offer(const std::vector<FormulaId>& parts, const Connectives& player) {
    const auto is_move = [&](FormulaId part) {
      return formulas_[part].kind == player.modality && constant(formulas_[part].operand()) == player.is_verifier;
    };
    return std::ranges::all_of(parts, [&](FormulaId part) { return part == player.end_test || is_move(part); }) &&
           std::ranges::any_of(parts, [&](FormulaId part) { return is_move(part) && has_tau(part); });
  }

  // Before any move is made, any combination of formulas in which one player makes every choice, in a finite run.
  bool speaks_of_traces(FormulaId root) {
    return std::ranges::all_of(opened(root, std::nullopt), [&](FormulaId variable) {
      const Connectives& player = formulas_.equation(variable).fixpoint == Fixpoint::least ? kOfVerifier : kOfRefuter;
      of_csp_.insert(is_winner(player) ? Likeness::no_lost_trace : Likeness::no_new_trace);
      return plays_alone(variable, player);
    });
  }

  bool plays_alone(FormulaId id, const Connectives& player) {
    if (constant(id) || id == player.end_test || !alone_.emplace(id, player.is_verifier).second) return true;
    guard_stack();
    const Formula node = formulas_[id];
    if (node.kind == FormulaKind::variable && formulas_.equation(id).fixpoint == player.wins_by) return false;
    if (node.kind == FormulaKind::variable || node.kind == player.junction || node.kind == player.modality)
      return std::ranges::all_of(formulas_.children(id), [&](FormulaId part) { return plays_alone(part, player); });
    const std::vector<FormulaId> parts = opened(id, opponent_of(player).junction);
    if (!is_offer(parts, opponent_of(player)))
      return parts.size() == 1 && parts.front() != id && plays_alone(parts.front(), player);
    of_csp_.insert(is_winner(player) ? Likeness::no_lost_failure : Likeness::no_new_failure);
    return true;
  }

  void blame(FormulaId part) { culprit_ = culprit_.value_or(part); }

  const Store& store_;
  const Formulas& formulas_;
  Budget& budget_;
  bool for_verifier_;
  std::optional<FormulaId> culprit_;
  std::set<Likeness> of_branching_{Likeness::branching_bisimilar};
  std::set<Likeness> of_csp_;
  absl::flat_hash_map<FormulaId, std::optional<bool>> constants_;
  absl::flat_hash_map<FormulaId, bool> steady_;
  absl::flat_hash_set<FormulaId> required_;
  absl::flat_hash_set<FormulaId> variables_;
  absl::flat_hash_set<std::tuple<FormulaId, FormulaId, bool>> behind_;
  absl::flat_hash_set<std::pair<FormulaId, bool>> alone_;
};

}  // namespace

Prerequisites prerequisites_of_formula(Store& store, FormulaId formula, Verdict verdict, Budget& budget) {
  return BlindnessTest(store, verdict, budget).run(formula);
}

}  // namespace ssar
