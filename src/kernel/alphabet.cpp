#include "kernel/alphabet.h"

#include <absl/container/flat_hash_map.h>
#include <absl/container/flat_hash_set.h>

#include <algorithm>

#include "base/limits.h"
#include "base/stack.h"
#include "kernel/breadth_first.h"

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

  static bool changes_labels(Proc node) { return node.kind >= ProcKind::ccs; }

  SetId collect(ProcId root) {
    const Processes& processes = store_.processes;
    std::vector<ActionId> labels;
    for (const ProcId id : subterms_breadth_first(processes, root, ProcKind::ccs)) {
      const Proc node = processes[id];
      if (node.kind == ProcKind::action) labels.push_back(node.action());
      if (node.kind == ProcKind::hole) append(labels, processes[node.hole()].alphabet);
      if (changes_labels(node)) append(labels, evaluate(id));
    }
    return store_.actions.set(std::move(labels));
  }

  SetId evaluate(ProcId id) {
    guard_stack();
    if (Entry& entry = entries_[id]; entry.round == round_) {
      cyclic_ = cyclic_ || entry.in_progress;
      return entry.value;
    }
    entries_[id].round = round_;
    entries_[id].in_progress = true;
    const Proc node = store_.processes[id];
    const SetId value = store_.actions.set(node.kind == ProcKind::ccs       ? with_handshakes(id)
                                           : node.kind == ProcKind::product ? pairs(node)
                                                                            : relabelled(node));
    changed_ = changed_ || value != entries_[id].value;
    entries_[id] = {value, round_, false};
    return value;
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

  std::vector<ActionId> pairs(Proc node) {
    std::vector<ActionId> left{ActionId::idle};
    std::vector<ActionId> right{ActionId::idle};
    append(left, collect(node.left));
    append(right, collect(node.right));
    product_actions_ += left.size() * right.size();
    if (product_actions_ > kMaxProductActions || round_ > kMaxProductRounds) {
      throw LimitReached(Limit::size, "a product has over a million actions, or recursion makes ever new ones");
    }
    std::vector<ActionId> labels;
    for (const ActionId one : left) {
      for (const ActionId other : right) {
        if (one != ActionId::idle || other != ActionId::idle) labels.push_back(store_.actions.pair(one, other));
      }
    }
    return labels;
  }

  std::vector<ActionId> relabelled(Proc node) {
    std::vector<ActionId> labels;
    for (const ActionId action : store_.actions.members(collect(node.left))) {
      if (const auto shown = relabel(store_, node, action)) labels.push_back(*shown);
    }
    return labels;
  }

  void append(std::vector<ActionId>& labels, SetId set) const {
    const auto members = store_.actions.members(set);
    labels.insert(labels.end(), members.begin(), members.end());
  }

  static constexpr unsigned kMaxProductRounds = 100;
  Store& store_;
  absl::flat_hash_map<ProcId, Entry> entries_;
  unsigned round_ = 1;
  std::size_t product_actions_ = 0;
  bool changed_ = false;
  bool cyclic_ = false;
};

}  // namespace

std::optional<ActionId> relabel(Store& store, Proc node, ActionId action) {
  Actions& actions = store.actions;
  if (node.kind == ProcKind::rename) {
    const bool is_co = actions[action].is_co;
    const ActionId plain = is_co ? actions.co(action) : action;
    const Renaming& renaming = store.processes[node.renaming()];
    const auto entry = std::ranges::lower_bound(renaming, plain, {}, &Renaming::value_type::first);
    if (entry == renaming.end() || entry->first != plain) return action;
    return is_co ? actions.co(entry->second) : entry->second;
  }
  const bool listed = actions.contains(node.set(), action);
  if (node.kind == ProcKind::hide) return listed ? ActionId::tau : action;
  if (node.kind == ProcKind::only) return listed ? std::optional(action) : std::nullopt;
  const bool blocked = listed || actions.contains(node.set(), actions.known_co(action).value_or(action));
  return blocked ? std::nullopt : std::optional(action);
}

SetId alphabet(Store& store, ProcId process) { return AlphabetSolver(store).solve(process); }

SetId leaf_actions(Store& store, ProcId process) {
  std::vector<ActionId> leaves;
  for (const ProcId id : subterms_breadth_first(store.processes, process)) {
    if (store.processes[id].kind == ProcKind::action) leaves.push_back(store.processes[id].action());
  }
  return store.actions.set(std::move(leaves));
}

}  // namespace ssar
