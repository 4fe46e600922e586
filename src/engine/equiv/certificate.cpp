#include "engine/equiv/certificate.h"

#include <fmt/core.h>

#include <new>

#include "base/assertion.h"
#include "engine/certify.h"
#include "engine/equiv/comparison.h"
#include "engine/equiv/simulation.h"
#include "evidence/json_text.h"
#include "space/balanced_space.h"

namespace ssar {
namespace {

constexpr const char* kRelationKind = "relation";

void require_agreement(bool holds, const Goal& goal) {
  if (holds) return;
  SSAR_FAIL(
      fmt::format("claim {} was decided as `holds`, but the plain transition rules say otherwise", goal.claim.name));
}

template <typename Number>
std::string number_list(const std::vector<Number>& numbers) {
  std::string list;
  for (const Number number : numbers) add_to_list(list, std::to_string(static_cast<std::uint32_t>(number)));
  return "[" + list + "]";
}

template <typename Second>
std::string pair_list(const std::vector<std::pair<StateId, Second>>& pairs) {
  std::string list;
  for (const auto& [first, second] : pairs) {
    add_to_list(list, fmt::format("[{},{}]", index(first), static_cast<std::uint32_t>(second)));
  }
  return "[" + list + "]";
}

std::string equivalence_evidence(const Goal& goal, StateSpace& left, StateSpace& right, Budget& budget) {
  const Equivalence equivalence = equivalence_of(goal.claim.kind);
  const SideBySide both = explore_both(left, right, budget);
  const Quotient quotient =
      minimise(both.graph, {equivalence == Equivalence::weak ? Equivalence::branching : equivalence}, budget);
  const StateId second = quotient.class_of[index(both.second)];
  std::string classes = R"("classes":)" + number_list(quotient.class_of);
  if (goal.claim.kind == ClaimKind::simulates) {
    const SimulationGame game(quotient.graph, second, StateSpace::kInitial, budget);
    require_agreement(game.holds(), goal);
    return fmt::format(R"({},"pairs":{})", classes, pair_list(game.relation()));
  }
  if (equivalence == Equivalence::weak) {
    const std::vector<StateId> weak = minimise(quotient.graph, {equivalence}, budget).class_of;
    require_agreement(weak[index(second)] == StateSpace::kInitial, goal);
    return fmt::format(R"({},"weak_classes":{})", classes, number_list(weak));
  }
  require_agreement(second == StateSpace::kInitial, goal);
  return classes;
}

std::string refinement_evidence(const Goal& goal, StateSpace& left, StateSpace& right, Budget& budget) {
  const Graph graph = explore(left, budget);
  explore(right, budget);  // for the numbers of its states
  NormalForm specification(graph, budget);
  const RefinementResult result = check_refinement(specification, right, model_of(goal.claim.kind), budget);
  require_agreement(!result.violation, goal);
  std::string sets;
  for (NormalForm::Node node = 0; node < specification.size(); ++node) {
    add_to_list(sets, number_list(specification.states(node)));
  }
  return fmt::format(R"("sets":[{}],"pairs":{})", sets, pair_list(result.pairs));
}

}  // namespace

Certificate certify_relation(const Goal& goal) {
  if (goal.claim.kind == ClaimKind::divergence_free || is_about_itself(goal.claim.kind)) return {kRelationKind, "{}"};
  try {
    Budget budget(goal.options.limits);
    const auto left = make_balanced_space(goal.store(), goal.process, budget);
    const auto right = make_balanced_space(goal.store(), goal.claim.other, budget);
    const auto evidence = goal.claim.kind <= ClaimKind::simulates ? equivalence_evidence : refinement_evidence;
    return {kRelationKind, "{" + evidence(goal, *left, *right, budget) + "}"};
  } catch (const LimitReached& limit) {
    return missing_certificate(limit.what());
  } catch (const std::bad_alloc&) {
    return missing_certificate("the machine's memory ran out");
  }
}

Certificate certify_distinction(const Actions& actions, const Distinction& distinction) {
  std::string parts;
  for (const Observation& part : distinction.parts) {
    add_to_list(parts, fmt::format("[{},{},{},{}]", part.negated, json_string(actions.label(part.action)),
                                   number_list(part.before), number_list(part.after)));
  }
  return {kRelationKind, fmt::format(R"({{"formula":[{}]}})", parts)};
}

Certificate certify_violation(const Actions& actions, const Violation& violation) {
  std::string trace;
  for (const Move& move : violation.run.prefix) {
    if (move.action != ActionId::tau) add_to_list(trace, json_string(actions.label(move.action)));
  }
  std::string refusal;
  for (const ActionId action : violation.refusal) add_to_list(refusal, json_string(actions.label(action)));
  std::string ending;
  if (violation.kind == Violation::Kind::refusal) ending = fmt::format(R"(,"refusal":[{}])", refusal);
  if (violation.kind == Violation::Kind::divergence) ending = R"(,"divergence":true)";
  if (violation.kind == Violation::Kind::deadlock) ending = R"(,"deadlock":true)";
  return {kRelationKind, fmt::format(R"({{"trace":[{}]{}}})", trace, ending)};
}

}  // namespace ssar
