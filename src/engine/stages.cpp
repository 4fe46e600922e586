#include "engine/stages.h"

#include <absl/container/flat_hash_map.h>
#include <absl/container/flat_hash_set.h>

#include <algorithm>

#include "base/graph.h"
#include "base/stack.h"

namespace ssar {
namespace {

std::vector<Stage> plan_parts(const Formulas& formulas, const std::vector<FormulaId>& parts, Budget& budget);

Stage plan_cycle(const Formulas& formulas, std::vector<FormulaId> parts, Budget& budget) {
  const auto is_greatest = [&](FormulaId id) { return formulas.equation(id).fixpoint == Fixpoint::greatest; };
  Stage stage;
  std::ranges::copy_if(parts, std::back_inserter(stage.variables),
                       [&](FormulaId part) { return formulas[part].kind == FormulaKind::variable; });
  std::ranges::stable_sort(stage.variables, {},
                           [&](FormulaId id) { return std::pair(formulas.equation(id).rank, is_greatest(id)); });
  stage.is_greatest = is_greatest(stage.variables.front());
  stage.variables.erase(std::ranges::find(stage.variables, !stage.is_greatest, is_greatest), stage.variables.end());
  const absl::flat_hash_set<FormulaId> outermost(stage.variables.begin(), stage.variables.end());
  std::erase_if(parts, [&](FormulaId part) { return outermost.contains(part); });
  stage.inner = plan_parts(formulas, parts, budget);
  return stage;
}

std::vector<Stage> plan_parts(const Formulas& formulas, const std::vector<FormulaId>& parts, Budget& budget) {
  guard_stack();
  absl::flat_hash_map<FormulaId, std::uint32_t> numbers;
  for (const FormulaId part : parts) numbers.emplace(part, numbers.size());
  std::vector<std::vector<std::uint32_t>> next(parts.size());
  for (std::size_t at = 0; at < parts.size(); ++at) {
    for (const FormulaId child : formulas.children(parts[at])) {
      if (const auto found = numbers.find(child); found != numbers.end()) next[at].push_back(found->second);
    }
  }
  const auto successor = [&](std::uint32_t part, std::uint32_t at) {
    return at < next[part].size() ? next[part][at] : kNoMoreEdges;
  };
  const StrongComponents components = strong_components(parts.size(), successor, budget);
  std::vector<std::vector<FormulaId>> members(components.count);
  for (std::size_t at = parts.size(); at-- > 0;) members[components.component[at]].push_back(parts[at]);
  std::vector<Stage> stages;
  stages.reserve(members.size());
  for (std::vector<FormulaId>& own : members) {
    const bool is_cyclic = components.cyclic[numbers.at(own.front())];
    stages.push_back(is_cyclic ? plan_cycle(formulas, std::move(own), budget) : Stage{own.front()});
  }
  return stages;
}

}  // namespace

std::vector<Stage> plan_stages(const Formulas& formulas, FormulaId formula, Budget& budget) {
  return plan_parts(formulas, subformulas(formulas, formula), budget);
}

}  // namespace ssar
