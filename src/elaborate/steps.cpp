#include "elaborate/steps.h"

#include <fmt/core.h>

#include <algorithm>

#include "base/stack.h"
#include "elaborate/expand_body.h"
#include "elaborate/open_use.h"
#include "elaborate/operators.h"
#include "kernel/alphabet.h"
#include "kernel/refine/body.h"
#include "kernel/refine/reduce.h"
#include "kernel/refine/substitution.h"
#include "syntax/input_limits.h"
#include "syntax/text.h"

namespace ssar {
namespace {

constexpr const char* kBodyHelp =
    "a body is finite: actions, `+`, `;`, parallels, `sum`, `if`, `when`, and calls that do not loop";

}  // namespace

void StepElaborator::append(const Node& list, Frame& frame, std::vector<Step>& steps) {
  for (const Node* item : list.children) {
    if (item->kind == NodeKind::list) {
      append(*item, frame, steps);
    } else {
      const std::string name =
          item->kind == NodeKind::use ? values_.print(values_.instance(*item, frame)) : std::string();
      add(*item, frame, name, groups_++, steps);
    }
  }
}

void StepElaborator::add(const Node& node, Frame& frame, const std::string& name, std::size_t group,
                         std::vector<Step>& steps) {
  guard_stack();
  loading_.budget.tick();
  if (node.kind == NodeKind::each)
    return values_.for_each(node[0], frame, [&] { add(node[1], frame, name, group, steps); });
  if (node.kind == NodeKind::use) {
    const OpenUse open(open_steps_, *node.target, node.span);
    Instance instance = values_.instance(node, frame);
    for (const Node* item : node.target->body->children) add(*item, instance.second, name, group, steps);
    return;
  }
  if (steps.size() == kMaxSteps) {
    throw InputError(node.span,
                     fmt::format("there are more than {} substitutions in a row, which is the limit", kMaxSteps),
                     "use smaller domains");
  }
  Step step = substitution(node, frame);
  step.name = name.empty() ? "[" + shorten(loading_.text(node.span)) + "]" : name;
  step.group = group;
  steps.push_back(std::move(step));
}

Step StepElaborator::substitution(const Node& replacement, Frame& frame) {
  Step step{.action = patterns_.exact(replacement[0], frame),
            .span = replacement.span,
            .action_span = replacement[0].span,
            .body_span = replacement.head};
  step.body = expand_body(store_, body(replacement[1], frame), step, loading_.budget);
  return step;
}

ProcId StepElaborator::body(const Node& node, Frame& frame) {
  guard_stack();
  loading_.budget.tick();
  Processes& processes = store_.processes;
  std::vector<ProcId> parts;
  switch (node.kind) {
    case NodeKind::done: return ProcId::done;
    case NodeKind::stop: return ProcId::stop;
    case NodeKind::action:
    case NodeKind::label:
    case NodeKind::co: {
      const ProcId leaf = processes.action(patterns_.exact(node, frame));
      store_.process_places.note(leaf, node.span);
      return leaf;
    }
    case NodeKind::use: return call(node, frame);
    case NodeKind::condition: return body(node[values_.holds(node[0], frame) ? 1 : 2], frame);
    case NodeKind::sum:
    case NodeKind::indexed:
      values_.for_each(node[node.size() - 2], frame, [&] { parts.push_back(body(node[node.size() - 1], frame)); });
      break;
    case NodeKind::sequence:
    case NodeKind::choice:
    case NodeKind::chain:
      for (std::size_t at = 0; at < node.size(); at += node.kind == NodeKind::chain ? 2 : 1)
        parts.push_back(body(node[at], frame));
      break;
    case NodeKind::refine: {
      const ProcId operand = body(node[0], frame);
      std::vector<Step> steps;
      append(node[1], frame, steps);
      return refine(operand, steps);
    }
    default:
      throw InputError(outermost_call_.known() ? outermost_call_ : node.head,
                       fmt::format("a refinement body cannot contain `{}`", shorten(loading_.text(node.span))),
                       kBodyHelp);
  }
  if (node.kind == NodeKind::sequence) return join_in_sequence(processes, parts);
  if (node.kind == NodeKind::choice || node.kind == NodeKind::sum) return processes.choice(std::move(parts));
  return apply_operator(loading_, values_, node, frame, parts).process;
}

ProcId StepElaborator::call(const Node& use, const Frame& frame) {
  const Span place = outermost_call_.known() ? outermost_call_ : use.span;
  if (use.target->sort == Sort::hole) {
    throw InputError(place, fmt::format("a refinement body cannot contain the hole `{}`", use.text), kBodyHelp);
  }
  Instance instance = values_.instance(use, frame);
  if (const auto known = instances_.find(instance); known != instances_.end()) {
    if (known->second) return *known->second;
    throw InputError(place,
                     fmt::format("a refinement body cannot loop, but `{}` reaches itself again at {}",
                                 values_.print(instance), loading_.result.sources.describe(use.span)),
                     "bound the repetition with a parameter, or put the loop in the abstract process");
  }
  if (instances_.size() == kMaxInstances) {
    throw InputError(
        place, fmt::format("the refinement bodies call more than {} instances, which is the limit", kMaxInstances),
        "use smaller domains");
  }
  instances_.emplace(instance, std::nullopt);
  const Span outer = std::exchange(outermost_call_, place);
  const ProcId result = body(*use.target->body, instance.second);
  outermost_call_ = outer;
  instances_[instance] = result;
  return result;
}

void StepElaborator::refuse_bare_families(ProcId process, std::span<const Step> steps) {
  const auto may_be_family = [&](const Step& step) {
    const Action& action = store_.actions[step.action];
    return loading_.text(step.action_span) == action.name && loading_.program.vocabulary.families.contains(action.name);
  };
  if (std::ranges::none_of(steps, may_be_family)) return;
  ActionIndex leaves(store_.actions, store_.actions.members(leaf_actions(store_, process)));
  for (const Step& step : steps) {
    const std::string& name = store_.actions[step.action].name;
    const auto family = leaves.family(name, false);
    if (may_be_family(step) && !family.empty() && !leaves.contains(step.action)) {
      throw InputError(step.action_span,
                       fmt::format("the process has no bare `{}`, only actions such as `{}`", name,
                                   store_.actions.label(family.front())),
                       fmt::format("a step replaces one action; write `[{}(i) ~> … for i in D]`", name));
    }
    for (const ActionId action : body_actions(store_.processes, step.body, loading_.budget)) leaves.add(action);
  }
}

void StepElaborator::require_meaning(ProcId process, std::span<const Step> steps) {
  refuse_bare_families(process, steps);
  require_legal_steps(store_, process, steps);
}

ProcId StepElaborator::refine(ProcId process, std::span<const Step> steps) {
  if (steps.empty()) return process;
  require_meaning(process, steps);
  return refine_process(store_, process, steps, loading_.budget);
}

}  // namespace ssar
