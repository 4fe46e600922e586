#include "engine/compose/answer.h"

#include <algorithm>

#include "base/stack.h"
#include "engine/compose/simplify.h"

namespace ssar::compose {

std::size_t Answer::size() const {
  guard_stack();
  std::size_t total = 1 + formula.size();
  for (const Answer& operand : operands) total += operand.size();
  return total;
}

Answer claim_on(ProcId hole, Equations formula, Budget& budget) {
  formula = polish(std::move(formula), budget);
  if (formula.is_constant()) return {.junction = formula.rows.front().junction};
  return {.junction = Junction::claim, .hole = hole, .formula = std::move(formula)};
}

Answer combine(Junction junction, std::vector<Answer> operands, Budget& budget) {
  std::vector<Answer> kept;
  for (std::size_t at = 0; at < operands.size(); ++at) {
    budget.tick();
    Answer operand = std::move(operands[at]);
    if (std::ranges::find(kept, operand) != kept.end()) continue;
    const auto same_hole = std::ranges::find(kept, operand.hole, &Answer::hole);
    if (operand.junction == Junction::claim && same_hole != kept.end()) {
      operand = claim_on(operand.hole, join(junction, same_hole->formula, operand.formula, budget), budget);
      kept.erase(same_hole);
    }
    if (operand.junction == junction) {
      std::ranges::move(operand.operands, std::back_inserter(operands));
    } else if (operand.is_constant()) {
      return operand;
    } else {
      kept.push_back(std::move(operand));
    }
  }
  if (kept.size() == 1) return std::move(kept.front());
  return {.junction = junction, .operands = std::move(kept)};
}

}  // namespace ssar::compose
