#include "kernel/alphabet.h"

#include <absl/container/flat_hash_map.h>
#include <absl/container/flat_hash_set.h>

#include <algorithm>

#include "base/assertion.h"
#include "base/limits.h"
#include "base/stack.h"
#include "kernel/breadth_first.h"
#include "kernel/synchronisation.h"

namespace ssar {
namespace {

constexpr std::size_t kMaxProductActions = 1'000'000;

// The operators that change labels are solved as equations, by iteration where recursion passes through them.
class AlphabetSolver {
 public:
  explicit AlphabetSolver(Store& store) : store_(store) {}

  SetId solve(ProcId root) {
    for (;; ++round_) {
      changed_ = false;
      const SetId result = collect(root);
      if (!changed_ || !cyclic_) return result;
    }
  }

 private:
  struct Entry {
    SetId value = SetId::empty;
    unsigned round = 0;
    bool in_progress = false;
  };

  // The relabellings around a place, innermost last, and for each action the positions of those that name it.
  struct Surroundings {
    std::vector<Proc> operators;
    absl::flat_hash_map<ActionId, std::vector<std::size_t>> naming;
    std::vector<ActionId> shown;  // outside them all
  };

  SetId collect(ProcId root) {
    Surroundings around;
    collect(root, around);
    return store_.actions.set(std::move(around.shown));
  }

  // The first visit to a relabelling goes on below it, and makes no set for it: n nested ones would cost n² that way.
  void collect(ProcId root, Surroundings& around) {
    guard_stack();
    const Processes& processes = store_.processes;
    const auto show_all = [&](SetId set) {
      for (const ActionId action : store_.actions.members(set)) show(action, around.operators.size(), around);
    };
    for (const ProcId id : subterms_with_outlines(store_, root, Operator::changes_labels)) {
      const Proc node = processes[id];
      if (node.kind == ProcKind::action) show(node.action(), around.operators.size(), around);
      if (node.kind == ProcKind::hole) show_all(processes[node.hole()].alphabet);
      if (!node.op().is(Operator::changes_labels)) continue;
      const std::optional<SetId> scope = node.is_relabelling() ? scope_of(store_, node) : std::nullopt;
      if (!scope || !entered_.insert(id).second) {
        show_all(evaluate(id));
        continue;
      }
      for (const ActionId action : store_.actions.members(*scope))
        around.naming[plain(action)].push_back(around.operators.size());
      around.operators.push_back(node);
      collect(node.left, around);
      around.operators.pop_back();
      for (const ActionId action : store_.actions.members(*scope)) around.naming[plain(action)].pop_back();
    }
  }

  ActionId plain(ActionId action) { return store_.actions[action].is_co ? store_.actions.co(action) : action; }

  // Passes an action outward through the first `depth` operators.
  void show(ActionId action, std::size_t depth, Surroundings& around) {
    guard_stack();
    const auto naming = depth == 0 ? around.naming.end() : around.naming.find(plain(action));
    if (naming == around.naming.end() || naming->second.empty() || naming->second.front() >= depth)
      return around.shown.push_back(action);
    const std::size_t next = *(std::ranges::lower_bound(naming->second, depth) - 1);
    for (const ActionId image : relabel(store_, around.operators[next], action)) show(image, next, around);
  }

  SetId evaluate(ProcId id) {
    guard_stack();
    if (Entry& entry = entries_[id]; entry.round == round_) {
      cyclic_ = cyclic_ || entry.in_progress;
      return entry.value;
    }
    entries_[id].round = round_;
    entries_[id].in_progress = true;
    const SetId value = store_.actions.set(labels_of(id));
    changed_ = changed_ || value != entries_[id].value;
    entries_[id] = {value, round_, false};
    return value;
  }

  std::vector<ActionId> labels_of(ProcId id) {
    const Proc node = store_.processes[id];
    switch (node.form()) {
      case ProcForm::composition:
      case ProcForm::relabelling: return node.kind == ProcKind::ccs ? with_handshakes(id) : shown_by(node);
      case ProcForm::inert:
      case ProcForm::action:
      case ProcForm::call:
      case ProcForm::hole:
      case ProcForm::choice:
      case ProcForm::sequence:
      case ProcForm::contest:
      case ProcForm::priority: break;
    }
    SSAR_FAIL("an operator changes labels, and it is not known how");
  }

  // A whole chain of `|` at once, which keeps ten thousand operands linear.
  std::vector<ActionId> with_handshakes(ProcId id) {
    std::vector<ActionId> labels;
    absl::flat_hash_set<ActionId> earlier;
    for (bool more = true; more;) {
      const Proc node = store_.processes[id];
      more = node.kind == ProcKind::ccs;
      const auto own = store_.actions.members(collect(more ? node.right : id));
      for (const ActionId action : own) {
        const auto partner = store_.actions.known_co(action);
        if (partner && earlier.contains(*partner)) labels.push_back(ActionId::tau);
        labels.push_back(action);
      }
      earlier.insert(own.begin(), own.end());
      id = node.left;
    }
    return labels;
  }

  std::vector<ActionId> shown_by(Proc node) {
    const auto left = store_.actions.members(collect(node.left));
    const auto right = store_.actions.members(node.is_composition() ? collect(node.right) : SetId::empty);
    if (node.kind == ProcKind::product) {
      product_actions_ += (left.size() + 1) * (right.size() + 1);
      if (product_actions_ > kMaxProductActions || round_ > kMaxProductRounds) {
        throw LimitReached(Limit::size, "a product has over a million actions, or recursion makes ever new ones");
      }
      // Sets print in order of id, and the moves of the right operand alone come first.
      for (const ActionId other : right) treat(store_, node, Side::right, other);
    }
    std::vector<ActionId> labels;
    for (const JointMove& move : joint_moves(store_, node, left, right)) labels.push_back(move.shown);
    return labels;
  }

  static constexpr unsigned kMaxProductRounds = 100;
  Store& store_;
  absl::flat_hash_map<ProcId, Entry> entries_;
  absl::flat_hash_set<ProcId> entered_;
  unsigned round_ = 1;
  std::size_t product_actions_ = 0;
  bool changed_ = false;
  bool cyclic_ = false;
};

}  // namespace

SetId alphabet(Store& store, ProcId process) { return AlphabetSolver(store).solve(process); }

SetId leaf_actions(Store& store, ProcId process) {
  std::vector<ActionId> leaves;
  for (const ProcId id : subterms_with_outlines(store, process)) {
    if (store.processes[id].kind == ProcKind::action) leaves.push_back(store.processes[id].action());
  }
  return store.actions.set(std::move(leaves));
}

}  // namespace ssar
