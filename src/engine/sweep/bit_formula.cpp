#include "engine/sweep/bit_formula.h"

#include <algorithm>
#include <numeric>

#include "base/reachable.h"

namespace ssar::sweep {

std::optional<BitFormula> BitFormula::make(const Store& store, FormulaId formula,
                                           const std::vector<ActionId>& actions) {
  constexpr std::size_t kMostParts = 128;
  constexpr unsigned kMostModalities = 30;
  const Formulas& formulas = store.formulas;
  BitFormula made;
  made.parts.push_back({formula});
  made.by_action_.resize(actions.empty() ? 0 : index(*std::ranges::max_element(actions)) + 1);
  for (std::size_t at = 0; at < made.parts.size(); ++at) {
    const FormulaId id = made.parts[at].id;
    const Formula node = formulas[id];
    const bool is_variable = node.kind == FormulaKind::variable && !formulas.is_on_demand(id);
    if (id > FormulaId::not_terminated && !node.is_junction() && !node.is_modality() && !is_variable)
      return std::nullopt;
    Part part{.id = id,
              .kind = node.kind,
              .is_greatest = is_variable && formulas.equation(id).fixpoint == Fixpoint::greatest};
    for (const FormulaId child : formulas.children(id)) {
      part.children.push_back(made.number(child));
      if (part.children.back() == made.parts.size()) made.parts.push_back({child});
      if (made.parts.size() > kMostParts) return std::nullopt;
    }
    if (node.is_modality()) {
      if (made.modalities == kMostModalities) return std::nullopt;
      part.bit = Bits{1} << made.modalities++;
      for (const ActionId action : actions) {
        if (store.actions.contains(node.labels, action)) made.by_action_[index(action)] |= part.bit;
      }
    }
    made.parts[at] = std::move(part);
  }
  made.upward.resize(made.parts.size());
  std::iota(made.upward.begin(), made.upward.end(), 0);
  std::ranges::sort(made.upward, {}, [&](std::uint32_t at) { return made.parts[at].id; });
  for (const std::uint32_t at : made.upward) {
    Part& part = made.parts[at];
    part.is_local = part.kind != FormulaKind::variable && std::ranges::all_of(part.children, [&](std::uint32_t child) {
                      return part.bit != 0 ? made.parts[child].is_constant() : made.parts[child].is_local;
                    });
  }
  for (const ActionId action : actions) made.classes_.push_back(made.matching(action));
  std::ranges::sort(made.classes_);
  made.classes_.erase(std::unique(made.classes_.begin(), made.classes_.end()), made.classes_.end());
  return made;
}

std::uint32_t BitFormula::number(FormulaId part) const {
  return static_cast<std::uint32_t>(std::ranges::find(parts, part, &Part::id) - parts.begin());
}

std::vector<std::uint32_t> BitFormula::boxes_of(std::uint32_t part) const {
  std::vector<std::uint32_t> found = reachable(part, [&](std::uint32_t at) {
    const bool opens = parts[at].kind == FormulaKind::conjunction || parts[at].kind == FormulaKind::variable;
    return opens ? parts[at].children : std::vector<std::uint32_t>{};
  });
  std::erase_if(found, [&](std::uint32_t at) { return parts[at].kind != FormulaKind::box; });
  return found;
}

bool BitFormula::covers_all_moves(Bits boxes) const {
  return std::ranges::all_of(classes_, [&](Bits matched) { return (matched & boxes) != 0; });
}

bool BitFormula::speaks_of_all_states() const {
  std::vector<bool> follows(parts.size(), true);
  for (bool changed = true; std::exchange(changed, false);) {
    for (std::uint32_t at = 0; at < parts.size(); ++at) {
      if (!follows[at]) continue;
      Bits boxes = 0;
      for (const std::uint32_t box : boxes_of(at)) boxes |= follows[parts[box].children.front()] ? parts[box].bit : 0;
      follows[at] = boxes != 0 && covers_all_moves(boxes);
      changed = changed || !follows[at];
    }
  }
  return follows.front();
}

bool BitFormula::recurs_everywhere() const {
  Bits boxes = 0;
  for (const std::uint32_t box : boxes_of(0)) boxes |= parts[box].children.front() == 0 ? parts[box].bit : 0;
  return covers_all_moves(boxes);
}

}  // namespace ssar::sweep
