#include "carry/transaction/question.h"

#include <absl/container/flat_hash_map.h>
#include <absl/container/flat_hash_set.h>
#include <absl/functional/function_ref.h>

#include <algorithm>
#include <map>
#include <set>

#include "kernel/rules.h"

namespace ssar::transaction {
namespace {

constexpr std::size_t kMostMonitorStates = 2000;

// A state of a subset construction, as sorted ids.
using Subset = std::vector<std::uint32_t>;

// Moore's algorithm. Equal states must be one, or observations that the claim cannot tell apart would not commute.
void minimise_monitor(Monitor& monitor, Effort& effort) {
  const std::size_t size = monitor.marked.size();
  std::vector<std::uint32_t> block(monitor.marked.begin(), monitor.marked.end());
  std::size_t blocks = 0;
  for (std::size_t before = SIZE_MAX; blocks != before;) {
    absl::flat_hash_map<Subset, std::uint32_t> numbers;
    std::vector<std::uint32_t> finer(size);
    for (std::size_t state = 0; state < size; ++state) {
      effort.spend(monitor.next.size() + 1);
      Subset key{block[state]};
      for (const auto& row : monitor.next) key.push_back(block[row[state]]);
      finer[state] = numbers.try_emplace(std::move(key), numbers.size()).first->second;
    }
    block = std::move(finer);
    before = std::exchange(blocks, numbers.size());
  }
  std::vector<bool> marked(blocks);
  for (std::size_t state = 0; state < size; ++state) marked[block[state]] = monitor.marked[state];
  monitor.marked = std::move(marked);
  for (auto& row : monitor.next) {
    std::vector<std::uint32_t> merged(blocks);
    for (std::size_t state = 0; state < size; ++state) merged[block[state]] = block[row[state]];
    row = std::move(merged);
  }
}

// Fills in the table of a monitor that has its classes. False if it has too many states.
bool determinise(Monitor& monitor, std::span<const ActionId> shown, const Subset& start,
                 absl::FunctionRef<Subset(const Subset&, ActionId)> after,
                 absl::FunctionRef<bool(const Subset&)> is_marked, Effort& effort) {
  std::vector<ActionId> examples;
  for (std::size_t at = 0; at < shown.size(); ++at) {
    if (monitor.class_of[at] == examples.size()) examples.push_back(shown[at]);
  }
  monitor.next.assign(examples.size(), {});
  std::vector<Subset> subsets{start};
  absl::flat_hash_map<Subset, std::uint32_t> numbers{{start, 0}};
  for (std::size_t state = 0; state < subsets.size(); ++state) {
    if (state == kMostMonitorStates) return false;
    const Subset current = subsets[state];
    monitor.marked.push_back(is_marked(current));
    for (std::size_t kind = 0; kind < examples.size(); ++kind) {
      const auto [entry, is_new] = numbers.try_emplace(after(current, examples[kind]), subsets.size());
      if (is_new) subsets.push_back(entry->first);
      monitor.next[kind].push_back(entry->second);
    }
  }
  minimise_monitor(monitor, effort);
  return true;
}

// The actions A, if on this system the formula says `<true* . A>true`.
std::optional<std::vector<ActionId>> actions_of_target(const Store& store, FormulaId formula,
                                                       std::span<const ActionId> shown, Effort& effort) {
  const Formulas& formulas = store.formulas;
  const bool is_loop = formulas[formula].kind == FormulaKind::variable;
  if (is_loop && formulas.equation(formula).fixpoint != Fixpoint::least) return std::nullopt;
  std::vector<Labels> ends;
  std::vector<Labels> goes_on;
  std::vector<FormulaId> pending{is_loop ? formulas.equation(formula).body.value() : formula};
  while (!pending.empty()) {
    effort.spend();
    const FormulaId id = pending.back();
    pending.pop_back();
    const Formula node = formulas[id];
    if (node.kind == FormulaKind::disjunction) {
      std::ranges::copy(formulas.operands(id), std::back_inserter(pending));
    } else if (node.kind == FormulaKind::diamond && (node.operand() == FormulaId::truth || node.operand() == formula)) {
      (node.operand() == formula ? goes_on : ends).push_back(node.labels);
    } else {
      return std::nullopt;
    }
  }
  std::vector<ActionId> actions;
  for (const ActionId action : shown) {
    effort.spend(ends.size() + goes_on.size());
    const auto has_it = [&](Labels labels) { return store.actions.contains(labels, action); };
    if (std::ranges::any_of(ends, has_it)) {
      actions.push_back(action);
    } else if (std::ranges::none_of(goes_on, has_it)) {
      return std::nullopt;
    }
  }
  return actions;
}

// Reads a formula as a nondeterministic automaton, whose states are its boxes, its targets and `false`.
class Boxes {
 public:
  Boxes(const Store& store, const Question& question, Effort& effort)
      : store_(store), question_(question), effort_(effort) {
    for (const Target& target : question.targets) targets_.insert(target.formula);
  }

  Subset open(std::vector<FormulaId> pending) const {
    Subset subset;
    absl::flat_hash_set<FormulaId> seen;
    while (!pending.empty()) {
      effort_.spend(4);
      const FormulaId id = pending.back();
      pending.pop_back();
      if (!seen.insert(id).second) continue;
      if (id == FormulaId::falsity || store_.formulas[id].kind == FormulaKind::box || targets_.contains(id)) {
        subset.push_back(index(id));
      } else {
        std::ranges::copy(store_.formulas.children(id), std::back_inserter(pending));
      }
    }
    std::ranges::sort(subset);
    return subset;
  }

  // `kept` stays in the subset if it is there.
  Subset after(const Subset& subset, ActionId action, FormulaId kept = FormulaId::truth) const {
    std::vector<FormulaId> operands;
    for (const std::uint32_t member : subset) {
      effort_.spend();
      const Formula node = store_.formulas[id_at<FormulaId>(member)];
      if (member == index(kept)) operands.push_back(kept);
      if (node.kind == FormulaKind::box && store_.actions.contains(node.labels, action)) {
        operands.push_back(node.operand());
      }
    }
    return open(std::move(operands));
  }

  static bool has(const Subset& subset, FormulaId id) { return std::ranges::binary_search(subset, index(id)); }

  std::optional<Monitor> watch_failure(const std::vector<FormulaId>& conjuncts) const {
    const auto cut = [](const Subset& subset) {
      return has(subset, FormulaId::falsity) ? Subset{index(FormulaId::falsity)} : subset;
    };
    return watch(conjuncts, FormulaId::falsity,
                 [&](const Subset& subset, ActionId action) { return cut(after(subset, action, FormulaId::falsity)); });
  }

  // With `sticks`, a state is marked while the target is owed; else where it is asked.
  std::optional<Monitor> watch_target(const std::vector<FormulaId>& conjuncts, const Target& target,
                                      bool sticks) const {
    return watch(conjuncts, target.formula, [&](const Subset& subset, ActionId action) {
      const bool stays = sticks && !std::ranges::binary_search(target.actions, action);
      return after(subset, action, stays ? target.formula : FormulaId::truth);
    });
  }

  // The operands of the outermost conjunctions that have `leaf` below them.
  std::vector<FormulaId> conjuncts_over(FormulaId leaf) {
    if (conjuncts_.empty()) list_conjuncts();
    return conjuncts_[leaf];
  }

 private:
  void list_conjuncts() {
    absl::flat_hash_set<FormulaId> seen;
    for (std::vector<FormulaId> pending{question_.formula}; !pending.empty();) {
      const FormulaId id = pending.back();
      pending.pop_back();
      if (!seen.insert(id).second) continue;
      if (store_.formulas[id].kind == FormulaKind::conjunction) {
        std::ranges::copy(store_.formulas.operands(id), std::back_inserter(pending));
        continue;
      }
      for (const FormulaId below : subformulas(store_.formulas, id)) {
        effort_.spend(4);
        if (below == FormulaId::falsity || targets_.contains(below)) conjuncts_[below].push_back(id);
      }
    }
  }

  std::optional<Monitor> watch(const std::vector<FormulaId>& conjuncts, FormulaId mark,
                               absl::FunctionRef<Subset(const Subset&, ActionId)> step) const {
    Monitor monitor{.class_of = classes(conjuncts), .conjuncts = conjuncts};
    const auto is_marked = [&](const Subset& subset) { return has(subset, mark); };
    if (!determinise(monitor, question_.shown, open(conjuncts), step, is_marked, effort_)) return std::nullopt;
    return monitor;
  }

  // Actions that no modality tells apart are one class. Classes are numbered as they first occur.
  std::vector<std::uint32_t> classes(const std::vector<FormulaId>& conjuncts) const {
    std::set<Labels> modalities;
    for (const FormulaId conjunct : conjuncts) {
      for (const FormulaId id : subformulas(store_.formulas, conjunct)) {
        if (store_.formulas[id].is_modality()) modalities.insert(store_.formulas[id].labels);
      }
    }
    std::vector<std::uint32_t> class_of(question_.shown.size());
    for (const Labels labels : modalities) {
      effort_.spend(class_of.size());
      absl::flat_hash_map<std::pair<std::uint32_t, bool>, std::uint32_t> finer;
      for (std::size_t at = 0; at < class_of.size(); ++at) {
        const bool is_in = store_.actions.contains(labels, question_.shown[at]);
        class_of[at] = finer.try_emplace({class_of[at], is_in}, finer.size()).first->second;
      }
    }
    return class_of;
  }

  const Store& store_;
  const Question& question_;
  Effort& effort_;
  absl::flat_hash_set<FormulaId> targets_;
  absl::flat_hash_map<FormulaId, std::vector<FormulaId>> conjuncts_;
};

// Lists the targets. False if the formula has another form than `question_of_formula` takes.
bool find_targets(const Store& store, Question& question, Effort& effort) {
  question.targets.clear();
  absl::flat_hash_set<FormulaId> seen;
  for (std::vector<FormulaId> pending{question.formula}; !pending.empty();) {
    effort.spend();
    const FormulaId id = pending.back();
    pending.pop_back();
    if (!seen.insert(id).second || id == FormulaId::truth || id == FormulaId::falsity) continue;
    const FormulaKind kind = store.formulas[id].kind;
    if (kind == FormulaKind::conjunction || kind == FormulaKind::box ||
        (kind == FormulaKind::variable && store.formulas.equation(id).fixpoint == Fixpoint::greatest)) {
      std::ranges::copy(store.formulas.children(id), std::back_inserter(pending));
    } else if (auto actions = actions_of_target(store, id, question.shown, effort)) {
      question.targets.push_back({id, std::move(*actions)});
    } else {
      return false;
    }
  }
  return true;
}

Monitor require_small(std::optional<Monitor> monitor) {
  if (!monitor) throw Declined("the automaton of the claim is too large");
  return std::move(*monitor);
}

}  // namespace

Question question_of_formula(Store& store, FormulaId formula, std::vector<ActionId> shown, Effort& effort) {
  Question question{.shown = std::move(shown), .formula = formula};
  // `<true* . A>true` on its own is a target too, but its negation needs fewer conditions.
  const bool fits = find_targets(store, question, effort);
  if (!fits || (!question.targets.empty() && question.targets.front().formula == formula)) {
    question.formula = negate(store.formulas, formula);
    question.is_negated = true;
    if (!find_targets(store, question, effort)) throw Declined("it does not carry a formula of this form");
  }
  Boxes boxes(store, question, effort);
  const std::vector<FormulaId> conjuncts = boxes.conjuncts_over(FormulaId::falsity);
  // Conjuncts that count independently multiply their states in one automaton.
  if (auto joint = conjuncts.size() > 1 ? boxes.watch_failure(conjuncts) : std::nullopt) {
    question.monitors.push_back(std::move(*joint));
  } else {
    for (const FormulaId one : conjuncts) question.monitors.push_back(require_small(boxes.watch_failure({one})));
  }
  for (Target& target : question.targets) {
    const auto asking = boxes.watch_target(boxes.conjuncts_over(target.formula), target, false);
    target.is_asked_everywhere = asking && asking->marked == std::vector{true};
  }
  return question;
}

Question question_of_traces(Store& store, ProcId specification, std::vector<ActionId> shown, Effort& effort) {
  Rules rules(store, effort.budget());
  absl::flat_hash_map<ProcId, std::vector<TermMove>> known;
  const auto follow = [&](std::uint32_t term, ActionId action, std::set<std::uint32_t>& reached, Subset& fresh) {
    const auto [entry, is_new] = known.try_emplace(id_at<ProcId>(term));
    if (known.size() > kMostMonitorStates) throw Declined("the automaton of the claim is too large");
    if (is_new) entry->second = rules.moves(entry->first);
    effort.spend(entry->second.size() + 4);
    for (const TermMove& move : entry->second) {
      if (move.action == action && reached.insert(index(move.target)).second) fresh.push_back(index(move.target));
    }
  };
  const auto close = [&](Subset subset) {
    std::set<std::uint32_t> reached(subset.begin(), subset.end());
    for (std::size_t at = 0; at < subset.size(); ++at) follow(subset[at], ActionId::tau, reached, subset);
    return Subset(reached.begin(), reached.end());
  };
  const auto after = [&](const Subset& subset, ActionId action) {
    if (action == ActionId::tau) return subset;
    std::set<std::uint32_t> reached;
    Subset targets;
    for (const std::uint32_t term : subset) follow(term, action, reached, targets);
    return close(std::move(targets));
  };
  Question question{.shown = std::move(shown)};
  Monitor& monitor = question.monitors.emplace_back();
  for (std::uint32_t at = 0; at < question.shown.size(); ++at) monitor.class_of.push_back(at);
  const auto is_empty = [](const Subset& subset) { return subset.empty(); };
  if (!determinise(monitor, question.shown, close({index(rules.normal(specification))}), after, is_empty, effort)) {
    throw Declined("the automaton of the claim is too large");
  }
  return question;
}

void watch_targets(const Store& store, Question& question, Effort& effort) {
  Boxes boxes(store, question, effort);
  for (std::uint32_t at = 0; at < question.targets.size(); ++at) {
    const Target& target = question.targets[at];
    if (target.is_asked_everywhere) continue;
    question.monitors.push_back(require_small(boxes.watch_target(boxes.conjuncts_over(target.formula), target, true)));
    question.monitors.back().target = at;
  }
}

bool is_asked_after(const Store& store, const Question& question, std::uint32_t target, std::span<const ActionId> run,
                    Effort& effort) {
  if (question.targets[target].is_asked_everywhere) return true;
  const Boxes boxes(store, question, effort);
  Subset subset = boxes.open({question.formula});
  for (const ActionId action : run) subset = boxes.after(subset, action);
  return Boxes::has(subset, question.targets[target].formula);
}

}  // namespace ssar::transaction
