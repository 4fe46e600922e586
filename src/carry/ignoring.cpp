#include "carry/ignoring.h"

#include <absl/container/flat_hash_map.h>
#include <absl/container/flat_hash_set.h>

#include <algorithm>
#include <array>
#include <map>
#include <memory>

#include "base/stack.h"

namespace ssar {
namespace {

using Findings = std::map<StutterSensitivity::Kind, StutterSensitivity>;
// For each part of the formula, those of its children that lead to a modality that names an action of the body.
using Concern = absl::flat_hash_map<FormulaId, std::vector<FormulaId>>;

// Asks whether one player can replay, on the whole body, a strategy that wins on the cut one. That player chooses at
// `own_junction` and `own_modality`. A position is at rest when no copy of the body is under way, else busy.
class ReplayCheck {
 public:
  ReplayCheck(const Store& store, bool for_verifier, Labels first, std::span<const ActionId> later, Findings& findings,
              Budget& budget)
      : store_(store),
        own_junction_(for_verifier ? FormulaKind::disjunction : FormulaKind::conjunction),
        own_modality_(for_verifier ? FormulaKind::diamond : FormulaKind::box),
        won_(for_verifier ? FormulaId::truth : FormulaId::falsity),
        needs_the_end_(for_verifier ? FormulaId::terminated : FormulaId::not_terminated),
        losing_fixpoint_(for_verifier ? Fixpoint::least : Fixpoint::greatest),
        first_(first),
        later_(later),
        findings_(findings),
        budget_(budget) {}

  // `passed` was run for a body that the formula treats alike outside `concern`. What it saw there is left out.
  void build_on(const ReplayCheck& passed, const Concern& concern) {
    passed_ = &passed;
    concern_ = &concern;
  }

  void allow_loops() { loops_ = true; }

  void at_rest(FormulaId id) {
    if (!at_rest_.insert(id).second) return;
    guard_stack();
    budget_.tick();
    const Formula node = store_.formulas[id];
    if (is_path(node)) {
      note({StutterSensitivity::Kind::path_formula, id});
    } else if (node.is_modality() && can_start(node.labels)) {
      busy(node.operand(), kNoLoop);
    } else {
      const bool has_passed = passed_ != nullptr && !node.is_modality() && passed_->at_rest_.contains(id);
      for (const FormulaId child : children(id, has_passed)) at_rest(child);
    }
  }

 private:
  static constexpr FormulaId kNoLoop{UINT32_MAX};

  // `loop` is the variable that was unfolded last, if no move was made since.
  void busy(FormulaId id, FormulaId loop) {
    const Formula node = store_.formulas[id];
    if (node.kind == FormulaKind::variable) loop = id;
    if (!busy_.insert({id, loop}).second) return;
    guard_stack();
    budget_.tick();
    if (node.is_modality()) {
      check_modality(id, loop);
      busy(node.operand(), kNoLoop);
    } else if (id == needs_the_end_) {
      note({StutterSensitivity::Kind::termination, id});
    } else if (is_path(node)) {
      at_rest(id);
    } else if (const auto way_back = find_way_back(id, loop)) {
      check_modality(*way_back, loop);
      at_rest(id);
    } else {
      const bool has_passed = passed_ != nullptr && passed_->busy_.contains({id, loop});
      for (const FormulaId child : children(id, has_passed)) busy(child, loop);
    }
  }

  std::vector<FormulaId> children(FormulaId id, bool has_passed) const {
    if (!has_passed) return store_.formulas.children(id);
    const auto found = concern_->find(id);
    return found == concern_->end() ? std::vector<FormulaId>{} : found->second;
  }

  // Whether there is a way back does not depend on the body.
  bool has_no_way_back(FormulaId id, FormulaId loop) const {
    const auto known = ways_back_.find({id, loop});
    return known != ways_back_.end() && !known->second;
  }

  void check_modality(FormulaId id, FormulaId loop) {
    const Formula node = store_.formulas[id];
    const bool move_is_harmless = node.operand() == loop || node.operand() == won_;
    const auto inside = later_action(node.labels, true);
    if (node.kind != own_modality_) {
      if (inside && !move_is_harmless) note({StutterSensitivity::Kind::sees_a_move, id, inside});
      if (inside && loops_ && node.operand() == loop && store_.formulas.equation(loop).fixpoint == losing_fixpoint_)
        note({StutterSensitivity::Kind::progress, id, inside});
      return;
    }
    const auto outside = later_action(node.labels, false);
    if (move_is_harmless && !outside) return;
    if (node.operand() == loop) {
      note({StutterSensitivity::Kind::sees_a_move, id, outside});
    } else {
      note({inside ? StutterSensitivity::Kind::sees_a_move : StutterSensitivity::Kind::cannot_wait, id, inside});
    }
  }

  // A modality that the player can choose and that leads back to `loop`: one that has all later moves, if any has.
  std::optional<FormulaId> find_way_back(FormulaId id, FormulaId loop) {
    const Formula node = store_.formulas[id];
    if (node.kind == own_modality_ && node.operand() == loop) return id;
    if (node.kind != own_junction_ || (passed_ != nullptr && passed_->has_no_way_back(id, loop))) return std::nullopt;
    if (const auto known = ways_back_.find({id, loop}); known != ways_back_.end()) return known->second;
    guard_stack();
    budget_.tick();
    std::optional<FormulaId> best;
    for (const FormulaId operand : store_.formulas.operands(id)) {
      const auto way = find_way_back(operand, loop);
      if (way && (!best || !later_action(store_.formulas[*way].labels, false))) best = way;
    }
    return ways_back_[{id, loop}] = best;
  }

  std::optional<ActionId> later_action(Labels labels, bool is_member) const {
    const auto found = std::ranges::find_if(
        later_, [&](ActionId action) { return store_.actions.contains(labels, action) == is_member; });
    if (found == later_.end()) return std::nullopt;
    return *found;
  }

  bool can_start(Labels labels) const {
    const Actions& actions = store_.actions;
    const SetId fewer = std::min(labels.among, first_.among, [&](SetId left, SetId right) {
      return actions.members(left).size() < actions.members(right).size();
    });
    return std::ranges::any_of(actions.members(fewer), [&](ActionId action) {
      return actions.contains(labels, action) && actions.contains(first_, action);
    });
  }

  static bool is_path(Formula node) { return node.kind >= FormulaKind::all_runs; }
  void note(const StutterSensitivity& sensitivity) { findings_.try_emplace(sensitivity.kind, sensitivity); }

  const Store& store_;
  FormulaKind own_junction_;
  FormulaKind own_modality_;
  FormulaId won_;
  FormulaId needs_the_end_;
  Fixpoint losing_fixpoint_;
  Labels first_;
  std::span<const ActionId> later_;
  Findings& findings_;
  Budget& budget_;
  bool loops_ = false;
  const ReplayCheck* passed_ = nullptr;
  const Concern* concern_ = nullptr;
  absl::flat_hash_set<FormulaId> at_rest_;
  absl::flat_hash_set<std::pair<FormulaId, FormulaId>> busy_;
  absl::flat_hash_map<std::pair<FormulaId, FormulaId>, std::optional<FormulaId>> ways_back_;
};

// The test for both players.
class BodyCheck {
 public:
  BodyCheck(const Store& store, Labels first, std::span<const ActionId> later, Budget& budget)
      : players_{ReplayCheck(store, true, first, later, findings_, budget),
                 ReplayCheck(store, false, first, later, findings_, budget)} {}
  BodyCheck(const BodyCheck&) = delete;
  BodyCheck& operator=(const BodyCheck&) = delete;

  void build_on(const BodyCheck& passed, const Concern& concern) {
    for (std::size_t at = 0; at < players_.size(); ++at) players_.at(at).build_on(passed.players_.at(at), concern);
  }

  void allow_loops() {
    for (ReplayCheck& player : players_) player.allow_loops();
  }

  // A second run costs nothing.
  std::vector<StutterSensitivity> run(FormulaId formula) {
    for (ReplayCheck& player : players_) player.at_rest(formula);
    std::vector<StutterSensitivity> found;
    found.reserve(findings_.size());
    for (const auto& [kind, sensitivity] : findings_) found.push_back(sensitivity);
    return found;
  }

 private:
  Findings findings_;
  std::array<ReplayCheck, 2> players_;
};

// A modality names the members of its sets, unless the set is the whole alphabet. It cannot tell apart two actions of
// the alphabet that it does not name.
class NamingIndex {
 public:
  NamingIndex(Store& store, FormulaId formula, SetId alphabet, Budget& budget)
      : store_(store), formula_(formula), alphabet_(alphabet), budget_(budget) {
    for (const FormulaId id : subformulas(store.formulas, formula)) add(id);
    const auto actions = store.actions.members(alphabet);
    const auto unnamed = std::ranges::find_if(actions, [&](ActionId action) { return !sets_with_.contains(action); });
    if (unnamed != actions.end()) stranger_ = {*unnamed};
  }

  std::vector<StutterSensitivity> find(SetId first, std::span<const ActionId> later) {
    const auto starts = store_.actions.members(first);
    const auto shows = [&](ActionId action) { return store_.actions.contains(alphabet_, action); };
    BodyCheck check(store_, {first}, later, budget_);
    if (stranger_.empty() || later.empty() || std::ranges::none_of(starts, shows)) return check.run(formula_);
    const SetId like_first = first == alphabet_ ? first : store_.actions.set(stranger_);
    BodyCheck& unnamed = unnamed_.try_emplace(like_first, store_, Labels{like_first}, stranger_, budget_).first->second;
    std::vector<StutterSensitivity> found = unnamed.run(formula_);
    const Concern concern = concern_of(first == alphabet_ ? starts.first(0) : starts, later);
    if (concern.empty()) {
      for (StutterSensitivity& sensitivity : found) {
        if (sensitivity.action) sensitivity.action = later.front();
      }
      return found;
    }
    BodyCheck nearby(store_, {first}, later, budget_);
    nearby.build_on(unnamed, concern);
    const std::vector<StutterSensitivity> own = nearby.run(formula_);
    // The parts that were left out have only findings of the kinds in `found`.
    return std::ranges::includes(own, found, {}, &StutterSensitivity::kind, &StutterSensitivity::kind)
               ? own
               : check.run(formula_);
  }

 private:
  struct Slot {
    FormulaId parent;
    std::size_t position;

    auto operator<=>(const Slot&) const = default;
  };

  void add(FormulaId id) {
    budget_.tick();
    const std::vector<FormulaId> children = store_.formulas.children(id);
    for (std::size_t at = 0; at < children.size(); ++at) slots_[children[at]].push_back({id, at});
    const Formula node = store_.formulas[id];
    if (!node.is_modality()) return;
    if (node.labels.among != alphabet_) add_set(node.labels.among, id);
    add_set(node.labels.except, id);
  }

  void add_set(SetId set, FormulaId modality) {
    std::vector<FormulaId>& users = modalities_with_[set];
    users.push_back(modality);
    if (users.size() > 1) return;
    for (const ActionId action : store_.actions.members(set)) sets_with_[action].push_back(set);
  }

  Concern concern_of(std::span<const ActionId> first, std::span<const ActionId> later) {
    absl::flat_hash_set<SetId> sets;
    for (const auto actions : {first, later}) {
      for (const ActionId action : actions) {
        const auto found = sets_with_.find(action);
        if (found != sets_with_.end()) sets.insert(found->second.begin(), found->second.end());
      }
    }
    std::vector<FormulaId> pending;
    for (const SetId set : sets) std::ranges::copy(modalities_with_[set], std::back_inserter(pending));
    Concern concern;
    std::vector<std::pair<Slot, FormulaId>> links;
    while (!pending.empty()) {
      budget_.tick();
      const FormulaId id = pending.back();
      pending.pop_back();
      if (!concern.try_emplace(id).second) continue;
      for (const Slot slot : slots_[id]) {
        links.emplace_back(slot, id);
        pending.push_back(slot.parent);
      }
    }
    std::ranges::sort(links);
    for (const auto& [slot, child] : links) concern[slot.parent].push_back(child);
    return concern;
  }

  Store& store_;
  FormulaId formula_;
  SetId alphabet_;
  Budget& budget_;
  absl::flat_hash_map<FormulaId, std::vector<Slot>> slots_;  // where each part stands
  absl::flat_hash_map<SetId, std::vector<FormulaId>> modalities_with_;
  absl::flat_hash_map<ActionId, std::vector<SetId>> sets_with_;
  std::vector<ActionId> stranger_;      // one action that no modality names, if there is any
  std::map<SetId, BodyCheck> unnamed_;  // for a body of that action alone, and for one that any action starts
};

}  // namespace

std::vector<StutterSensitivity> find_sensitivities(const Store& store, FormulaId formula, Labels first,
                                                   std::span<const ActionId> later, Budget& budget, bool loops) {
  BodyCheck check(store, first, later, budget);
  if (loops) check.allow_loops();
  return check.run(formula);
}

SensitivityIndex index_sensitivities(Store& store, FormulaId formula, SetId alphabet, Budget& budget) {
  return std::bind_front(&NamingIndex::find, std::make_shared<NamingIndex>(store, formula, alphabet, budget));
}

}  // namespace ssar
