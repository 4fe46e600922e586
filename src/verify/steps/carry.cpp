#include "verify/steps/carry.h"

#include <absl/container/flat_hash_set.h>
#include <fmt/core.h>

#include <algorithm>
#include <nlohmann/json.hpp>
#include <set>

#include "base/reachable.h"
#include "kernel/rules.h"
#include "verify/checkers.h"
#include "verify/steps/levels.h"
#include "verify/steps/replacement.h"
#include "verify/with_data.h"

namespace ssar::verify {
namespace {

using ActionSet = absl::flat_hash_set<ActionId>;

struct OperatorSet {
  bool hides = false;
  ActionSet members;
};

// The actions at the leaves, in the sets and in the modalities of one level: nearly all that the rules look at.
struct Footprint {
  ActionSet leaves;
  std::vector<OperatorSet> sets;
  ActionSet in_boxes;
  ActionSet in_diamonds;

  Footprint(const Store& store, const Claim& claim, Budget& budget) {
    std::set<std::pair<ProcKind, SetId>> seen;
    for (const ProcId id : subterms(store.processes, claim.process)) {
      budget.tick();
      const Proc node = store.processes[id];
      if (node.kind == ProcKind::action) leaves.insert(node.action());
      if (node.kind != ProcKind::parallel && node.kind != ProcKind::hide) continue;
      if (!seen.emplace(node.kind, node.set()).second) continue;
      const std::span<const ActionId> members = store.actions.members(node.set());
      sets.push_back({node.kind == ProcKind::hide, {members.begin(), members.end()}});
    }
    // No play passes a modality that matches no action.
    const auto within_reach = [&](FormulaId id) {
      const bool is_end = store.formulas[id].is_modality() && store.actions.members(store.formulas[id].labels).empty();
      return is_end ? std::vector<FormulaId>{} : store.formulas.children(id);
    };
    for (const FormulaId id : reachable(claim.formula, within_reach)) {
      budget.tick();
      const Formula node = store.formulas[id];
      if (!node.is_modality()) continue;
      const std::vector<ActionId> members = store.actions.members(node.labels);
      (node.kind == FormulaKind::box ? in_boxes : in_diamonds).insert(members.begin(), members.end());
    }
  }

  void replace(ActionId action, const std::vector<ActionId>& body) {
    const auto replace_in = [&](ActionSet& set) {
      if (set.erase(action) > 0) set.insert(body.begin(), body.end());
    };
    for (ActionSet* set : {&leaves, &in_boxes, &in_diamonds}) replace_in(*set);
    for (OperatorSet& set : sets) replace_in(set.members);
  }
};

// Two copies of the body make the same moves, and one has ended while the other has not.
bool can_end_early(Store& store, ProcId body, Budget& budget) {
  Rules rules(store, budget);
  absl::flat_hash_set<std::pair<ProcId, ProcId>> seen;
  for (std::vector pending{std::pair(body, body)}; !pending.empty();) {
    const auto [one, other] = pending.back();
    pending.pop_back();
    if (rules.terminated(one) != rules.terminated(other)) return true;
    const std::vector<TermMove> answers = rules.moves(other);
    for (const TermMove& move : rules.moves(one)) {
      for (const TermMove& answer : answers) {
        budget.tick();
        if (move.action == answer.action && seen.emplace(move.target, answer.target).second) {
          pending.emplace_back(move.target, answer.target);
        }
      }
    }
  }
  return false;
}

// The step a ~> Q that leads from `level` to the next. The names are those of docs/theory.md.
class StepRules {
 public:
  StepRules(Store& store, const Claim& claim, std::size_t level, const Runs& body, const Footprint& above,
            Budget& budget)
      : store_(store),
        claim_(claim),
        level_(level),
        a_(claim.steps[level].action),
        body_(body),
        above_(above),
        budget_(budget) {}

  void require_private() const {
    const bool in_a_set =
        any_other([&](ActionId b) { return any_set([&](const OperatorSet& set) { return set.members.contains(b); }); });
    const bool synchronised = any_set([&](const OperatorSet& set) { return !set.hides && set.members.contains(a_); });
    if (!fresh() || in_a_set || (synchronised && !body_.distinct)) reject("the body is not private");
    if (synchronised && body_.can_change_partners() && autoconcurrent())
      reject("copies of its loop can change partners");
  }

  // An action that is neither a, nor in Q, nor tau, is both kept and genuine.
  void require_per_action(const ActionSet& to_keep, const ActionSet& to_be_genuine) const {
    if (hidden(a_) && (to_keep.contains(ActionId::tau) || to_be_genuine.contains(ActionId::tau))) {
      reject("the action is hidden, and the formula has tau");
    }
    const auto needs = [&](const ActionSet& labels, ActionId b) {
      return labels.contains(b) || (labels.contains(ActionId::tau) && hidden(b));
    };
    std::vector<ActionId> touched = body_.actions;
    touched.push_back(a_);
    for (const ActionId b : touched) {
      budget_.tick();
      if (needs(to_keep, b) && !kept(b)) reject(store_.actions.label(b) + " is not kept");
      if (needs(to_be_genuine, b) && !genuine(b)) reject(store_.actions.label(b) + " is not genuine");
    }
  }

 private:
  template <typename Test>
  bool any_set(Test test) const {
    return std::ranges::any_of(above_.sets, test);
  }
  template <typename Test>
  bool any_other(Test test) const {
    return std::ranges::any_of(body_.actions, [&](ActionId b) { return b != a_ && test(b); });
  }
  bool performed(ActionId b) const { return above_.leaves.contains(b); }
  bool starts(ActionId b) const { return std::ranges::count(body_.first, b) > 0; }
  bool hidden(ActionId b) const {
    return any_set([&](const OperatorSet& set) { return set.hides && set.members.contains(b); });
  }
  bool set_has_only(ActionId member, ActionId stranger) const {
    return any_set(
        [&](const OperatorSet& set) { return set.members.contains(member) && !set.members.contains(stranger); });
  }

  bool fresh() const {
    return !any_other([&](ActionId b) { return performed(b); });
  }
  bool uncaptured() const {
    return !any_other([&](ActionId b) { return set_has_only(b, a_); });
  }
  bool undisturbed(ActionId b) const { return !performed(b) || !set_has_only(a_, b); }

  bool unambiguous() const {
    if (!body_.distinct && can_end_early(store_, claim_.steps[level_].body, budget_)) return false;
    return !body_.restarts() || !autoconcurrent();
  }

  bool autoconcurrent() const {
    return is_autoconcurrent(store_, claim_from(store_, claim_, level_, budget_).process, a_, budget_);
  }

  bool kept(ActionId b) const { return b == a_ ? !performed(a_) || uncaptured() : undisturbed(b); }
  bool genuine(ActionId b) const {
    if (b == a_) return fresh() && (!performed(a_) || (uncaptured() && unambiguous()));
    return undisturbed(b) && (!starts(b) || !performed(a_));
  }

  [[noreturn]] void reject(const std::string& reason) const {
    throw Rejected(fmt::format("the verdict does not carry through step {} ({}): {}", level_ + 1,
                               store_.actions.label(a_), reason));
  }

  Store& store_;
  const Claim& claim_;
  std::size_t level_;
  ActionId a_;
  const Runs& body_;
  const Footprint& above_;
  Budget& budget_;
};

void require_replacements_carried(Store& store, const Claim& claim, std::size_t level, Verdict verdict,
                                  const nlohmann::json* components, Budget& budget) {
  std::optional<Claim> above;
  std::size_t reached = 0;
  std::size_t count = 0;
  for (std::size_t at = level; at < claim.steps.size(); ++at) {
    if (!claim.steps[at].replaces()) continue;
    if (components == nullptr)
      throw Rejected(fmt::format("there is no evidence for the components of step {}", at + 1));
    above = claim_from(store, above ? *above : claim, at - std::exchange(reached, at), budget);
    require_like_components(store, *above, verdict, as_list(*components).at(count++), budget);
  }
}

}  // namespace

void require_carried(Store& store, const Claim& claim, std::size_t level, Verdict verdict, Budget& budget,
                     const nlohmann::json* components) {
  if (level == claim.steps.size()) return;
  require_replacements_carried(store, claim, level, verdict, components, budget);
  if (std::ranges::all_of(std::span(claim.steps).subspan(level), &Step::replaces)) return;
  Footprint footprint(store, claim, budget);
  for (std::size_t at = 0; at < claim.steps.size(); ++at) {
    if (claim.steps[at].replaces()) {
      const bool is_last_of_row = at + 1 < claim.steps.size() && !claim.steps[at + 1].replaces();
      if (is_last_of_row) footprint = Footprint(store, claim_from(store, claim, at + 1, budget), budget);
      continue;
    }
    if (claim.kind != ClaimKind::deadlock_free && !is_branching_time(store, claim)) {
      throw Rejected("no rule carries a verdict of this kind of claim through a step");
    }
    const Runs body = runs_of(store.processes, claim.steps[at].body, budget);
    if (at >= level) {
      const StepRules rules(store, claim, at, body, footprint, budget);
      if (claim.kind == ClaimKind::deadlock_free) {
        rules.require_private();
      } else if (verdict == Verdict::holds) {
        rules.require_per_action(footprint.in_diamonds, footprint.in_boxes);
      } else {
        rules.require_per_action(footprint.in_boxes, footprint.in_diamonds);
      }
    }
    footprint.replace(claim.steps[at].action, body.actions);
  }
}

Remainder follow_steps(Store& store, const Claim& claim, std::size_t level, Verdict verdict,
                       const nlohmann::json& entry, Budget& budget) {
  const bool has_components = entry.at("kind") == "replaced";
  const nlohmann::json& inner = has_components ? entry.at("evidence") : entry;
  const nlohmann::json* last = &inner;
  while (last->at("kind") == "postponed" || last->at("kind") == "replaced") last = &last->at("evidence");
  const Claim judged = claim_for_conditions(store, claim, level, last->at("kind").get<std::string>());
  require_carried(store, judged, level, verdict, budget, has_components ? &inner.at("components") : nullptr);
  if (inner.at("kind") != "postponed") return {std::nullopt, level, &inner};
  const nlohmann::json& order = inner.at("evidence");
  Claim reordered = reorder(store, claim, level, order.at("steps"), budget);
  Remainder rest =
      follow_steps(store, reordered, level - std::min(level, order.at("steps").size()), verdict, order, budget);
  if (!rest.reordered) rest.reordered = std::move(reordered);
  return rest;
}

bool speaks_of_uninterrupted_runs(const Store& store, const Claim& claim, Budget& budget) {
  if (std::ranges::all_of(claim.steps, &Step::replaces)) return false;
  Footprint footprint(store, claim, budget);
  for (const Step& step : claim.steps) {
    if (step.replaces()) continue;
    const Runs body = runs_of(store.processes, step.body, budget);
    const bool observed = footprint.in_boxes.contains(step.action) || footprint.in_diamonds.contains(step.action);
    if (observed && !body.later.empty()) return true;
    footprint.replace(step.action, body.actions);
  }
  return false;
}

}  // namespace ssar::verify
