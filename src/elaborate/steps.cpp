#include "elaborate/steps.h"

#include <absl/cleanup/cleanup.h>
#include <fmt/core.h>

#include <algorithm>
#include <map>
#include <set>

#include "base/stack.h"
#include "elaborate/expand_body.h"
#include "elaborate/guesses.h"
#include "elaborate/open_use.h"
#include "elaborate/processes.h"
#include "kernel/alphabet.h"
#include "kernel/breadth_first.h"
#include "kernel/csp_operators.h"
#include "kernel/on_demand.h"
#include "kernel/refine/body.h"
#include "kernel/refine/chain.h"
#include "kernel/refine/reduce.h"
#include "kernel/refine/replacement.h"
#include "kernel/refine/substitution.h"
#include "syntax/input_limits.h"
#include "syntax/text.h"

namespace ssar {
namespace {

void refuse_outer_variables(const Node& node, const Frame& frame) {
  guard_stack();
  const auto slot = static_cast<std::size_t>(node.number);
  if (node.kind == NodeKind::local && slot < frame.size() && frame[slot].is(Value::Kind::variable) &&
      node.binder->kind != NodeKind::binder && node.binder->kind != NodeKind::input) {
    throw InputError(node.span, fmt::format("a step cannot contain `{}`, which is bound outside it", node.text),
                     "a loop in a step needs its own `fix` or `proc`");
  }
  for (const Node* child : node.children) refuse_outer_variables(*child, frame);
}

// The sides of a CSPM parallel end by doing ✓ together, which a process of the importing file never does.
void refuse_partners_in_a_tick(Store& store, ProcId process, std::span<const Step> replacements) {
  const std::optional<ActionId> tick = store.actions.find(kTick);
  for (const ProcId part : tick ? parts_of_network(store.processes, process) : std::vector<ProcId>{}) {
    const Proc node = store.processes[part];
    const auto ticks = [&](ProcId side) { return store.actions.contains(alphabet(store, side), *tick); };
    if (node.kind != ProcKind::parallel || !store.actions.contains(node.set(), *tick)) continue;
    if (!ticks(node.left) && !ticks(node.right)) continue;
    const std::vector<ProcId> inner = parts_of_network(store.processes, part);
    for (const Step& step : replacements) {
      const ComponentName& old = step.component.value();
      if (std::ranges::none_of(inner, [&](ProcId one) { return is_call_of(store.processes, one, old); })) continue;
      throw InputError(
          step.action_span,
          fmt::format("`:=` cannot replace `{}` inside a CSPM parallel whose sides can terminate", old.name),
          "write that parallel in this file, with the script's processes as its components");
    }
  }
}

}  // namespace

StepElaborator::StepElaborator(Loading& loading, Evaluator& values, ProcessElaborator& bodies)
    : loading_(loading), store_(loading.store()), values_(values), patterns_(loading, values), bodies_(bodies) {}

StepElaborator::~StepElaborator() = default;

void StepElaborator::append(const Node& list, Frame& frame, std::vector<Step>& steps, const LeafSource& leaves) {
  for (const Node* item : list.children) {
    if (item->kind == NodeKind::list) {
      append(*item, frame, steps, leaves);
    } else {
      const std::string name =
          item->kind == NodeKind::use ? values_.print(values_.instance(*item, frame)) : std::string();
      add(*item, frame, name, groups_++, steps, leaves);
    }
  }
}

void StepElaborator::add(const Node& node, Frame& frame, const std::string& name, std::size_t group,
                         std::vector<Step>& steps, const LeafSource& leaves) {
  guard_stack();
  loading_.budget.tick();
  if (node.kind == NodeKind::each)
    return values_.for_each(node, frame, [&] { add(node[1], frame, name, group, steps, leaves); });
  if (node.kind == NodeKind::use) {
    const OpenUse open(open_steps_, *node.target, node.span);
    Instance instance = values_.instance(node, frame);
    for (const Node* item : node.target->body->children) add(*item, instance.second, name, group, steps, leaves);
    return;
  }
  if (steps.size() == kMaxSteps) {
    throw InputError(node.span,
                     fmt::format("there are more than {} substitutions in a row, which is the limit", kMaxSteps),
                     "use smaller domains");
  }
  if (std::ranges::count(frame, Value::Kind::variable, &Value::kind) > 0) refuse_outer_variables(node[1], frame);
  const auto keep = [&](Step step) {
    step.name = name.empty() ? "[" + abbreviate(loading_.text(node.span)) + "]" : name;
    step.group = group;
    steps.push_back(std::move(step));
  };
  if (node.kind == NodeKind::new_component) return keep(replacement(node, frame));
  if (inputs_of(node[0]).empty()) return keep(substitution(node, patterns_.exact(node[0], frame), frame));
  auto found = matches(node[0], frame, leaves_after(leaves, steps));
  if (found.empty() && !values_.is_under_binder()) {
    loading_.warn(node[0].span,
                  fmt::format("the process has no action `{}` for this step to replace", loading_.text(node[0].span)),
                  "check the order of the steps");
  }
  std::vector<ActionId> members;
  for (auto& [action, inner] : found) keep(substitution(node, members.emplace_back(action), inner));
  if (loading_.guesses != nullptr && store_.processes.has_makers())
    loading_.guesses->note(
        {Guesses::Place::step, node[0].span, family_of(node[0]), store_.actions.set(std::move(members))});
}

LeafSource StepElaborator::leaves_of(ProcId process) const {
  return [&store = store_, guesses = loading_.guesses, process] {
    if (guesses != nullptr) guesses->note_stepped(process);
    return store.actions.members(Labels{leaf_actions(store, process)});
  };
}

std::vector<ActionId> StepElaborator::leaves_after(const LeafSource& leaves, std::span<const Step> steps) {
  // The process is no part of the step that asks, and may use that too.
  const absl::Cleanup reopen = [this, open = std::exchange(open_steps_, {})] { open_steps_ = open; };
  const std::vector<ActionId> first = leaves();
  std::set<ActionId> found(first.begin(), first.end());
  for (const Step& step : steps) {
    loading_.budget.tick();
    if (!step.replaces() && found.erase(step.action) == 0) continue;
    for (const ActionId action : leaves_of(step.body)()) found.insert(action);
  }
  return {found.begin(), found.end()};
}

// In the order of their values, as a `for` would give them.
std::vector<std::pair<ActionId, Frame>> StepElaborator::matches(const Node& pattern, Frame frame,
                                                                std::span<const ActionId> leaves) {
  const bool is_co = pattern.kind == NodeKind::co;
  const Node& plain = is_co ? pattern[0] : pattern;
  const std::size_t size = frame.size();
  std::vector<std::pair<ActionId, Frame>> found;
  for (const ActionId action : leaves) {
    loading_.budget.tick();
    const Action& entry = store_.actions[action];
    if (entry.name == plain.text && entry.is_co == is_co && patterns_.fits(plain, action, frame))
      found.emplace_back(action, frame);
    frame.resize(size);
  }
  const auto less = [&](Value left, Value right) { return std::is_lt(values_.table().compare(left, right)); };
  std::ranges::sort(found, [&](const auto& one, const auto& other) {
    return std::ranges::lexicographical_compare(one.second, other.second, less);
  });
  return found;
}

Step StepElaborator::substitution(const Node& node, ActionId action, Frame& frame) {
  Step step{.action = action, .span = node.span, .action_span = node[0].span, .body_span = node.head};
  step.body = expand_body(store_, bodies_.body(node[1], frame), step, loading_.budget);
  if (loading_.guesses != nullptr) loading_.guesses->note_step(step);
  return step;
}

Step StepElaborator::replacement(const Node& node, Frame& frame) {
  const Declaration& old = *node[0].target;
  if (old.sort == Sort::hole) {
    throw InputError(node[0].span, fmt::format("`:=` cannot replace the hole `{}`", old.name),
                     "write the process in its place");
  }
  open_replacement_ = {&node, frame};
  for (const StepElaborator* outer = outer_; outer != nullptr; outer = outer->outer_) {
    if (outer->open_replacement_ != open_replacement_) continue;
    throw InputError(node.head, "this new component is defined in terms of the step that puts it in",
                     "apply the step from outside, as in `proc Refined = P[Old := New]`");
  }
  if (!components_) components_ = std::make_unique<ProcessElaborator>(loading_, values_);
  components_->steps().outer_ = this;
  const GroundProcess fresh = components_->elaborate(node[1], frame);
  if (fresh.hole != nullptr) {
    throw InputError(node.head, fmt::format("a new component cannot contain the hole `{}`", fresh.hole->text),
                     "write the hole in the system itself");
  }
  std::string name = values_.print(values_.instance(node[0], frame));
  const ActionId label = store_.actions.from_label(name);
  Step step{.action = label,
            .body = fresh.term,
            .span = node.span,
            .action_span = node[0].span,
            .body_span = node.head,
            .component = ComponentName{std::move(name), old.span}};
  if (loading_.guesses != nullptr) loading_.guesses->note_step(step);
  return step;
}

// Of the replacements that one `for` makes, some may well replace nothing.
void StepElaborator::require_components(ProcId process, std::span<const Step> replacements) {
  if (!loading_.scripts.empty()) refuse_partners_in_a_tick(store_, process, replacements);
  const Replaced replaced = replace_components(store_, process, replacements, loading_.budget);
  std::map<Span, const Step*> idle;
  for (std::size_t at = 0; at < replacements.size(); ++at) {
    const Step*& entry = idle.emplace(replacements[at].action_span, &replacements[at]).first->second;
    if (!replaced.components[at].empty()) entry = nullptr;
  }
  for (const auto& [place, step] : idle) {
    if (step == nullptr) continue;
    const ComponentName& old = step->component.value();
    const auto is_old = [&](ProcId part) { return is_call_of(store_.processes, part, old); };
    if (std::ranges::any_of(subterms_with_outlines(store_, replaced.process), is_old)) {
      throw InputError(place, fmt::format("the process calls `{}`, but not as a component", old.name),
                       "a component stands under parallels, `hide`, `rename`, `restrict` and `only` alone; replace "
                       "the component that calls it");
    }
    loading_.warn(place, fmt::format("the process has no component `{}` for this step to replace", old.name),
                  "check its arguments, and the order of the steps");
  }
}

void StepElaborator::refuse_bare_families(ProcId process, std::span<const Step> steps) {
  const auto may_be_family = [&](const Step& step) {
    const Action& action = store_.actions[step.action];
    return !step.replaces() && loading_.text(step.action_span) == action.name &&
           loading_.program.vocabulary.families.contains(action.name);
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
  if (!has_replacement(steps)) return;
  for (const auto row : rows_of_one_kind(steps)) {
    if (row.front().replaces()) require_components(process, row);
    process = refine_process(store_, process, row, loading_.budget);
  }
}

ProcId StepElaborator::refine(ProcId process, std::span<const Step> steps) {
  if (steps.empty()) return process;
  require_meaning(process, steps);
  return refine_process(store_, process, steps, loading_.budget);
}

}  // namespace ssar
