#include "elaborate/steps.h"

#include <fmt/core.h>

#include <algorithm>

#include "base/stack.h"
#include "elaborate/expand_body.h"
#include "elaborate/open_use.h"
#include "elaborate/processes.h"
#include "kernel/alphabet.h"
#include "kernel/refine/body.h"
#include "kernel/refine/reduce.h"
#include "kernel/refine/substitution.h"
#include "syntax/input_limits.h"
#include "syntax/text.h"

namespace ssar {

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
    return values_.for_each(node, frame, [&] { add(node[1], frame, name, group, steps); });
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
  step.body = expand_body(store_, bodies_.body(replacement[1], frame), step, loading_.budget);
  return step;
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
