#include "engine/compose/purify.h"

#include <algorithm>

#include "base/stack.h"
#include "engine/compose/simplify.h"

namespace ssar::compose {
namespace {

// Row 0 does not depend on the state, so a play that comes back to it can do the same again for ever. The highest
// priority on the way then decides, and the return can be a constant. The rows of its component are copied to
// remember that priority.
Equations cut_returns(const Equations& equations, const Cycles& cycles, Budget& budget) {
  Equations result{{}, equations.labels};
  std::vector<std::pair<Row, std::uint32_t>> copies{{0, equations.rows.front().priority}};
  std::map<std::pair<Row, std::uint32_t>, Row> numbers;
  while (result.rows.size() < copies.size()) {
    budget.tick();
    const auto [row, highest] = copies[result.rows.size()];
    Equation equation = row == 0 && !result.rows.empty() ? constant(highest % 2 == 0) : equations.rows[row];
    for (Item& item : equation.items) {
      const bool may_return = cycles.component[item.target] == cycles.component.front();
      const std::pair copy(item.target, may_return ? std::max(highest, equations.rows[item.target].priority) : 0);
      const auto [entry, is_new] = numbers.try_emplace(copy, copies.size());
      if (is_new) copies.push_back(copy);
      item.target = entry->second;
    }
    result.rows.push_back(std::move(equation));
  }
  return result;
}

class Purifier {
 public:
  Purifier(const ClaimSolver& solve, std::size_t allowed, Budget& budget)
      : solve_(solve), allowed_(allowed), budget_(budget) {}

  Answer answer(const Equations& unsimplified, Row root) {
    guard_stack();
    Equations equations = rooted_at(unsimplified, root, budget_);
    spend(equations.size());
    equations = simplify(std::move(equations), budget_);
    auto known = answers_.find(equations);
    if (known == answers_.end()) known = answers_.emplace(equations, work_out(equations)).first;
    spend(known->second.size());
    return known->second;
  }

 private:
  Answer work_out(const Equations& equations) {
    const Equation& root = equations.rows.front();
    if (const Cycles cycles = find_cycles(equations, budget_); cycles.cyclic.front()) {
      return answer(cut_returns(equations, cycles, budget_), 0);
    }
    if (root.junction != Junction::claim) return junction(equations);
    const auto inner =
        std::ranges::find(equations.rows.begin() + 1, equations.rows.end(), Junction::claim, &Equation::junction);
    if (inner == equations.rows.end())
      return solve_(root.part, rooted_at(equations, root.items.front().target, budget_));
    return by_cases(equations, static_cast<Row>(inner - equations.rows.begin()));
  }

  Answer junction(const Equations& equations) {
    const Equation& root = equations.rows.front();
    std::vector<Answer> operands;
    for (const Item& item : root.items) {
      operands.push_back(answer(equations, item.target));
      if (operands.back().is_constant(root.junction == Junction::any)) break;
    }
    return combine(root.junction, std::move(operands), budget_);
  }

  // All is monotone in the inner claim C, so φ(C) is φ(false) || (C && φ(true)).
  Answer by_cases(const Equations& equations, Row inner) {
    const auto assuming = [&](bool value) {
      Equations assumed = equations;
      assumed.rows[inner] = constant(value);
      return answer(assumed, 0);
    };
    const Answer condition = answer(equations, inner);
    if (condition.is_constant()) return assuming(condition.is_constant(true));
    return combine(Junction::any, {assuming(false), combine(Junction::all, {condition, assuming(true)}, budget_)},
                   budget_);
  }

  void spend(std::size_t size) {
    constexpr std::size_t kPerCase = 50;
    spent_ += size + kPerCase;
    if (spent_ > allowed_) throw TooManyCases();
  }

  const ClaimSolver& solve_;
  std::size_t allowed_;
  Budget& budget_;
  std::size_t spent_ = 0;
  std::map<Equations, Answer> answers_;
};

}  // namespace

Answer purify(const Equations& equations, const ClaimSolver& solve, Budget& budget) {
  constexpr std::size_t kAlwaysAllowed = 200'000;
  constexpr std::size_t kPasses = 20;
  return Purifier(solve, kAlwaysAllowed + kPasses * equations.size(), budget).answer(equations, 0);
}

}  // namespace ssar::compose
