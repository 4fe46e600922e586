// Fixed points with parameters. Each instance is an equation of its own, with the rank of its binder.
#include <fmt/core.h>

#include "elaborate/formulas.h"

namespace ssar {
namespace {

constexpr std::size_t kMostListedInstances = 10'000;
constexpr std::size_t kMostListedItems = 1'000'000;

}  // namespace

FormulaId FormulaElaborator::families(const Node& node, Frame& frame, Context context) {
  has_met_parameters_ = true;
  context.prunes = true;
  std::vector<Unmade> unmade;
  const std::size_t first = families_.size();
  for (std::size_t at = 0; at < node.size(); ++at) frame.push_back(variable_value(2 * (first + at) + 1));
  for (const Node* equation : node.children) {
    const std::uint32_t rank = formulas_[formulas_.declare({}, Fixpoint::least)].rank;
    families_.push_back({equation, frame, context, rank, on_demand_ ? nullptr : &unmade});
  }
  std::vector<Node*> initial;
  for (const Node* parameter : std::span(node[0].children).subspan(1)) initial.push_back(parameter->children.back());
  const FormulaId result = instance(families_[first], initial, frame);
  frame.resize(frame.size() - node.size());
  // A refinement stops at a variable that has no body yet, so none of these gets its body before all are read.
  std::vector<FormulaId> bodies;
  while (bodies.size() < unmade.size()) {
    Unmade next = unmade[bodies.size()];
    bodies.push_back(formula((*next.family->equation)[0], next.frame, context));
  }
  for (std::size_t at = 0; at < bodies.size(); ++at) formulas_.define(unmade[at].variable, bodies[at]);
  return result;
}

FormulaId FormulaElaborator::instance(Family& family, std::span<Node* const> arguments, const Frame& caller) {
  const Node& equation = *family.equation;
  Frame frame = family.frame;
  for (std::size_t at = 0; at < arguments.size(); ++at) {
    frame.push_back(values_.value(*arguments[at], caller));
    values_.require_argument(values_.compiler().parameters(equation), at, frame, arguments[at]->span);
  }
  const Frame own(frame.end() - std::ssize(arguments), frame.end());
  if (const auto known = family.instances.find(own); known != family.instances.end()) return known->second;
  if (!on_demand_ &&
      (++instances_ > kMostListedInstances || values_.table().weight() > first_weight_ + kMostListedItems)) {
    throw TooManyInstances(
        equation.head,
        fmt::format("`{}` has too many instances to list, and here it cannot be made on demand", equation.text),
        "give its parameters small domains");
  }
  const bool is_least = (equation.kind == NodeKind::least) == family.context.is_positive;
  const VariableId variable = formulas_.declare(
      values_.print(equation.text, own), is_least ? Fixpoint::least : Fixpoint::greatest, equation.span, family.rank);
  Unmade entry{&family, std::move(frame), variable};
  if (on_demand_) {
    unmade_.emplace(variable, std::move(entry));
  } else {
    family.unmade->push_back(std::move(entry));
  }
  return family.instances[own] = placed(formulas_.variable(variable), equation.span);
}

// What the conditions of a junction settle needs no instances: `val(n < W) => [put]X(n + 1)`.
bool FormulaElaborator::is_settled_by_values(const Node& junction, const Frame& frame) {
  for (const Node* operand : junction.children) {
    const bool is_premise = junction.kind == NodeKind::implication && operand == junction.children.front();
    bool settling = junction.kind != NodeKind::conjunction && !is_premise;
    for (; operand->kind == NodeKind::negation; operand = operand->children.front()) settling = !settling;
    if (operand->kind == NodeKind::value && values_.holds((*operand)[0], frame) == settling) return true;
  }
  return false;
}

FormulaId FormulaElaborator::deferring(const Node& node, Frame& frame, Context context) {
  const std::size_t size = frame.size();
  try {
    return placed(translate(node, frame, context), node.span);
  } catch (const data::ValueError& error) {
    frame.resize(size);
    const VariableId variable = formulas_.declare("", Fixpoint::least, node.span);
    errors_.emplace(variable, error.diagnostic());
    return formulas_.variable(variable);
  }
}

FormulaId FormulaElaborator::body(VariableId instance) {
  if (const auto error = errors_.find(instance); error != errors_.end())
    throw InputError(error->second.span, error->second.message, error->second.help);
  Unmade entry = unmade_.at(instance);
  values_.start_claim();
  FormulaId result = formula((*entry.family->equation)[0], entry.frame, entry.family->context);
  for (const Refinement* around = entry.family->context.refinement; around != nullptr; around = around->outer)
    result = refine_formula(store_, result, around->steps, loading_.budget, around->polarity);
  return result;
}

}  // namespace ssar
