#include "explain/abstraction/roles.h"

#include "carry/transaction/inquiry.h"
#include "kernel/alphabet.h"
#include "kernel/on_demand.h"
#include "kernel/synchronisation.h"
#include "verify/steps/operands.h"

namespace ssar::abstraction {
namespace {

constexpr std::size_t kMostPlaces = 200'000;
constexpr std::uint64_t kUnitsOfAnalysis = 2'000'000'000;
constexpr std::size_t kMostSerialStates = 200'000;

void mark(const Store& store, SetId set, bool Role::*trait, Roles& roles) {
  for (const ActionId action : store.actions.members(set)) {
    const auto role = roles.by_name.find(store.actions[action].name);
    if (role != roles.by_name.end()) role->second.*trait = true;
  }
}

void mark_observed(const Store& store, FormulaId formula, Roles& roles) {
  for (const FormulaId id : subformulas(store.formulas, formula)) {
    const Formula node = store.formulas[id];
    if (node.is_modality())
      mark(store, node.labels.open ? node.labels.except : node.labels.among, &Role::is_observed, roles);
  }
}

// A transaction goes into a step only if the claim holds of it. Else the abstraction would hide the bug.
std::string judge_transactions(Specification& specification, const Claim& claim, Roles& roles, Budget& budget) {
  using namespace transaction;
  Store& store = specification.store;
  const CheckOptions options;
  const Goal goal{specification, claim, options, budget, 0, claim.process, claim.formula};
  if (!is_of_known_kind(goal)) return "the transaction rule does not carry this kind of claim";
  const Subject subject(store, claim, 0, budget);
  Effort effort(budget, kUnitsOfAnalysis);
  Inquiry inquiry(goal, subject, parts_of(store, claim.process, kMostPlaces, effort),
                  {.most_states = kMostSerialStates}, effort);
  inquiry.decide();
  const Study& study = *inquiry.study();
  if (!inquiry.solver()->diagnosis().cycle.empty()) return "threads can wait for each other in a circle";
  if (inquiry.solver()->diagnosis().dead_end) return "a thread can have to wait in the middle of a transaction";
  if (!inquiry.solver()->holds()) return "the run that decides the claim needs them";
  for (const Kind& kind : study.movers.kinds()) {
    Role& role = roles.by_name[store.actions[study.system.operation(kind.example).named].name];
    role.moves_right = role.moves_right && kind.is_right;
    role.moves_left = role.moves_left && kind.is_left;
  }
  const std::vector<ProcId> components = verify::Operands(store, claim.process, budget).terms();
  for (const Resource& resource : study.system.resources) {
    if (resource.part >= components.size()) continue;
    for (const ProcId term : ListedTerms{store.processes}.under(components[resource.part])) {
      const Proc node = store.processes[term];
      if (node.kind == ProcKind::call) roles.resources.insert(store.processes[node.definition()].span);
    }
  }
  return {};
}

}  // namespace

Roles find_private_roles(Store& store, const Claim& claim, Budget& budget) {
  Roles roles{.against_transactions = "they were not examined"};
  for (const ActionId action : store.actions.members(leaf_actions(store, claim.process))) {
    roles.by_name[store.actions[action].name].is_relabelled |= store.actions[action].is_co;
  }
  for (const ProcId term : subterms(store.processes, outline(store, claim.process))) {
    budget.tick();
    const Proc node = store.processes[term];
    if (node.kind == ProcKind::parallel) mark(store, node.set(), &Role::is_shared, roles);
    if (node.is_relabelling() && node.kind != ProcKind::hide)
      mark(store, named_actions(store, node), &Role::is_relabelled, roles);
  }
  mark_observed(store, claim.formula, roles);
  for (const Fairness& fairness : claim.fairness) {
    mark(store, fairness.actions, &Role::is_observed, roles);
    mark_observed(store, fairness.trigger, roles);
    mark_observed(store, fairness.response, roles);
  }
  return roles;
}

Roles find_roles(Specification& specification, const Claim& claim, Budget& budget) {
  Roles roles = find_private_roles(specification.store, claim, budget);
  try {
    roles.against_transactions = judge_transactions(specification, claim, roles, budget);
  } catch (const transaction::Declined& declined) {
    roles.against_transactions = std::string("the transaction rule gave up, as ") + declined.what();
  }
  return roles;
}

}  // namespace ssar::abstraction
