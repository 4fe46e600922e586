#include "verify/steps/shortening.h"

#include <absl/container/flat_hash_set.h>
#include <fmt/core.h>

#include <algorithm>
#include <set>

#include "base/reachable.h"
#include "base/stack.h"
#include "kernel/alphabet.h"

namespace ssar::verify {
namespace {

// Finds the one stretch of a body whose leaves are those with the given actions, and cuts it.
class BodyCutter {
 public:
  BodyCutter(Processes& processes, const Cut& cut, Budget& budget)
      : processes_(processes), actions_(cut.begin(), cut.end()), budget_(budget) {}

  ProcId cut(ProcId term) {
    guard_stack();
    if (share(term) == Share::all) return cut_whole(term);
    if (processes_[term].kind == ProcKind::call) throw Rejected("a cut has only a part of a loop");
    const bool is_choice = processes_[term].kind == ProcKind::choice;
    std::vector<ProcId> parts = is_choice ? processes_.children(term) : std::vector<ProcId>{};
    if (!is_choice) flatten(term, parts);
    const auto is_touched = [&](ProcId part) { return share(part) != Share::none; };
    const auto begin = std::ranges::find_if(parts, is_touched);
    const auto end = std::find_if_not(begin, parts.end(), is_touched);
    const bool is_stretch =
        !is_choice && std::all_of(begin, end, [&](ProcId part) { return share(part) == Share::all; });
    if (begin == end || std::any_of(end, parts.end(), is_touched) || (end - begin > 1 && !is_stretch)) {
      throw Rejected("the actions of a cut are not those of one stretch of a body");
    }
    *begin = cut(in_sequence({begin, end}));
    parts.erase(begin + 1, end);
    return is_choice ? processes_.choice(std::move(parts)) : in_sequence(parts);
  }

  const Runs& stretch() const { return stretch_; }

 private:
  // How many of a term's leaves belong to the cut.
  enum class Share { none, some, all };

  Share share(ProcId id) {
    const Proc node = processes_[id];
    if (node.kind == ProcKind::action) return actions_.contains(node.action()) ? Share::all : Share::none;
    if (const auto known = shares_.find(id); known != shares_.end()) return known->second;
    guard_stack();
    budget_.tick();
    std::set<Share> below;
    if (node.kind == ProcKind::call) {
      for (const ActionId action : runs_of(processes_, id, budget_).actions)
        below.insert(share(processes_.action(action)));
    } else {
      for (const ProcId child : processes_.children(id)) below.insert(share(child));
    }
    return shares_[id] = below.size() == 1 ? *below.begin() : Share::some;
  }

  void flatten(ProcId id, std::vector<ProcId>& operands) {
    guard_stack();
    budget_.tick();
    const Proc node = processes_[id];
    if (node.kind != ProcKind::sequence || share(id) != Share::some) return operands.push_back(id);
    flatten(node.left, operands);
    flatten(node.right, operands);
  }

  ProcId in_sequence(std::span<const ProcId> operands) {
    ProcId result = operands.back();
    for (std::size_t at = operands.size() - 1; at-- > 0;) result = processes_.sequence(operands[at], result);
    return result;
  }

  ProcId cut_whole(ProcId term) {
    stretch_ = runs_of(processes_, term, budget_);
    std::vector<ProcId> starts;
    starts.reserve(stretch_.first.size());
    for (const ActionId action : stretch_.first) starts.push_back(processes_.action(action));
    return processes_.choice(std::move(starts));
  }

  Processes& processes_;
  absl::flat_hash_set<ActionId> actions_;
  Budget& budget_;
  absl::flat_hash_map<ProcId, Share> shares_;
  Runs stretch_;
};

// Whether the prover can replay, on the whole stretch, a strategy that wins on the cut one. A position is at rest when
// no copy of the stretch is under way; else it is busy, and `loop` is the variable unfolded since the last move.
class Replay {
 public:
  Replay(const Store& store, const Runs& shown, Budget& budget) : store_(store), shown_(shown), budget_(budget) {}

  bool at_rest(FormulaId id) {
    if (!at_rest_.insert(id).second) return true;
    guard_stack();
    budget_.tick();
    const Formula node = store_.formulas[id];
    if (node.is_modality() && matches(node, shown_.first) > 0) return busy(node.operand(), {});
    return std::ranges::all_of(store_.formulas.children(id), [&](FormulaId child) { return at_rest(child); });
  }

  bool busy(FormulaId id, std::optional<FormulaId> loop) {
    const Formula node = store_.formulas[id];
    if (node.kind == FormulaKind::variable) loop = id;
    if (!busy_.emplace(id, loop).second) return true;
    guard_stack();
    budget_.tick();
    if (node.kind == FormulaKind::terminated) return false;
    if (node.is_modality()) {
      const std::size_t seen = matches(node, shown_.later);
      const bool harmless = node.operand() == loop || node.operand() == FormulaId::truth;
      const bool fine = node.kind == FormulaKind::box ? harmless || seen == 0 : harmless && seen == shown_.later.size();
      const bool is_endless = shown_.loops && node.kind == FormulaKind::box && seen > 0 && node.operand() == loop &&
                              store_.formulas.equation(node.operand()).fixpoint == Fixpoint::least;
      return fine && !is_endless && busy(node.operand(), {});
    }
    if (can_wait(id, loop)) return at_rest(id);
    return std::ranges::all_of(store_.formulas.children(id), [&](FormulaId child) { return busy(child, loop); });
  }

 private:
  // The prover can let each started stretch finish, and be back at this disjunction.
  bool can_wait(FormulaId id, std::optional<FormulaId> loop) const {
    const Formulas& formulas = store_.formulas;
    const auto opened = [&](FormulaId part) {
      return formulas[part].kind == FormulaKind::disjunction ? formulas.children(part) : std::vector<FormulaId>{};
    };
    return std::ranges::any_of(reachable(id, opened), [&](FormulaId part) {
      const Formula node = formulas[part];
      return node.kind == FormulaKind::diamond && node.operand() == loop &&
             matches(node, shown_.later) == shown_.later.size();
    });
  }

  std::size_t matches(Formula modality, const std::vector<ActionId>& actions) const {
    return static_cast<std::size_t>(std::ranges::count_if(
        actions, [&](ActionId action) { return store_.actions.contains(modality.labels, action); }));
  }

  const Store& store_;
  const Runs& shown_;
  Budget& budget_;
  absl::flat_hash_set<FormulaId> at_rest_;
  absl::flat_hash_set<std::pair<FormulaId, std::optional<FormulaId>>> busy_;
};

// Makes one cut after another, each on the bodies that the earlier ones left.
class ProcessCutter {
 public:
  ProcessCutter(const Obligation& obligation, ProcId base, Bodies bodies)
      : obligation_(obligation),
        store_(obligation.store),
        base_(base),
        bodies_(std::move(bodies)),
        alphabet_(alphabet(store_, obligation.process)),
        negation_(negate(store_.formulas, obligation.formula)) {
    std::set<ActionId> named;
    std::set<std::pair<ProcKind, SetId>> sets;
    for (const ProcId id : subterms(store_.processes, base)) {
      const Proc node = store_.processes[id];
      if (node.kind == ProcKind::action) named.insert(node.action());
      if (node.kind == ProcKind::parallel || node.kind == ProcKind::hide) sets.emplace(node.kind, node.set());
    }
    for (const auto& [kind, set] : sets) {
      const std::span<const ActionId> members = store_.actions.members(set);
      named.insert(members.begin(), members.end());
      (kind == ProcKind::hide ? hidden_ : synchronised_).insert(members.begin(), members.end());
    }
    for (const ActionId owner : named) {
      const Runs runs = runs_of(store_.processes, body_of(owner), obligation_.budget);
      for (const ActionId action : runs.actions) owners_[action].push_back(owner);
    }
  }

  void make(const Cut& cut) {
    std::set<ActionId> owners;
    for (const ActionId action : cut) owners.insert(owners_[action].begin(), owners_[action].end());
    if (owners.size() != 1) throw Rejected("the actions of a cut do not belong to one body alone");
    const ActionId owner = *owners.begin();
    BodyCutter cutter(store_.processes, cut, obligation_.budget);
    const ProcId shorter = cutter.cut(body_of(owner));
    const auto reject = [&](const char* reason) {
      throw Rejected(fmt::format("the body of {} cannot be cut: {}", store_.actions.label(owner), reason));
    };
    if (synchronised_.contains(owner) && !cutter.stretch().distinct) reject("it is synchronised, and not distinct");
    if (synchronised_.contains(owner) && cutter.stretch().can_change_partners() &&
        is_autoconcurrent(store_, base_, owner, obligation_.budget)) {
      reject("copies of its loop can change partners");
    }
    if (obligation_.claim.kind == ClaimKind::satisfies && !is_ignored(owner, cutter.stretch())) {
      reject("the formula does not ignore it");
    }
    bodies_[owner] = shorter;
  }

  ProcId process() const { return reduce(store_, base_, bodies_, obligation_.budget); }

 private:
  ProcId body_of(ActionId owner) const {
    return bodies_.contains(owner) ? bodies_.at(owner) : store_.processes.action(owner);
  }

  bool is_ignored(ActionId owner, Runs shown) const {
    if (hidden_.contains(owner)) {
      shown.first.push_back(ActionId::tau);
      shown.later.push_back(ActionId::tau);
    }
    std::erase_if(shown.later, [&](ActionId action) { return !store_.actions.contains(alphabet_, action); });
    return Replay(store_, shown, obligation_.budget).at_rest(obligation_.formula) &&
           Replay(store_, shown, obligation_.budget).at_rest(negation_);
  }

  const Obligation& obligation_;
  Store& store_;
  ProcId base_;
  Bodies bodies_;
  SetId alphabet_;
  FormulaId negation_;
  absl::flat_hash_set<ActionId> hidden_;
  absl::flat_hash_set<ActionId> synchronised_;
  // The actions at the leaves or in the sets of the unrefined process whose bodies have this one.
  absl::flat_hash_map<ActionId, std::vector<ActionId>> owners_;
};

}  // namespace

bool is_ignored_under_way(const Obligation& obligation, const Runs& shown) {
  Replay replay(obligation.store, shown, obligation.budget);
  return replay.busy(obligation.formula, {}) && replay.busy(negate(obligation.store.formulas, obligation.formula), {});
}

ProcId cut_process(const Obligation& obligation, std::size_t level, const std::vector<Cut>& cuts) {
  const Claim& claim = obligation.claim;
  if (claim.kind != ClaimKind::deadlock_free && !is_branching_time(obligation.store, claim)) {
    throw Rejected("the shortening rule says nothing of this kind of claim");
  }
  // Only the bodies since the last replacement can be cut.
  std::size_t first = level;
  while (first > 0 && !claim.steps[first - 1].replaces()) --first;
  const Claim leg = claim_from(obligation.store, claim, first, obligation.budget);
  std::vector<Step> steps = leg.own_steps;
  steps.insert(steps.end(), leg.steps.begin(), leg.steps.begin() + static_cast<std::ptrdiff_t>(level - first));
  ProcessCutter cutter(obligation, leg.own_steps.empty() ? leg.process : leg.base,
                       compose_steps(obligation.store, steps, obligation.budget));
  for (const Cut& cut : cuts) cutter.make(cut);
  return cutter.process();
}

}  // namespace ssar::verify
