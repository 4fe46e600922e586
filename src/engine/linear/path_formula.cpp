#include "engine/linear/path_formula.h"

#include <absl/container/flat_hash_map.h>

#include <iterator>
#include <numeric>
#include <tuple>

#include "base/graph.h"
#include "base/reachable.h"

namespace ssar::linear {
namespace {

FormulaKind kind_on_run(FormulaKind kind, bool is_negated) {
  switch (kind) {
    case FormulaKind::truth: return is_negated ? FormulaKind::falsity : kind;
    case FormulaKind::falsity: return is_negated ? FormulaKind::truth : kind;
    case FormulaKind::conjunction: return is_negated ? FormulaKind::disjunction : kind;
    case FormulaKind::disjunction: return is_negated ? FormulaKind::conjunction : kind;
    case FormulaKind::diamond: return is_negated ? FormulaKind::box : kind;
    case FormulaKind::box: return is_negated ? FormulaKind::diamond : kind;
    case FormulaKind::variable: return kind;
    default: return FormulaKind::state;
  }
}

}  // namespace

PathFormula::PathFormula(const Store& store, FormulaId formula, bool is_negated, Budget& budget)
    : store_(store), is_negated_(is_negated) {
  const Formulas& formulas = store.formulas;
  const auto children = [&](FormulaId id) {
    return kind_on_run(formulas[id].kind, false) == FormulaKind::state ? std::vector<FormulaId>{}
                                                                       : formulas.children(id);
  };
  const std::vector<FormulaId> sources = reachable(formula, children);
  absl::flat_hash_map<FormulaId, PartId> ids;
  for (const FormulaId source : sources) ids.emplace(source, static_cast<PartId>(ids.size()));
  for (const FormulaId source : sources) {
    budget.tick();
    Part part{.kind = kind_on_run(formulas[source].kind, is_negated), .source = source};
    for (const FormulaId child : children(source)) part.children.push_back(ids.at(child));
    if (part.kind == FormulaKind::variable) {
      part.is_least = (formulas.equation(source).fixpoint == Fixpoint::least) != is_negated;
      part.rank = formulas.equation(source).rank;
    }
    parts_.push_back(std::move(part));
  }
  find_zones(budget);
}

FormulaId PathFormula::atom(PartId part) const {
  const Formula node = store_.formulas[parts_[part].source];
  return node.kind == FormulaKind::state ? node.operand() : parts_[part].source;
}

bool PathFormula::matches(PartId modality, ActionId action) const {
  return matches_on_run(store_.actions, store_.formulas[parts_[modality].source].labels, action);
}

// Takes the strongly connected components apart, outermost variables first. Linear for each level of alternation.
void PathFormula::find_zones(Budget& budget) {
  PartSearch<std::uint32_t> components(budget);
  const auto scan = [&](PartId part, std::uint32_t& taken, auto accept) {
    while (taken < parts_[part].children.size()) {
      if (accept(parts_[part].children[taken++])) return true;
    }
    return false;
  };
  std::vector<std::vector<PartId>> pending{std::vector<PartId>(parts_.size())};
  std::iota(pending.front().begin(), pending.front().end(), 0);
  const auto found = [&](std::span<const PartId> members) {
    const auto& children = parts_[members.front()].children;
    if (members.size() == 1 && std::ranges::find(children, members.front()) == children.end()) return;
    pending.push_back(peel({members.begin(), members.end()}));
  };
  while (!pending.empty()) {
    const std::vector<PartId> roots = std::move(pending.back());
    pending.pop_back();
    components.run(parts_.size(), roots, scan, found);
  }
}

// Returns the parts among which further bad threads may run.
std::vector<PartId> PathFormula::peel(const std::vector<PartId>& component) {
  std::vector<PartId> variables;
  std::ranges::copy_if(component, std::back_inserter(variables),
                       [&](PartId part) { return parts_[part].kind == FormulaKind::variable; });
  std::ranges::sort(variables, {},
                    [&](PartId part) { return std::tuple(parts_[part].rank, parts_[part].is_least, part); });
  const bool is_least = parts_[variables.front()].is_least;
  const auto inner = std::ranges::find_if(variables, [&](PartId part) { return parts_[part].is_least != is_least; });
  const bool alternates = inner != variables.end();
  if (is_least) add_zone(component, alternates ? std::optional(*std::prev(inner)) : std::nullopt);
  if (!alternates) return {};
  std::vector<PartId> rest(inner, variables.end());
  std::ranges::copy_if(component, std::back_inserter(rest),
                       [&](PartId part) { return parts_[part].kind != FormulaKind::variable; });
  return rest;
}

// A Safra tree has at most one node for each part that a move can lead to.
void PathFormula::add_zone(const std::vector<PartId>& component, std::optional<PartId> limit) {
  const auto modalities = std::ranges::count_if(component, [&](PartId part) { return parts_[part].is_modality(); });
  for (const PartId part : component) parts_[part].zones.push_back(static_cast<std::uint32_t>(zones_.size()));
  const std::uint32_t first = zones_.empty() ? 0 : zones_.back().first_slot + zones_.back().slots;
  zones_.push_back({limit, first, limit ? static_cast<std::uint32_t>(modalities) : 1});
}

}  // namespace ssar::linear
