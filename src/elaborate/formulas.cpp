#include "elaborate/formulas.h"

#include <fmt/core.h>

#include <algorithm>

#include "base/stack.h"
#include "elaborate/at_test.h"
#include "elaborate/guesses.h"
#include "elaborate/instance_maker.h"
#include "kernel/refine/chain.h"
#include "kernel/refine/reduce.h"
#include "syntax/input_limits.h"

namespace ssar {

FormulaId FormulaElaborator::elaborate(const Node& formula, Frame frame, Reading reading,
                                       std::span<const Step> own_steps) {
  return refinement(formula, own_steps, frame, {.reading = reading});
}

FormulaId FormulaElaborator::placed(FormulaId formula, Span span) {
  store_.formula_places.note(formula, span);
  return formula;
}

FormulaId FormulaElaborator::join(bool is_disjunction, std::vector<FormulaId> operands, Span span) {
  return placed(
      is_disjunction ? formulas_.disjunction(std::move(operands)) : formulas_.conjunction(std::move(operands)), span);
}

FormulaId FormulaElaborator::move(bool is_diamond, Labels labels, FormulaId then, Span span) {
  return placed(is_diamond ? formulas_.diamond(labels, then) : formulas_.box(labels, then), span);
}

VariableId FormulaElaborator::declare(bool is_least, Span span, std::string name) {
  const VariableId variable = formulas_.declare(std::move(name), is_least ? Fixpoint::least : Fixpoint::greatest, span);
  placed(formulas_.variable(variable), span);
  return variable;
}

FormulaId FormulaElaborator::formula(const Node& node, Frame& frame, Context context) {
  guard_stack();
  loading_.budget.tick();
  return on_demand_ ? deferring(node, frame, context) : placed(translate(node, frame, context), node.span);
}

FormulaId FormulaElaborator::translate(const Node& node, Frame& frame, Context context) {
  const auto constant = [&](bool truth) {
    return truth == context.is_positive ? FormulaId::truth : FormulaId::falsity;
  };
  switch (node.kind) {
    case NodeKind::truth: return constant(true);
    case NodeKind::falsity: return constant(false);
    case NodeKind::value: return constant(values_.holds(node[0], frame));
    case NodeKind::terminated: {
      const FormulaId test = context.is_positive ? FormulaId::terminated : FormulaId::not_terminated;
      return context.reading == Reading::run ? formulas_.state(placed(test, node.span)) : test;
    }
    case NodeKind::local: {
      const std::size_t number = frame[static_cast<std::size_t>(node.number)].number();
      return number % 2 == 0 ? formulas_.variable(id_at<VariableId>(number / 2))
                             : instance(families_[number / 2], node.children, frame);
    }
    case NodeKind::at: return at(node, frame, context);
    case NodeKind::use: return call(node, frame, context);
    case NodeKind::negation: return formula(node[0], frame, context.negated());
    case NodeKind::equations: return equations(node, frame, context);
    case NodeKind::diamond:
    case NodeKind::box: return strong_modality(node, frame, context);
    case NodeKind::weak_diamond:
    case NodeKind::weak_box: return weak_modality(node, frame, context);
    case NodeKind::all_runs:
    case NodeKind::some_runs: return quantified_runs(node, frame, context);
    case NodeKind::state:
    case NodeKind::next:
    case NodeKind::always:
    case NodeKind::eventually:
    case NodeKind::until: return temporal(node, frame, context);
    case NodeKind::refine: {
      if (context.reading == Reading::run) throw InputError(node.head, "a path formula cannot be refined", kRunsHelp);
      std::vector<Step> steps;
      steps_.append(node[1], frame, steps, leaves_);
      return refinement(node[0], steps, frame, context);
    }
    default: return junction(node, frame, context);
  }
}

[[gnu::noinline]] FormulaId FormulaElaborator::at(const Node& node, const Frame& frame, Context context) {
  loading_.instances->workshop().keep_sources(loading_);
  const auto test = std::make_shared<AtTest>(loading_.instances->shared_workshop(), node, frame);
  const FormulaId result = placed(formulas_.at(test, context.is_positive), node.span);
  return context.reading == Reading::run ? formulas_.state(result) : result;
}

FormulaId FormulaElaborator::junction(const Node& node, Frame& frame, Context context) {
  if (context.prunes && !is_quantifier(node) && is_settled_by_values(node, frame))
    return is_universal(node) != context.is_positive ? FormulaId::truth : FormulaId::falsity;
  std::vector<FormulaId> operands;
  if (is_quantifier(node)) {
    subject_.for_each_value(node, frame, [&] { operands.push_back(formula(node[1], frame, context)); });
  } else {
    for (const Node* operand : node.children) {
      const bool is_premise = node.kind == NodeKind::implication && operands.empty();
      operands.push_back(formula(*operand, frame, is_premise ? context.negated() : context));
    }
  }
  const bool is_conjunction = is_universal(node);
  return join(is_conjunction != context.is_positive, std::move(operands), node.span);
}

// A named formula is closed, so one term serves all its uses.
FormulaId FormulaElaborator::call(const Node& use, const Frame& frame, Context context) {
  Instance instance = values_.instance(use, frame);
  const CallKey key{instance, context.is_positive, context.reading, context.replaced, context.refinement};
  context.prunes = false;
  if (const auto known = calls_.find(key); known != calls_.end()) return known->second;
  if (!open_.insert(instance).second) {
    throw InputError(use.span, fmt::format("the formula `{}` is defined in terms of itself", values_.print(instance)),
                     "say which fixed point is meant: `mu X. …`, `nu X. …` or `equations { … }`");
  }
  if (calls_.size() + open_.size() > kMaxInstances) {
    throw InputError(use.span, fmt::format("a formula has more than {} instances, which is the limit", kMaxInstances),
                     "use smaller domains");
  }
  const FormulaId result = formula(*use.target->body, instance.second, context);
  open_.erase(instance);
  return calls_[key] = result;
}

FormulaId FormulaElaborator::equations(const Node& node, Frame& frame, Context context) {
  const auto has_parameters = [](const Node* equation) { return equation->size() > 1; };
  if (on_demand_ || std::ranges::any_of(node.children, has_parameters)) return families(node, frame, context);
  std::vector<VariableId> variables;
  for (const Node* equation : node.children) {
    variables.push_back(
        declare((equation->kind == NodeKind::least) == context.is_positive, equation->span, equation->text));
    frame.push_back(variable_value(2 * std::size_t{index(variables.back())}));
  }
  // A refinement stops at a variable that has no body yet, so none of these gets its body before all are read.
  std::vector<FormulaId> bodies;
  for (const Node* equation : node.children) bodies.push_back(formula((*equation)[0], frame, context));
  for (std::size_t at = 0; at < node.size(); ++at) formulas_.define(variables[at], bodies[at]);
  frame.resize(frame.size() - node.size());
  return formulas_.variable(variables.front());
}

FormulaId FormulaElaborator::refinement(const Node& operand, std::span<const Step> steps, Frame& frame,
                                        Context context) {
  if (has_replacement(steps)) return refinement(operand, substitutions_among(steps), frame, context);
  if (steps.empty()) return formula(operand, frame, context);
  require_legal_steps(store_, ProcId::done, steps);
  std::vector<ActionId> replaced;
  for (const Step& step : steps) replaced.push_back(step.action);
  subject_.note_replaced(replaced);
  if (loading_.guesses != nullptr) loading_.guesses->note_refined_formula();
  context.replaced =
      store_.actions.unite(context.replaced.value_or(SetId::empty), store_.actions.set(std::move(replaced)));
  const Polarity polarity = context.is_positive ? Polarity::positive : Polarity::negated;
  if (on_demand_)
    context.refinement =
        &refinements_.emplace_back(Refinement{{steps.begin(), steps.end()}, polarity, context.refinement});
  const FormulaId unrefined = formula(operand, frame, context);
  if (is_interruptible_) return interruptible(store_, unrefined, steps, subject_.everything().among, loading_.budget);
  split_.add(store_, unrefined, steps, loading_.budget);
  return refine_formula(store_, unrefined, steps, loading_.budget, polarity);
}

FormulaId FormulaElaborator::quantified_runs(const Node& node, Frame& frame, Context context) {
  if (context.replaced) throw InputError(node.head, "a path formula cannot be refined", kRunsHelp);
  if (run_quantifier_ == nullptr) run_quantifier_ = &node;
  const FormulaId path = formula(node[0], frame, {context.is_positive, Reading::run});
  const bool is_of_all = (node.kind == NodeKind::all_runs) == context.is_positive;
  const FormulaId result = placed(is_of_all ? formulas_.all_runs(path) : formulas_.some_runs(path), node.span);
  return context.reading == Reading::run ? formulas_.state(result) : result;
}

FormulaId FormulaElaborator::temporal(const Node& node, Frame& frame, Context context) {
  if (context.reading != Reading::run) {
    throw InputError(
        node.head, fmt::format("`{}` speaks of a run, but here a formula speaks of a state", loading_.text(node.head)),
        "put the formula in `allruns(…)` or `someruns(…)`");
  }
  const bool is_positive = context.is_positive;
  if (node.kind == NodeKind::state) return formulas_.state(formula(node[0], frame, {is_positive, Reading::state}));
  if (node.kind == NodeKind::next)
    return move(is_positive, subject_.everything(), formula(node[0], frame, context), node.span);
  const bool is_least = (node.kind != NodeKind::always) == is_positive;
  const VariableId loop = declare(is_least, node.span);
  FormulaId later = move(is_positive, subject_.everything(), formulas_.variable(loop), node.span);
  if (node.kind == NodeKind::until) later = join(!is_least, {formula(node[0], frame, context), later}, node.span);
  formulas_.define(loop, join(is_least, {formula(node[node.size() - 1], frame, context), later}, node.span));
  return formulas_.variable(loop);
}

FormulaId FormulaElaborator::strong_modality(const Node& node, Frame& frame, Context context) {
  Modality modality{.is_diamond = (node.kind == NodeKind::diamond) == context.is_positive, .span = node.span};
  prepare(node[0], frame, context, modality);
  return follow(node[0], formula(node[1], frame, context), modality);
}

// The loops of a regular formula are outside the fixed points of what follows it, so they are declared first.
void FormulaElaborator::prepare(const Node& regular, Frame& frame, Context context, Modality& modality) {
  guard_stack();
  if (regular.kind == NodeKind::star || regular.kind == NodeKind::plus) {
    modality.loops.emplace(&regular, declare(modality.is_diamond, modality.span));
  } else if (regular.kind != NodeKind::sequence && regular.kind != NodeKind::choice) {
    modality.labels.emplace(&regular, subject_.labels(regular, frame, context.replaced));
    return;
  }
  for (const Node* part : regular.children) prepare(*part, frame, context, modality);
}

// <R*>φ is mu X. φ || <R>X, and <R+>φ is mu X. <R>(φ || X), so each part of R is translated once.
FormulaId FormulaElaborator::follow(const Node& regular, FormulaId then, const Modality& modality) {
  guard_stack();
  loading_.budget.tick();
  if (regular.kind == NodeKind::sequence) {
    for (std::size_t at = regular.size(); at-- > 0;) then = follow(regular[at], then, modality);
    return then;
  }
  if (regular.kind == NodeKind::choice) {
    std::vector<FormulaId> branches;
    for (const Node* branch : regular.children) branches.push_back(follow(*branch, then, modality));
    return join(modality.is_diamond, std::move(branches), modality.span);
  }
  if (regular.kind != NodeKind::star && regular.kind != NodeKind::plus) {
    return move(modality.is_diamond, modality.labels.at(&regular), then, modality.span);
  }
  const VariableId loop = modality.loops.at(&regular);
  const FormulaId again = formulas_.variable(loop);
  formulas_.define(loop, regular.kind == NodeKind::star
                             ? join(modality.is_diamond, {then, follow(regular[0], again, modality)}, modality.span)
                             : follow(regular[0], join(modality.is_diamond, {then, again}, modality.span), modality));
  return again;
}

FormulaId FormulaElaborator::weak_modality(const Node& node, Frame& frame, Context context) {
  const bool is_diamond = (node.kind == NodeKind::weak_diamond) == context.is_positive;
  const Labels labels = subject_.labels(node[0], frame, context.replaced);
  const Labels tau = store_.actions.only(ActionId::tau);
  const auto silent_moves = [&](VariableId loop, std::vector<FormulaId> exits) {
    exits.push_back(move(is_diamond, tau, formulas_.variable(loop), node.span));
    formulas_.define(loop, join(is_diamond, std::move(exits), node.span));
    return formulas_.variable(loop);
  };
  const VariableId before = declare(is_diamond, node.span);
  if (labels == tau) return silent_moves(before, {formula(node[1], frame, context)});
  const VariableId after = declare(is_diamond, node.span);
  const FormulaId then = formula(node[1], frame, context);
  std::vector<FormulaId> exits{move(is_diamond, labels, silent_moves(after, {then}), node.span)};
  if (store_.actions.contains(labels, ActionId::tau)) {
    exits.push_back(then);
    if (labels.open) subject_.note_open_tau(node[0]);
  }
  return silent_moves(before, std::move(exits));
}

}  // namespace ssar
