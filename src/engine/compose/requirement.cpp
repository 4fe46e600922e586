#include "engine/compose/requirement.h"

#include <fmt/core.h>

#include <algorithm>

#include "base/diagnostic.h"
#include "base/stack.h"
#include "engine/compose/decompose.h"
#include "engine/compose/formulas.h"
#include "engine/compose/prune.h"

namespace ssar::compose {
namespace {

class RequirementPrinter {
 public:
  RequirementPrinter(Store& store, const Claim& claim, Budget& budget) : store_(store), claim_(claim), budget_(budget) {
    for (const ProcId term : subterms(store.processes, claim.process)) {
      if (store.processes[term].kind == ProcKind::hole) holes_.push_back(term);
    }
  }

  std::string print(const Answer& answer) {
    if (answer.is_constant()) return constant_text(answer.is_constant(true));
    if (holes_.size() == 1) {
      return fmt::format("// `{}` holds exactly when {} |= Required.\nformula Required = {}\n", claim_.name,
                         hole(answer.hole).name, formula_text(answer));
    }
    const std::string combination = combination_text(answer);
    return fmt::format("// `{}` holds exactly when\n//   {}\n{}", claim_.name, combination, declarations_);
  }

 private:
  const Hole& hole(ProcId term) const { return store_.processes[store_.processes[term].hole()]; }

  std::string constant_text(bool value) const {
    std::string names;
    for (const ProcId term : holes_)
      names += (names.empty() ? "" : term == holes_.back() ? " and " : ", ") + hole(term).name;
    return fmt::format("// {} {} in the place of {} makes `{}` hold.\nformula Required = {}\n", value ? "Any" : "No",
                       holes_.size() == 1 ? "process" : "choice of processes", names, claim_.name, value);
  }

  std::string formula_text(const Answer& claim) {
    return print_equations(store_, claim.formula, hole(claim.hole).alphabet, budget_);
  }

  // As a position in the text of the process.
  std::ptrdiff_t first_hole(const Answer& answer) const {
    guard_stack();
    std::ptrdiff_t first = std::ranges::find(holes_, answer.hole) - holes_.begin();
    for (const Answer& operand : answer.operands) first = std::min(first, first_hole(operand));
    return first;
  }

  std::string combination_text(const Answer& answer) {
    guard_stack();
    if (answer.junction == Junction::claim) {
      const std::pair key(hole(answer.hole).alphabet, formula_text(answer));
      const auto [entry, is_new] = numbers_.try_emplace(key, numbers_.size() + 1);
      if (is_new) declarations_ += fmt::format("formula Required{} = {}\n", entry->second, key.second);
      return fmt::format("{} |= Required{}", hole(answer.hole).name, entry->second);
    }
    std::vector<Answer> operands = answer.operands;
    std::ranges::stable_sort(operands, {}, [&](const Answer& operand) { return first_hole(operand); });
    std::string text;
    for (const Answer& operand : operands) {
      const char* separator = text.empty() ? "" : answer.junction == Junction::all ? " && " : " || ";
      text += fmt::format("{}({})", separator, combination_text(operand));
    }
    return text;
  }

  Store& store_;
  const Claim& claim_;
  Budget& budget_;
  std::vector<ProcId> holes_;
  std::map<std::pair<SetId, std::string>, std::size_t> numbers_;
  std::string declarations_;
};

}  // namespace

std::string print_requirement(Store& store, const Claim& claim, Budget& budget) {
  if (has_path_formula(store.formulas, claim.formula)) {
    throw InputError(claim.formula_span, "the reductions do not cover `allruns` and `someruns`",
                     "say it with fixed points, as `mu X. <true>true && [!a]X` says that every run reaches `a`");
  }
  try {
    const Answer answer = prune(decompose(store, claim.process, claim.formula, budget).answer, budget);
    return RequirementPrinter(store, claim, budget).print(answer);
  } catch (const InputError& refusal) {
    throw InputError(claim.process_span, refusal.what(), refusal.diagnostic().help);
  }
}

}  // namespace ssar::compose
