#include "engine/linear/unfolding.h"

#include <absl/container/flat_hash_map.h>
#include <absl/container/flat_hash_set.h>

#include <algorithm>

#include "base/stack.h"

namespace ssar::linear {

class Unfolding::Builder {
 public:
  Builder(const PathFormula& formula, Unfolding& result, Budget& budget)
      : formula_(formula), result_(result), budget_(budget) {}

  void run(std::span<const PartId> obligations) {
    for (const PartId part : obligations) visit(part);
    for (const PartId part : obligations) result_.roots_.push_back(locals_.at(part));
    for (Node& node : result_.nodes_) {
      const Part& part = formula_[node.part];
      if (part.kind == FormulaKind::state) result_.atoms_.push_back(locals_.at(node.part));
      if (part.is_modality()) {
        result_.modalities_.push_back(locals_.at(node.part));
        continue;
      }
      for (const PartId child : part.children) node.children.push_back(locals_.at(child));
    }
  }

 private:
  static constexpr Local kOpen = UINT32_MAX;

  void visit(PartId part) {
    guard_stack();
    budget_.tick();
    if (const auto [entry, is_new] = locals_.try_emplace(part, kOpen); !is_new) {
      result_.has_cycle_ = result_.has_cycle_ || entry->second == kOpen;
      return;
    }
    if (!formula_[part].is_modality()) {
      for (const PartId child : formula_[part].children) visit(child);
    }
    locals_[part] = static_cast<Local>(result_.nodes_.size());
    result_.nodes_.push_back({part, {}});
  }

  const PathFormula& formula_;
  Unfolding& result_;
  Budget& budget_;
  absl::flat_hash_map<PartId, Local> locals_;
};

Unfolding::Unfolding(const PathFormula& formula, std::span<const PartId> obligations, Budget& budget) {
  Builder(formula, *this, budget).run(obligations);
}

Choices::Choices(const PathFormula& formula, const Unfolding& unfolding, const Marks& letter, Budget& budget)
    : formula_(formula),
      unfolding_(unfolding),
      budget_(budget),
      outlooks_(unfolding.nodes().size(), Outlook::pending),
      picked_(outlooks_.size()),
      is_active_(outlooks_.size()) {
  for (bool again = true; again;) {
    again = false;
    for (Local node = 0; node < outlooks_.size(); ++node) {
      budget.tick();
      if (outlooks_[node] != Outlook::pending) continue;
      outlooks_[node] = foresee(node, letter);
      again = again || (unfolding.has_cycle() && outlooks_[node] != Outlook::pending);
    }
  }
}

Choices::Outlook Choices::foresee(Local node, const Marks& letter) const {
  const Part& own = part(node);
  if (own.kind == FormulaKind::state) {
    return letter.has(node) != formula_.is_negated() ? Outlook::met : Outlook::impossible;
  }
  if (own.is_modality()) {
    if (!letter.has(node)) return own.kind == FormulaKind::box ? Outlook::met : Outlook::impossible;
    const FormulaKind then = formula_[own.children.front()].kind;
    if (then == FormulaKind::truth) return Outlook::met;
    return then == FormulaKind::falsity ? Outlook::impossible : Outlook::pending;
  }
  const bool is_any = own.kind == FormulaKind::disjunction || own.kind == FormulaKind::falsity;
  const Outlook decisive = is_any ? Outlook::met : Outlook::impossible;
  Outlook result = is_any ? Outlook::impossible : Outlook::met;
  for (const Local child : unfolding_.nodes()[node].children) {
    if (outlooks_[child] == decisive) return decisive;
    if (outlooks_[child] == Outlook::pending) result = Outlook::pending;
  }
  return result;
}

std::span<const Unfolding::Local> Choices::chosen_children(Local node) const {
  if (part(node).kind == FormulaKind::disjunction) return {&picked_[node], 1};
  return unfolding_.nodes()[node].children;
}

void Choices::activate(Local node) {
  if (outlooks_[node] != Outlook::pending || is_active_[node]) return;
  is_active_[node] = true;
  active_.push_back(node);
}

void Choices::for_each(absl::FunctionRef<void()> visit) {
  for (const Local root : unfolding_.roots()) {
    if (outlooks_[root] == Outlook::impossible) return;
    activate(root);
  }
  extend(0, visit);
}

void Choices::extend(std::size_t at, absl::FunctionRef<void()> visit) {
  guard_stack();
  for (; at < active_.size() && part(active_[at]).kind != FormulaKind::disjunction; ++at) {
    budget_.tick();
    for (const Local child : chosen_children(active_[at])) activate(child);
  }
  if (at == active_.size()) {
    const auto is_bad = [&](Local node) { return part(node).is_least && is_on_own_cycle(node); };
    if (!unfolding_.has_cycle() || std::ranges::none_of(active_, is_bad)) visit();
    return;
  }
  const Local disjunction = active_[at];
  const std::size_t before = active_.size();
  for (const Local child : unfolding_.nodes()[disjunction].children) {
    budget_.tick();
    if (outlooks_[child] != Outlook::pending) continue;
    picked_[disjunction] = child;
    activate(child);
    extend(at + 1, visit);
    for (; active_.size() > before; active_.pop_back()) is_active_[active_.back()] = false;
  }
}

// A cycle on which it is outermost.
bool Choices::is_on_own_cycle(Local variable) const {
  absl::flat_hash_set<Local> seen;
  for (std::vector<Local> pending{variable}; !pending.empty();) {
    const Local node = pending.back();
    pending.pop_back();
    for (const Local child : chosen_children(node)) {
      budget_.tick();
      if (child == variable) return true;
      const bool is_outside = part(child).kind == FormulaKind::variable && part(child).rank < part(variable).rank;
      if (is_active_[child] && !is_outside && seen.insert(child).second) pending.push_back(child);
    }
  }
  return false;
}

std::vector<PartId> Choices::next() const {
  std::vector<PartId> obligations;
  for (const Local node : active_) {
    if (part(node).is_modality()) obligations.push_back(part(node).children.front());
  }
  std::ranges::sort(obligations);
  obligations.erase(std::unique(obligations.begin(), obligations.end()), obligations.end());
  return obligations;
}

std::vector<Arrival> Choices::arrivals(std::span<const std::size_t> obligations, std::uint32_t zone) const {
  absl::flat_hash_set<std::pair<Local, bool>> seen;
  std::vector<std::pair<Local, bool>> pending;
  const auto enter = [&](Local node, bool was_alarmed) {
    budget_.tick();
    if (!is_active_[node] || !part(node).is_in(zone)) return;
    const bool is_alarmed = was_alarmed || formula_.is_alarming(unfolding_.nodes()[node].part, formula_.zones()[zone]);
    if (seen.emplace(node, is_alarmed).second) pending.emplace_back(node, is_alarmed);
  };
  for (const std::size_t obligation : obligations) enter(unfolding_.roots()[obligation], false);
  std::vector<Arrival> result;
  while (!pending.empty()) {
    const auto [node, is_alarmed] = pending.back();
    pending.pop_back();
    // A zone is strongly connected, so it holds the operand of each of its modalities.
    if (part(node).is_modality()) result.push_back({part(node).children.front(), is_alarmed});
    for (const Local child : chosen_children(node)) enter(child, is_alarmed);
  }
  return result;
}

}  // namespace ssar::linear
