#include "verify/steps/operands.h"

#include "base/stack.h"
#include "kernel/alphabet.h"
#include "kernel/on_demand.h"
#include "kernel/synchronisation.h"

namespace ssar::verify {
namespace {

// Terms are graphs, so a short one can have more components than any machine holds.
constexpr std::size_t kMostPositions = 2'000'000;

}  // namespace

ProcId behind_calls(Store& store, ProcId term, Budget& budget) {
  guard_stack();
  const Processes& processes = store.processes;
  while (processes[term].kind == ProcKind::call && !processes.is_on_demand(term)) term = processes.body(term);
  if (!processes.is_on_demand(term)) return term;
  const ProcId body = behind_calls(store, unfold(store, term, budget), budget);
  return processes[body].is_static() ? body : term;
}

Operands::Operands(Store& store, ProcId process, Budget& budget) : store_(store), budget_(budget) {
  add(process, kNoParent, false);
}

void Operands::add(ProcId written, std::size_t parent, bool is_right) {
  guard_stack();
  budget_.tick();
  const std::size_t own = positions_.size();
  if (own == kMostPositions) throw LimitReached(Limit::size, "the process has too many components to list them");
  positions_.push_back({behind_calls(store_, written, budget_), parent, is_right});
  const Proc node = store_.processes[positions_.back().term];
  if (!node.is_static()) {
    leaves_.push_back(own);
    return terms_.push_back(written);
  }
  add(node.left, own, false);
  if (node.is_composition()) add(node.right, own, true);
}

ProcId Operands::with(std::span<const ProcId> terms) const {
  std::size_t position = 0;
  return rebuild(position, terms);
}

ProcId Operands::rebuild(std::size_t& position, std::span<const ProcId>& terms) const {
  guard_stack();
  const ProcId original = positions_[position++].term;
  Proc node = store_.processes[original];
  if (!node.is_static()) return std::exchange(terms, terms.subspan(1)).front();
  node.left = rebuild(position, terms);
  if (node.is_composition()) node.right = rebuild(position, terms);
  const ProcId copy = store_.processes.make(node);
  if (copy != original) store_.process_places.inherit(copy, original);
  return copy;
}

std::vector<ProcId> Operands::of_state(ProcId state) const {
  std::vector<ProcId> terms;
  std::size_t position = 0;
  take_apart(position, state, terms);
  return terms;
}

void Operands::take_apart(std::size_t& position, ProcId state, std::vector<ProcId>& terms) const {
  guard_stack();
  const Proc written = store_.processes[positions_[position++].term];
  if (!written.is_static()) return terms.push_back(state);
  const Proc node = store_.processes[state];
  // Of two equal relabellings in a row, a state has one.
  if (node.kind != written.kind || node.detail != written.detail) return take_apart(position, state, terms);
  take_apart(position, node.left, terms);
  if (node.is_composition()) take_apart(position, node.right, terms);
}

std::optional<Move> Operands::shown_if_private(std::size_t component, Move move) {
  std::vector<std::pair<ProcId, ActionId>> neighbours;  // under a `|`, with the action that passes them
  for (Position at = positions_[leaves_.at(component)]; at.parent != kNoParent; at = positions_[at.parent]) {
    budget_.tick();
    const Proc node = store_.processes[positions_[at.parent].term];
    const Treatment treatment = treat(store_, node, at.is_right ? Side::right : Side::left, move.action);
    if (treatment.partners == Treatment::Partners::co_action) {
      neighbours.emplace_back(at.is_right ? node.left : node.right, move.action);
    } else if (treatment.partners != Treatment::Partners::none) {
      return std::nullopt;
    }
    if (treatment.alone.size() != 1) return std::nullopt;
    const JointMove rule{move.action, ActionId::idle, treatment.alone.front()};
    move = {rule.shown, rule.origin(node, move.unhidden, ActionId::idle)};
  }
  // This makes the co-actions that only a renaming shows.
  if (!neighbours.empty()) alphabet_of(positions_.front().term);
  for (const auto& [neighbour, action] : neighbours) {
    const std::optional<ActionId> partner = store_.actions.known_co(action);
    if (partner && store_.actions.contains(alphabet_of(neighbour), *partner)) return std::nullopt;
  }
  return move;
}

SetId Operands::alphabet_of(ProcId term) {
  if (const auto known = alphabets_.find(term); known != alphabets_.end()) return known->second;
  return alphabets_[term] = alphabet(store_, term);
}

}  // namespace ssar::verify
