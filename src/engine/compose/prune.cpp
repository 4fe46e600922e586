#include "engine/compose/prune.h"

#include <algorithm>
#include <optional>

#include "base/stack.h"
#include "engine/compose/contradiction.h"
#include "engine/compose/simplify.h"

namespace ssar::compose {
namespace {

// <a, b>true && [a]false is <b>true && [a]false, and so for the dual. Other rows may share the diamond, so it is
// copied.
Equations without_forbidden_demands(const Equations& formula) {
  const std::vector<Equation>& rows = formula.rows;
  const auto is_last = [&](const Item& item) { return rows[item.target].is_constant(); };
  Equations result = formula;
  for (Row row = 0; row < rows.size(); ++row) {
    const auto is_forbidden = [&](const Item& move) {
      return std::ranges::any_of(with_key(rows[row].items, move.label, &Item::label), is_last);
    };
    for (std::size_t at = 0; at < rows[row].items.size() && rows[row].items[at].label == kHere; ++at) {
      Equation demand = rows[rows[row].items[at].target];
      if (demand.junction == rows[row].junction || !std::ranges::all_of(demand.items, is_last)) continue;
      std::erase_if(demand.items, is_forbidden);
      result.rows[row].items[at].target = static_cast<Row>(result.rows.size());
      result.rows.push_back(std::move(demand));
    }
  }
  return result;
}

class AnswerPruner {
 public:
  explicit AnswerPruner(Budget& budget) : budget_(budget), finder_(budget) {}

  Answer shortest(const Answer& answer) {
    Answer own = with_short_claims(answer);
    if (own.operands.empty()) return own;
    auto cases = cases_of(own);
    if (!cases) return own;
    while (merge_two(*cases)) budget_.tick();
    std::vector<Answer> alternatives;
    for (const Case& one : *cases) {
      std::vector<Answer> claims;
      for (const auto& [hole, formula] : one) claims.push_back(claim_on(hole, formula, budget_));
      alternatives.push_back(combine(Junction::all, std::move(claims), budget_));
    }
    Answer other = with_short_claims(combine(Junction::any, std::move(alternatives), budget_));
    return other.size() < own.size() ? std::move(other) : std::move(own);
  }

 private:
  // A conjunction with at most one claim for each hole.
  using Case = std::map<ProcId, Equations>;

  Answer with_short_claims(const Answer& answer) {
    guard_stack();
    if (answer.junction == Junction::claim) {
      Equations formula = without_needless_parts(answer.formula);
      if (const auto other = determinise(formula, budget_); other && *other != formula) {
        Equations shorter = without_needless_parts(*other);
        if (shorter.size() <= formula.size()) formula = std::move(shorter);
      }
      return claim_on(answer.hole, without_forbidden_demands(formula), budget_);
    }
    std::vector<Answer> operands;
    for (const Answer& operand : answer.operands) operands.push_back(with_short_claims(operand));
    return combine(answer.junction, std::move(operands), budget_);
  }

  Equations without_needless_parts(Equations formula) {
    while (auto shorter = without_one_part(formula)) formula = std::move(*shorter);
    return formula;
  }

  // Tries each row as a constant, the whole first, and then each row without each of its items. Such a change can only
  // weaken or only strengthen, so one implication is left to show.
  std::optional<Equations> without_one_part(const Equations& formula) {
    const auto attempt = [&](Row row, Equation replacement, bool weakens) -> std::optional<Equations> {
      if (finder_.is_exhausted()) return std::nullopt;
      Equations changed = formula;
      changed.rows[row] = std::move(replacement);
      if (!(weakens ? finder_.implies(changed, formula) : finder_.implies(formula, changed))) return std::nullopt;
      changed = polish(std::move(changed), budget_);
      return changed.size() < formula.size() ? std::optional(std::move(changed)) : std::nullopt;
    };
    for (Row row = 0; row < formula.rows.size(); ++row) {
      if (formula.rows[row].is_constant()) continue;
      for (const bool value : {false, true}) {
        if (auto shorter = attempt(row, constant(value), value)) return shorter;
      }
    }
    for (Row row = 0; row < formula.rows.size(); ++row) {
      for (const Item& item : formula.rows[row].items) {
        Equation fewer = formula.rows[row];
        std::erase(fewer.items, item);
        if (auto shorter = attempt(row, fewer, fewer.junction == Junction::all)) return shorter;
      }
    }
    return std::nullopt;
  }

  // The disjunctive normal form, if it is small.
  std::optional<std::vector<Case>> cases_of(const Answer& answer) {
    constexpr std::size_t kMostCases = 32;
    guard_stack();
    if (answer.junction == Junction::claim) return std::vector{Case{{answer.hole, answer.formula}}};
    std::vector<Case> cases(answer.junction == Junction::all ? 1 : 0);
    for (const Answer& operand : answer.operands) {
      const auto own = cases_of(operand);
      if (!own) return std::nullopt;
      std::vector<Case> earlier;
      if (answer.junction == Junction::all) std::swap(earlier, cases);
      for (const Case& one : *own) {
        if (answer.junction == Junction::any) cases.push_back(one);
        for (const Case& other : earlier) cases.push_back(both(one, other));
        if (cases.size() > kMostCases) return std::nullopt;
      }
    }
    return cases;
  }

  Case both(const Case& one, Case other) {
    for (const auto& [hole, formula] : one) {
      const auto [entry, is_new] = other.try_emplace(hole, formula);
      if (!is_new) entry->second = polish(join(Junction::all, entry->second, formula, budget_), budget_);
    }
    return other;
  }

  // The holes for which `strong` is not shown to demand all that `weak` does.
  std::vector<ProcId> shortfall(const Case& strong, const Case& weak) {
    std::vector<ProcId> holes;
    for (const auto& [hole, formula] : weak) {
      if (!strong.contains(hole) || !finder_.implies(strong.at(hole), formula)) holes.push_back(hole);
    }
    return holes;
  }

  // Drops a case that implies another, or joins two that differ in one hole.
  bool merge_two(std::vector<Case>& cases) {
    for (auto one = cases.begin(); one != cases.end(); ++one) {
      for (Case& other : cases) {
        if (&other == &*one || finder_.is_exhausted()) continue;
        const std::vector<ProcId> holes = shortfall(*one, other);
        if (holes.size() > 1 || (holes.size() == 1 && shortfall(other, *one) != holes)) continue;
        for (const ProcId hole : holes) {
          other.at(hole) = polish(join(Junction::any, other.at(hole), one->at(hole), budget_), budget_);
        }
        cases.erase(one);
        return true;
      }
    }
    return false;
  }

  Budget& budget_;
  ContradictionFinder finder_;
};

}  // namespace

Answer prune(const Answer& answer, Budget& budget) { return AnswerPruner(budget).shortest(answer); }

}  // namespace ssar::compose
